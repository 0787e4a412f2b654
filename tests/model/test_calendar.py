import datetime
from random import Random

import numpy as np
import pytest

from sibir.model.calendar import Calendar
from sibir.model.working_time import read_week, spell_week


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


def random_calendar(random, period):
    start = datetime.date(2027, 3, 1) + datetime.timedelta(random.randrange(7))
    week = random.sample(range(7), random.randint(1, 7))
    days = [start + datetime.timedelta(day) for day in range(-60, 200)]
    off, on = random.sample(days, 40), random.sample(days, random.choice([0, 15]))
    worked = [day for day in days if day in on or (day.weekday() in week and day not in off)]
    return Calendar(start, period, week, off, on), days, worked


@pytest.mark.parametrize("seed", range(30))
def test_working_days_are_counted_as_by_walking_through_them(seed):
    calendar, days, worked = random_calendar(Random(seed), "week")
    before = sum(day < calendar.start for day in worked)
    counts = [sum(other < day for other in worked) - before for day in days]
    assert (calendar.moments_of(np.array(days, "M8[D]")) * len(calendar.week)).round(9).tolist() == counts
    assert calendar.is_working(np.array(days, "M8[D]")).tolist() == [day in worked for day in days]
    assert calendar.day_at((np.arange(len(worked)) - before) / len(calendar.week)).tolist() == worked


@pytest.mark.parametrize("period", ["day", "week", "month", "year"])
@pytest.mark.parametrize("ends", [False, True])
def test_a_moment_written_as_a_date_reads_back_the_same(period, ends):
    for seed in range(10):
        calendar, moments = random_calendar(Random(seed), period)[0], np.arange(160) / 8
        dates = calendar.dates_of(moments, ends)
        known = ~np.isnat(dates)
        assert known.all()
        assert calendar.times_of(dates, ends) == pytest.approx(moments, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "week"),
    [
        ("Mon-Fri", "Mon-Fri"),
        ("sun – thu", "Sun-Thu"),
        ("Mon, Wed, Fri", "Mon Wed Fri"),
        ("Monday-Sunday", "Mon-Sun"),
        ("Пн-Ср; сб", "Mon Tue Wed Sat"),
        ("T", None),
        ("Mon-", None),
        ("5", None),
    ],
)
def test_weeks(text, week):
    assert (read_week(text) and spell_week(read_week(text))) == week
