"""A date typed where a time is wanted. The tables hold times in periods, so it is turned into one."""

import datetime
from collections.abc import Sequence
from math import ceil, floor

import numpy as np

from sibir.model.calendar import Calendar
from sibir.model.cells import Cell, as_number, as_text, date_readings
from sibir.model.project import Project
from sibir.model.schema import PROJECT

_TIMES = {"jobs": ("release", "deadline", "pinned"), "events": ("release", "deadline")}
_DAYS_A_WEEK = 5


def dates_as_times(project: Project, table: str, column: str, cells: Sequence[Cell]) -> Sequence[Cell]:
    return [date_as_time(project, column, cell) for cell in cells] if column in _TIMES.get(table, ()) else cells


def date_as_time(project: Project, column: str, cell: Cell) -> Cell:
    """A deadline is the end of its day, and the others its beginning. Anything but one sure date is left as typed."""
    if not isinstance(cell, str) or as_number(cell, None) is not None or (day := _date(cell)) is None:
        return cell
    settings = project.settings
    start, period, steps = _date(settings.get("start")), settings.get("period") or "day", settings.get("steps")
    periods = next(key.choices for key in PROJECT.keys if key.name == "period")
    if start is None or day < start or period not in periods:
        return cell
    days = np.array([day], "M8[D]") + np.timedelta64(int(column == "deadline"), "D")
    moment = float(Calendar(start, str(period)).moments_of(days)[0])
    # An odd fraction of a month would force the finest grid. Rounding keeps a release or a deadline true.
    grid = steps if isinstance(steps, int | float) and steps >= 1 else _DAYS_A_WEEK if period == "week" else 1
    return (ceil if column == "release" else floor)(round(moment * grid, 6)) / grid


def _date(cell: Cell) -> datetime.date | None:
    readings = date_readings(as_text(cell))
    return readings[0] if len(readings) == 1 else None
