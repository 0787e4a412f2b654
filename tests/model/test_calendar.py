import datetime

import numpy as np
import pytest

from sibir.model.calendar import Calendar


@pytest.mark.parametrize(
    ("period", "opening", "start", "finish", "first", "last"),
    [
        ("day", "2027-03-01", 0, 5, "2027-03-01", "2027-03-05"),
        ("day", "2027-03-01", 4.5, 5.25, "2027-03-05", "2027-03-08"),
        ("day", "2027-03-06", 0, 1, "2027-03-08", "2027-03-08"),
        ("day", "2027-03-01", 5, 5, "2027-03-05", "2027-03-05"),
        ("day", "2027-03-06", 0, 0, "2027-03-08", "2027-03-08"),
        ("week", "2027-03-03", 1, 2.2, "2027-03-10", "2027-03-17"),
        ("month", "2027-01-01", 2, 5, "2027-03-01", "2027-05-31"),
        ("month", "2027-01-01", 4, 7, "2027-05-03", "2027-07-30"),
        ("month", "2028-01-31", 0, 1, "2028-01-31", "2028-02-28"),
        ("quarter", "2027-01-01", 1, 2, "2027-04-01", "2027-06-30"),
        ("year", "2027-01-01", 0.5, 1, "2027-07-01", "2027-12-31"),
    ],
)
def test_first_and_last_working_day(period, opening, start, finish, first, last):
    calendar = Calendar(datetime.date.fromisoformat(opening), period)
    days = calendar.working_days(np.array([start], float), np.array([finish], float))
    assert [str(day[0]) for day in days] == [first, last]


@pytest.mark.parametrize("period", ["day", "week", "month", "quarter", "year"])
def test_a_working_days_moment_falls_on_that_day(period):
    calendar = Calendar(datetime.date(2027, 1, 30), period)
    days = np.busday_offset("2027-02-01", np.arange(900))
    assert (calendar.day_at(calendar.moments_of(days)) == days).all()
