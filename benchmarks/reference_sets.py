"""Lengths on PSPLIB, RG300 and real projects, against the best known.

`python -m benchmarks.reference_sets FOLDER`. The folder holds `psplib/` with `bounds.csv` and a folder a set, and
`real-projects/` with `reference.csv`. None of it is distributed with Sibir.
"""

import argparse
import csv
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import sibir

SETS = ("j30", "j60", "j90", "j120", "rg300", "real-projects")


class Instance(NamedTuple):
    path: Path
    critical_time: float
    lower: float
    upper: float


def instances(folder: Path, name: str) -> list[Instance]:
    if name == "real-projects":
        paths, listing, key = sorted(folder.glob("real-projects/*.xlsx")), "real-projects/reference.csv", "file"
    else:
        paths, listing, key = sorted(folder.glob(f"psplib/{name}/*")), "psplib/bounds.csv", "instance"
    with (folder / listing).open(encoding="utf-8") as file:
        rows = {row[key].removesuffix(".xlsx"): row for row in csv.DictReader(file)}
    return [
        Instance(path, *(float(rows[path.stem][column] or 0) for column in ("critical_time", "lower", "upper")))
        for path in paths
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--schedules", type=int, default=1000, help="passes that `best` may make")
    options = parser.parse_args()
    print("| set | files | `front` above best known | `best` above best known | bound below best known | proven |")
    print("|---" * 6 + "|")
    for name in SETS:
        rows = []
        for instance in instances(options.folder, name):
            project = sibir.load(instance.path)
            front = sibir.schedule(project, "front")
            best = sibir.schedule(project, "best", seed=1, workers=1, schedules=options.schedules)
            if front.length is None or best.length is None or best.lower_bound is None:
                raise RuntimeError(f"{instance.path}: {front.status}")
            shares = (front.length / instance.upper - 1, best.length / instance.upper - 1)
            rows.append((*shares, 1 - best.lower_bound / instance.upper, float(best.status == "optimal")))
        figures = " | ".join(f"{mean(column):.1%}" for column in zip(*rows, strict=True))
        print(f"| {name} | {len(rows)} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
