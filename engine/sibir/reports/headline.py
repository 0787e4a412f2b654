"""A result in plain words."""

import numpy as np

from sibir.messages import show_number
from sibir.model.calendar import Calendar
from sibir.scheduling.result import Result


def count_of(number: float, noun: str) -> str:
    return f"{show_number(round(number, 4))} {noun}{'' if number == 1 else 's'}"


def verdict(result: Result) -> str:
    if result.status == "feasible":
        gap = "" if result.gap is None else f", at most {_percent(result.gap)} longer than the shortest"
        return f"feasible: it keeps every limit and deadline{gap}"
    return {
        "optimal": "optimal: no valid schedule is shorter",
        "estimate": "estimate: it breaks a limit or a deadline",
        "infeasible": "infeasible: no schedule exists",
        "unknown": "unknown: no schedule was found, though one may exist",
    }[result.status]


def finish_date(result: Result) -> str | None:
    calendar = Calendar.of(result.plan.settings)
    if calendar is None or result.length is None:
        return None
    return str(calendar.working_days(np.zeros(1), np.array([float(result.length)]))[1][0])


def figures(result: Result) -> list[tuple[str, str]]:
    """Whatever is known, as labels and values."""
    period, date = result.plan.settings.period, finish_date(result)
    known = []
    if result.length is not None:
        known.append(("Length", count_of(result.length, period) + (f", to {date}" if date else "")))
    if result.lower_bound is not None:
        known.append(("Lower bound", count_of(result.lower_bound, period)))
    known.append(("Critical time", count_of(result.critical_time, period)))
    if result.deviation is not None and len(result.plan.limits):
        known.append(("Deviation", show_number(round(result.deviation, 2))))
    return known


def _percent(share: float) -> str:
    """Rounded up, since it is a guarantee."""
    return f"{np.ceil(share * 1000 - 1e-9) / 10:.1f}%"
