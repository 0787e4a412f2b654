"""One table as CSV, with a row a figure and nothing rounded."""

import codecs
from collections.abc import Callable
from typing import BinaryIO

import pandas as pd

from sibir.formats.csv_escapes import escape
from sibir.reports.contents import OVER_TIME, Contents
from sibir.reports.grid import Grid
from sibir.tabulating.tables import Tables

_ROWS_AT_ONCE = 20_000


def frame_of(tables: Tables, contents: Contents) -> pd.DataFrame:
    if contents.table in OVER_TIME:
        return tables.frame(tables.over_time(contents.table, contents.by, contents.roll_up, contents.resources))
    if contents.table in ("events", "variances"):
        return tables.events() if contents.table == "events" else tables.variances()
    return tables.time_reserves(contents.by) if contents.table == "time-reserves" else tables.schedule(contents.by)


def frame_from(grid: Grid) -> pd.DataFrame:
    columns: dict[str, object] = {}
    for column in grid.columns:
        title = escape(column.title, free=False)
        while title in columns:
            title += "+"
        columns[title] = [column.cells[row] for row in range(grid.size)] if column.kind == "text" else column.cells
    return pd.DataFrame(columns)


def write_csv(frame: pd.DataFrame, file: BinaryIO, tick: Callable[[float], object]) -> None:
    is_plain, frame = True, frame.copy(deep=False)
    for name in frame.select_dtypes(exclude=["number", "bool", "datetime"]).columns:
        column = frame[name].astype("category").cat.remove_unused_categories()
        texts = [escape(text, free=False) for text in column.cat.categories]
        frame[name], is_plain = column.cat.rename_categories(texts), is_plain and "".join(texts).isascii()
    # Without the mark Excel garbles accents.
    file.write(b"" if is_plain else codecs.BOM_UTF8)
    for first in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
        tick(first / max(len(frame), 1))
        text = frame.iloc[first : first + _ROWS_AT_ONCE].to_csv(index=False, header=not first, lineterminator="\r\n")
        file.write(text.encode(errors="replace"))
