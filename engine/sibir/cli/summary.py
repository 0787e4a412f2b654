"""Results for a person to read, on standard output."""

from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len, set_cell_size

from sibir.analysis.job_times import job_times
from sibir.messages import printable, show_number
from sibir.model.project import Project
from sibir.reports.headline import count_of, figures, verdict
from sibir.scheduling.result import Result

_JOBS_LISTED = 40
_WIDEST = 48


def describe_project(file: str, project: Project, warnings: int) -> str:
    tables = (("jobs", "job"), ("resources", "resource"), ("profiles", "profile"))
    sizes = ", ".join(count_of(len(project[table]), noun) for table, noun in tables)
    return f"{printable(file)}: no errors, {count_of(warnings, 'warning')}; {sizes}."


def print_summary(file: str, result: Result, all_jobs: bool, brief: bool) -> None:
    """With several files the jobs are listed only on request."""
    name = result.plan.project.name
    print(printable(f"{name} ({file})" if name else file))
    _print_table([("Status", verdict(result)), *figures(result)], right=())
    if result.start_times is not None and (all_jobs or not brief):
        print()
        _print_jobs(result, len(result.start_times) if all_jobs else _JOBS_LISTED)
    if brief:
        print()


def _print_jobs(result: Result, most: int) -> None:
    times, table = job_times(result), result.plan.project.jobs
    jobs = np.argsort(times.start, kind="stable")[:most]
    columns = {"Job": [printable(table.text("id")[job]) for job in jobs]}
    if "name" in table.columns:
        names = (printable(table.text("name")[job]) for job in jobs)
        columns["Name"] = [
            name if cell_len(name) <= _WIDEST else set_cell_size(name, _WIDEST - 1) + "…" for name in names
        ]
    numbers = {"Start": times.start, "Finish": times.finish, "Delay": times.delay}
    columns |= {name: [show_number(round(x, 3)) for x in values[jobs].tolist()] for name, values in numbers.items()}
    if times.first_day is not None and times.last_day is not None:
        columns["First day"] = times.first_day[jobs].astype(str).tolist()
        columns["Last day"] = times.last_day[jobs].astype(str).tolist()
    right = [place for place, name in enumerate(columns) if name in numbers]
    _print_table([tuple(columns), *zip(*columns.values(), strict=True)], right)
    if len(times.start) > most:
        print(f"  … and {len(times.start) - most:,} more. --all lists them; --out saves them.")


def _print_table(rows: Sequence[Sequence[str]], right: Sequence[int]) -> None:
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [gaps[place] + cell if place in right else cell + gaps[place] for place, cell in enumerate(row)]
        print(("  " + "  ".join(cells)).rstrip())
