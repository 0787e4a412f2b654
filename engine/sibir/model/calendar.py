"""Translation between periods and dates. The solvers never see a date."""

import datetime
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sibir.model.plan import Floats, Settings

Days = NDArray[np.datetime64]

_WORKING_DAYS = {"day": 1, "week": 5}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_SLIVER = 1e-7
"""Of a day: work that only grazes a day through rounding does not count as being on it."""


@dataclass(frozen=True)
class Calendar:
    """Monday to Friday. Days and weeks count working days; longer periods follow the civil calendar."""

    start: datetime.date
    period: str

    @classmethod
    def of(cls, settings: Settings) -> "Calendar | None":
        return cls(settings.start, settings.period) if settings.start else None

    def working_days(self, starts: Floats, finishes: Floats) -> tuple[Days, Days]:
        """Each job's first and last working day. A milestone falls on the day that the work before it ends."""
        opening = np.busday_offset(np.datetime64(self.start, "D"), 0, roll="forward")
        first = np.busday_offset(self._day_at(starts, _SLIVER), 0, roll="forward")
        last = np.maximum(np.busday_offset(self._day_at(finishes, -_SLIVER), 0, roll="backward"), opening)
        first = np.where(finishes > starts, first, last)
        return first, np.maximum(first, last)

    def day_at(self, moments: Floats) -> Days:
        """The day in which each moment falls."""
        return self._day_at(moments, _SLIVER)

    def moments_of(self, days: Days) -> Floats:
        """The moment at which each day begins."""
        start = np.datetime64(self.start, "D")
        if self.period in _WORKING_DAYS:
            return np.asarray(np.busday_count(start, days) / _WORKING_DAYS[self.period])
        months = (days.astype("M8[M]") - start.astype("M8[M]")).astype(np.int64)
        months -= self._months_on(months) > days
        begin, end = self._months_on(months), self._months_on(months + 1)
        return np.asarray((months + (days - begin) / (end - begin)) / _MONTHS[self.period])

    def _day_at(self, moments: Floats, nudge: float) -> Days:
        if self.period in _WORKING_DAYS:
            days = np.floor(moments * _WORKING_DAYS[self.period] + nudge).astype(np.int64)
            return np.asarray(np.busday_offset(np.datetime64(self.start, "D"), days, roll="forward"))
        months = moments * _MONTHS[self.period]
        whole = np.floor(months).astype(np.int64)
        begin, end = self._months_on(whole), self._months_on(whole + 1)
        days = np.floor((months - whole) * (end - begin).astype(np.int64) + nudge).astype(np.int64)
        return np.asarray(begin + days.astype("m8[D]"))

    def _months_on(self, months: NDArray[np.int64]) -> Days:
        """The start date so many months later, kept within short months."""
        month = np.datetime64(self.start, "M") + months.astype("m8[M]")
        one_day = np.timedelta64(1, "D")
        last_day = (month + np.timedelta64(1, "M")).astype("M8[D]") - one_day
        return np.asarray(np.minimum(month.astype("M8[D]") + (self.start.day - 1) * one_day, last_day))
