"""Writes an Excel workbook: a sheet a table. Text is always written as text, never as a formula or a link."""

import io
import tempfile
from pathlib import Path
from typing import Any

from sibir.formats.sheets import refuse_broken_text, sheets_of
from sibir.formats.storage import replacing
from sibir.messages import BadFile, Message
from sibir.model.cells import as_text
from sibir.model.columns import NumberColumn
from sibir.model.project import Project
from sibir.model.table import Table

_MOST_ROWS, _MOST_COLUMNS, _MOST_CHARACTERS = 1_048_576, 16_384, 32_767


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def write(project: Project, path: Path) -> None:
    import xlsxwriter  # Slow to load, and most runs write no workbook.
    from xlsxwriter import exceptions

    tables = list(sheets_of(project))
    for table in tables:
        if len(table) >= _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
            raise BadFile.because("too-large-for-excel", table=table.name, most=_MOST_ROWS, columns=_MOST_COLUMNS)
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, refuse_broken_text(project):
        book = xlsxwriter.Workbook(packed, {"tmpdir": scratch, "constant_memory": True})
        styles = {
            "heading": book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF2"}),
            # Ids typed in later, such as 1-2 or 007, then stay as typed too.
            "text": book.add_format({"num_format": "@"}),
        }
        for table in tables:
            try:
                sheet = book.add_worksheet(table.name or "?")
            except (exceptions.InvalidWorksheetName, exceptions.DuplicateWorksheetName):
                raise BadFile.because("bad-sheet-name", table=table.name) from None
            _fill(sheet, table, styles)
            if table.name == "jobs":
                sheet.activate()
        try:
            book.close()
        except exceptions.FileCreateError as error:
            raise OSError(*error.args[0].args) from error
    with replacing(path) as file:
        file.write(packed.getbuffer())


def _fill(sheet: Any, table: Table, styles: dict[str, Any]) -> None:
    sheet.freeze_panes(1, 0)
    names, columns = list(table.columns), [column.cells() for column in table.columns.values()]
    for place, (name, column) in enumerate(table.columns.items()):
        is_text = name in table.spec.by_name and name != "value" and not isinstance(column, NumberColumn)
        width = max(len(as_text(cell)) for cell in [name, *columns[place][:200]])
        sheet.set_column(place, place, min(width + 3, 60), styles["text"] if is_text else None)
        _write_text(sheet, 0, place, name, styles["heading"])
    # Each row goes to disk as the next begins.
    for row, cells in enumerate(zip(*columns, strict=True), 1):
        for place, cell in enumerate(cells):
            if isinstance(cell, bool):
                sheet.write_boolean(row, place, cell)
            elif isinstance(cell, float) or (isinstance(cell, int) and abs(cell) <= 2**53):
                sheet.write_number(row, place, _Exact(cell))
            elif cell is not None:
                text = as_text(cell)
                if len(text) > _MOST_CHARACTERS:
                    too_long = Message(
                        "text-too-long-for-excel", {"most": _MOST_CHARACTERS}, **table.place(row - 1, names[place])
                    )
                    raise BadFile([too_long])
                _write_text(sheet, row, place, text)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such text for ready-made XML. In pieces, it is escaped like any other.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)
