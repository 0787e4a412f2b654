import datetime

import pytest

from sibir.model.cells import as_id, as_ids, as_number, as_text, date_readings, decimal_mark_of, split_weights


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12", 12),
        (" 2.5 ", 2.5),
        ("2,5", 2.5),
        ("0,125", 0.125),
        ("1.125", 1.125),
        (".5", 0.5),
        ("+3", 3),
        ("−3", -3),
        ("1E+03", 1000),
        ("1,5E-1", 0.15),
        ("1 200", 1200),
        ("1\u00a0200,5", 1200.5),
        ("1'200.5", 1200.5),
        ("1,200.5", 1200.5),
        ("1.200,5", 1200.5),
        ("1,200,300", 1200300),
        ("１２", 12),
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert as_number(text) == number


@pytest.mark.parametrize(
    "text", ["", "x", "3 days", "nan", "inf", "1e999", "1_000", "1,2,3", "1 2", "2²", "½", "1,500"]
)
def test_text_that_is_not_one_number(text):
    assert as_number(text) is None


def test_a_tables_own_decimal_mark_settles_doubtful_numbers():
    assert [as_number("1,500", mark) for mark in ",."] == [1.5, 1500]
    assert [as_number("1.500", mark) for mark in ",."] == [1500, 1.5]
    marks = [decimal_mark_of(text) for text in ("2,5", "2.5", "1,500", "1.200,5", "1,200,300", "7")]
    assert marks == [",", ".", None, ",", None, None]


def test_ids():
    assert [as_text(cell) for cell in (7.0, 7.5, 7, None, "007")] == ["7", "7.5", "7", "", "007"]
    assert as_id("\u00a0e\u0301\u200b ") == "é"


@pytest.mark.parametrize("text", ["3 2 1", "3;2;1", "3, 2, 1", "3,2,1", "[3, 2, 1]", "3,0 2,0 1,0"])
def test_weights(text):
    assert split_weights(text) == [3, 2, 1]


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-25",
        "2027-03-25 00:00:00",
        "2027/3/25",
        "25.03.2027",
        "25/03/2027",
        "3/25/2027",
        "25 March 2027",
        "Mar 25, 2027",
    ],
)
def test_dates(text):
    assert date_readings(text) == [datetime.date(2027, 3, 25)]


def test_dates_that_are_impossible_or_could_be_two():
    assert date_readings("31.02.2027") == []
    assert date_readings("01/02/2027") == [datetime.date(2027, 1, 2), datetime.date(2027, 2, 1)]


@pytest.mark.parametrize("odd", ["", " 7 ", "\u00a0Ж", "e\u0301", "\u0301a", "A\u200b", "\ufeff1", "a\nb"])
def test_a_column_of_ids_reads_as_its_cells_do(odd):
    for texts in (["e", odd, " B"], ["Жук ", odd]):
        assert as_ids(texts) == [as_id(text) for text in texts]
