"""Reads the project's settings and chooses its grid of steps."""

import numpy as np

from sibir.model.calendar import Calendar
from sibir.model.cells import as_text
from sibir.model.plan import TIME_TOLERANCE, Events, Flags, Floats, Jobs, Links, Profiles, Settings
from sibir.model.project import Project
from sibir.model.schema import PROJECT
from sibir.model.table import Table
from sibir.model.validation.findings import Findings

FINEST_AUTOMATIC_GRID = 120


def read_settings(
    project: Project,
    calendar: Calendar | None,
    jobs: Jobs,
    events: Events,
    links: Links,
    profiles: Profiles,
    findings: Findings,
) -> Settings:
    typed = project.settings
    fields = {field.name: field for field in PROJECT.keys}

    def number(key: str) -> float | None:
        value = typed.get(key)
        return value if isinstance(value, int | float) and fields[key].least <= value <= fields[key].most else None

    steps = int(number("steps") or 0)
    if not steps:
        times = [jobs.duration, jobs.release, jobs.pinned, events.release, links.lag]
        times += [getattr(profiles, name) for name in ("offset", "duration") if name in project["profiles"].columns]
        steps = _coarsest_grid(times)
    if number("steps") or typed.get("steps") is None:
        _check_pins(project.jobs, jobs.pinned, steps, findings)

    continuing = project["profiles"].text("category").rows_with("continues")
    if continuing.any() and typed.get("horizon") is None:
        findings.add("no-horizon", project["profiles"], int(continuing.argmax()), "category")
    deadline = number("deadline")
    return Settings(
        period=as_text(typed.get("period")) or "day",
        steps=steps,
        start=calendar.start if calendar else None,
        deadline=np.inf if deadline is None else float(deadline),
        horizon=int(number("horizon") or 0) if continuing.any() else 0,
        calendar=calendar,
        status=number("status"),
    )


def _off_grid(times: Floats, steps: int) -> Flags:
    return np.asarray(np.abs(times * steps - np.rint(times * steps)) > TIME_TOLERANCE * steps)


def _coarsest_grid(columns: list[Floats]) -> int:
    fractional = np.concatenate([times[times > np.floor(times)] for times in columns])
    steps = 1
    # Each time that is off the grid multiplies the steps by the least number that takes it in.
    while len(fractional := fractional[_off_grid(fractional, steps)]):
        finer = range(2 * steps, FINEST_AUTOMATIC_GRID + 1, steps)
        steps = next((each for each in finer if not _off_grid(fractional[:1], each)[0]), 0)
        if not steps:
            return FINEST_AUTOMATIC_GRID
    return steps


def _check_pins(table: Table, pinned: Floats, steps: int, findings: Findings) -> None:
    if "pinned" in table.columns:
        findings.add_each(
            "pin-off-grid",
            table,
            _off_grid(pinned, steps),
            "pinned",
            lambda row: {
                "value": float(pinned[row]),
                "steps": steps,
                "before": float(np.floor(pinned[row] * steps) / steps),
                "after": float(np.ceil(pinned[row] * steps) / steps),
            },
        )
