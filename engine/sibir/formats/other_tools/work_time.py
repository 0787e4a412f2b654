"""Other tools' calendars, which count hours of the clock, and their translation into Sibir's working days."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import accumulate

from sibir.messages import BadFile

Shifts = tuple[tuple[int, int], ...]
"""A day's working times, in seconds from midnight. None makes a day off."""

HOUR, DAY = 3600, 86400
OFFICE_DAY: Shifts = ((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR))
OFFICE_WEEK = (*[OFFICE_DAY] * 5, (), ())
FIRST_DAY, LAST_DAY = date(1900, 1, 1).toordinal(), date(2199, 12, 31).toordinal()
SLIVER = 1e-7
"""Of a day: less than any tool records."""


def shifts_of(times: Iterable[tuple[int, int]]) -> Shifts:
    """Working times in order and without overlaps. One that passes midnight counts as that day's morning too."""
    pieces = [piece for a, b in times for piece in ([(a, b)] if b > a or a == b > 0 else [(a, DAY), (0, b)])]
    merged: list[tuple[int, int]] = []
    for begin, end in sorted(pieces):
        end = DAY if end >= DAY - 60 else end
        if merged and begin <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif end > begin:
            merged.append((begin, end))
    return tuple(merged)


def length_of(shifts: Shifts) -> int:
    return sum(end - begin for begin, end in shifts)


def weekday(day: int) -> int:
    return (day - 1) % 7


class WorkCalendar:
    """Days are ordinals. A position counts working days, and within a day the share of its hours that has passed."""

    def __init__(
        self,
        week: Sequence[Shifts] = OFFICE_WEEK,
        special: Mapping[int, Shifts] | None = None,
        names: Mapping[int, str] | None = None,
    ) -> None:
        special = dict(special or {})
        if not any(week):
            # Every working day is then listed, and something must follow the last.
            worked = [day for day, shifts in special.items() if shifts] or [0]
            week, special = OFFICE_WEEK, dict.fromkeys(range(min(worked), max(worked)), ()) | special
        self.week = tuple(week)
        """From Monday."""
        self.special = {day: shifts for day, shifts in sorted(special.items()) if shifts != week[weekday(day)]}
        self.names = names or {}

    def works_as(self, other: "WorkCalendar") -> bool:
        return self is other or (self.week == other.week and self.special == other.special)

    def differs_from(self, other: "WorkCalendar", but_for: Container[int]) -> bool:
        if self.works_as(other):
            return False
        days = (day for day in (*self.special, *other.special) if day not in but_for)
        return self.week != other.week or any(self.shifts(day) != other.shifts(day) for day in days)

    def shifts(self, day: int) -> Shifts:
        return self.special.get(day, self.week[weekday(day)])

    @cached_property
    def hours(self) -> float:
        """Of the usual working day."""
        lengths = Counter(length_of(shifts) for shifts in self.week if shifts)
        return max(lengths, key=lambda length: (lengths[length], length)) / HOUR

    @cached_property
    def is_even(self) -> bool:
        return len({length_of(shifts) for shifts in (*self.week, *self.special.values()) if shifts}) == 1

    def position(self, moment: datetime) -> float:
        day = moment.toordinal()
        return self._days.before(day) + self._worked(moment) / (length_of(self.shifts(day)) or 1)

    def moment(self, position: float, closing: bool = False) -> datetime:
        """Where work stops and resumes at one position, `closing` picks the stop."""
        day = self._days.day_of(position + (-SLIVER if closing else SLIVER))
        return self._within(day, (position - self._days.before(day)) * length_of(self.shifts(day)), closing)

    def hours_between(self, start: datetime, finish: datetime) -> float:
        return (self._seconds_to(finish) - self._seconds_to(start)) / HOUR

    def after(self, moment: datetime, hours: float) -> datetime:
        if not hours:
            return moment
        seconds = self._seconds_to(moment) + hours * HOUR
        day = self._seconds.day_of(seconds - math.copysign(0.01, hours))
        return self._within(day, seconds - self._seconds.before(day), hours > 0)

    @cached_property
    def _days(self) -> "_Count":
        return _Count([int(bool(each)) for each in self.week], {d: int(bool(each)) for d, each in self.special.items()})

    @cached_property
    def _seconds(self) -> "_Count":
        return _Count([length_of(each) for each in self.week], {d: length_of(each) for d, each in self.special.items()})

    def _seconds_to(self, moment: datetime) -> int:
        return self._seconds.before(moment.toordinal()) + self._worked(moment)

    def _worked(self, moment: datetime) -> int:
        now = moment.hour * HOUR + moment.minute * 60 + moment.second
        # Some tools end a day at 23:59.
        now = DAY if now >= DAY - 60 else now
        return sum(min(now, end) - begin for begin, end in self.shifts(moment.toordinal()) if now > begin)

    def _within(self, day: int, worked: float, closing: bool) -> datetime:
        left, now = max(round(worked), 0), 0
        for begin, end in self.shifts(day):
            now = min(begin + left, end)
            if left < end - begin + closing:
                break
            left -= end - begin
        return datetime.fromordinal(day) + timedelta(seconds=now)


class _Count:
    """A running total of something that each day has."""

    def __init__(self, week: list[int], special: dict[int, int]) -> None:
        self._week, self._special = [0, *accumulate(week)], list(special)
        self._extra = [0, *accumulate(amount - week[weekday(day)] for day, amount in special.items())]

    def before(self, day: int) -> int:
        weeks, days = divmod(day - 1, 7)
        return weeks * self._week[7] + self._week[days] + self._extra[bisect_left(self._special, day)]

    def day_of(self, total: float) -> int:
        """The day during which the total is reached."""
        return bisect_left(range(2, date.max.toordinal() - 1), total, key=self.before) + 1


ELAPSED = WorkCalendar([((0, DAY),)] * 7)


class DayBudget:
    """A few bytes can name centuries of days, so the days that one file's calendars list are counted."""

    MOST = 5_000_000

    def __init__(self, path: str) -> None:
        self._path, self._spent = path, 0

    def spend(self, days: int) -> None:
        self._spent += days
        if self._spent > self.MOST:
            raise BadFile.because("too-many-calendar-days", path=self._path, most=self.MOST)
