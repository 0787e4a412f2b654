"""The working week, the hours of a day, and the counting of working days."""

import datetime
import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

_Days = NDArray[np.datetime64]

Shift = tuple[tuple[int, int], ...]
"""A day's stretches of work, in seconds from midnight."""

USUAL_WEEK = (0, 1, 2, 3, 4)
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NAMES = (
    ("monday", "понедельник", "пн"),
    ("tuesday", "вторник"),
    ("wednesday", "среда"),
    ("thursday", "четверг", "чт"),
    ("friday", "пятница", "пт"),
    ("saturday", "суббота", "сб"),
    ("sunday", "воскресенье", "вс"),
)
_DASH = r"\s*[-–—]\s*"
_HOUR = 3600


def read_week(text: str) -> tuple[int, ...] | None:
    """The days of `Mon-Fri`, `Sun-Thu` or `Mon Tue Thu`, from Monday, 0."""
    week: set[int] = set()
    for part in re.findall(r"[^\s,;]+", re.sub(_DASH, "-", text.casefold().replace(".", ""))):
        days = [
            next((day for day, names in enumerate(_NAMES) if any(name.startswith(word) for name in names)), -1)
            for word in part.split("-")
        ]
        if -1 in days or len(days) > 2 or min(map(len, part.split("-"))) < 2:
            return None
        week |= {(days[0] + step) % 7 for step in range((days[-1] - days[0]) % 7 + 1)}
    return tuple(sorted(week)) or None


def spell_week(week: Iterable[int]) -> str:
    days = set(week)
    firsts = [day for day in sorted(days) if (day - 1) % 7 not in days] or [0]
    if len(firsts) == 1 and len(days) > 2:
        return f"{WEEKDAYS[firsts[0]]}-{WEEKDAYS[(firsts[0] + len(days) - 1) % 7]}"
    return " ".join(WEEKDAYS[day] for day in sorted(days))


def read_shift(text: str) -> Shift | None:
    """The stretches of `08:00-12:00 13:00-17:00`. They must be in order, and within one day."""
    clock = []
    for part in re.findall(r"[^\s,;]+", re.sub(_DASH, "-", text)):
        found = re.fullmatch(r"(\d\d?)(?:[:.]([0-5]\d))?-(\d\d?)(?:[:.]([0-5]\d))?", part, re.ASCII)
        if not found:
            return None
        begin, end = (int(found[at]) * _HOUR + int(found[at + 1] or 0) * 60 for at in (1, 3))
        clock.append((begin, end or 24 * _HOUR))
    in_order = all(begin < end <= 24 * _HOUR for begin, end in clock) and all(a[1] <= b[0] for a, b in pairwise(clock))
    return tuple(clock) if clock and in_order else None


def spell_shift(shift: Shift) -> str:
    return " ".join("-".join(f"{at // _HOUR:02}:{at % _HOUR // 60:02}" for at in stretch) for stretch in shift)


def usual_shift(hours: float) -> Shift:
    """From eight, with an hour's break at noon; a day too long for that runs up to midnight."""
    seconds = max(round(hours * _HOUR), 1)
    if hours > 15:
        return ((24 * _HOUR - seconds, 24 * _HOUR),)
    if hours <= 4:
        return ((8 * _HOUR, 8 * _HOUR + seconds),)
    return ((8 * _HOUR, 12 * _HOUR), (13 * _HOUR, 9 * _HOUR + seconds))


class WorkingDays:
    """Numbers the working days, from 0 at the first on or after `start`. numpy knows days off, but not extra days."""

    def __init__(
        self,
        start: np.datetime64,
        week: tuple[int, ...],
        days_off: Iterable[datetime.date] | _Days,
        days_on: Iterable[datetime.date] | _Days,
    ) -> None:
        off, on = (
            np.unique(np.array(days if isinstance(days, np.ndarray) else list(days), "M8[D]"))
            for days in (days_off, days_on)
        )
        self._start, self._week, self._off = start, [day in week for day in range(7)], np.setdiff1d(off, on)
        self._extra = on[~np.is_busday(on, self._week)]
        self._extra_before_start = int(self._extra.searchsorted(start))
        self._extra_numbers = self.before(self._extra)

    def before(self, days: _Days) -> NDArray[np.int64]:
        """The number of each day, or of the next working day after it."""
        # Counting backwards, numpy would take in the wrong one of the two ends.
        low, high = np.minimum(days, self._start), np.maximum(days, self._start)
        count = np.busday_count(low, high, self._week, self._off) * np.where(days < self._start, -1, 1)
        if len(self._extra):
            count += self._extra.searchsorted(days) - self._extra_before_start
        return np.asarray(count, np.int64)

    def nth(self, numbers: NDArray[np.int64]) -> _Days:
        if not len(self._extra):
            return np.asarray(np.busday_offset(self._start, numbers, "forward", self._week, self._off))
        passed = self._extra_numbers.searchsorted(numbers)
        usual = numbers - passed + self._extra_before_start
        nearest = np.minimum(passed, len(self._extra) - 1)
        return np.where(
            self._extra_numbers[nearest] == numbers,
            self._extra[nearest],
            np.busday_offset(self._start, usual, "forward", self._week, self._off),
        )
