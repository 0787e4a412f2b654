"""Lays out one resource's use against its limit."""

from math import ceil, floor

import numpy as np

from sibir.analysis.resource_use import ResourceUse
from sibir.messages import show_number
from sibir.model.plan import CAPACITY, STORABLE, Flags, Floats
from sibir.reports.scene import Box, Label, Line, Point, Scene
from sibir.reports.time_axis import MARGIN, TimeAxis, round_step

_TITLE, _FOOT = 30, 10


def title_of(use: ResourceUse) -> str:
    account, limited = use.account, use.account.limit is not None
    if account.kind == STORABLE:
        measure = "used so far against supplied so far" if limited else "running total"
    elif account.kind == CAPACITY:
        measure = "most in use at once" + (" against the limit" if limited else "")
    else:
        measure = "use in each period" + (" against the limit" if limited else "")
    if use.produced.any():
        measure += "; green is produced beyond use" if not limited else ", less what is produced"
    name = ", ".join(filter(None, [account.name, account.zone and f"zone {account.zone}", account.unit]))
    return f"{name}: {measure}"


def resource_chart(use: ResourceUse, axis: TimeAxis, height: float) -> Scene:
    # With no limit to stay under, output reads better upwards.
    values = np.abs(use.tested) if use.account.limit is None else use.tested
    limited = use.allowed[np.isfinite(use.allowed)]
    highest, lowest = max(values.max(), limited.max(initial=0)), min(values.min(), 0)
    step = round_step(max(highest - lowest, 1e-9) / max((height - _TITLE - _FOOT) / 32, 1)) if highest > lowest else 1.0
    top, bottom = max(highest, lowest + step), lowest

    def y(amount: float) -> float:
        return float(_TITLE + (top - amount) / (top - bottom) * (height - _TITLE - _FOOT))

    levels = [level * step for level in range(ceil(bottom / step), floor(top / step + 1e-9) + 1)]
    scene = axis.grid(_TITLE, height)
    scene += [Line("major-grid" if level == 0 else "grid", [(0, y(level)), (axis.width, y(level))]) for level in levels]

    first, last = max(floor(axis.time(0)), 0), min(ceil(axis.time(axis.width)), len(values))
    # Several periods to a pixel are drawn as their worst, so that no peak is lost.
    group = max(ceil(1.5 / axis.scale), 1)
    begins = np.arange(first - first % group, last, group)
    if len(begins):

        def grouped(combine: np.ufunc, column: Floats | Flags) -> list[float]:
            return list(combine.reduceat(column[: begins[-1] + group], begins).tolist())

        gap = 1 if axis.scale >= 6 else 0
        limit_line: list[Point] = []
        columns = (np.maximum, values), (np.minimum, values), (np.maximum, use.over), (np.maximum, use.tested < 0)
        for begin, high, low, over, gives, allowed in zip(
            begins.tolist(), *(grouped(*each) for each in columns), grouped(np.maximum, use.allowed), strict=True
        ):
            left, right = axis.x(begin), axis.x(min(begin + group, len(values)))
            if high > 0 or low < 0:
                role = "over" if over else "production" if gives else "use"
                scene.append(
                    Box(role, left + gap, y(max(high, 0)), right - left - gap, y(min(low, 0)) - y(max(high, 0)))
                )
            if allowed < np.inf:
                limit_line += [(left, y(allowed)), (right, y(allowed))]
        if limit_line:
            scene.append(Line("limit", limit_line, 1.6))

    scene.append(Box("paper", 0, 0, MARGIN - 1, height))
    scene += [Label("quiet-text", 0, y(level) - 10, MARGIN - 6, 20, _brief(level), "right") for level in levels]
    return [*scene, Label("text", MARGIN, 0, axis.width - MARGIN - 4, _TITLE - 4, title_of(use))]


def _brief(amount: float) -> str:
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(amount) >= 10 * size:
            return show_number(round(amount / size, 2)) + suffix
    return show_number(amount)
