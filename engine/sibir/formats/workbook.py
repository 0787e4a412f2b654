"""Reads an Excel workbook: a sheet a table."""

import io
import zipfile
import zlib

from python_calamine import CalamineError, CalamineWorkbook

from sibir.formats.sheets import find_header, name_tables, project_of, read_sheet
from sibir.formats.workbook_scan import scan_sheets
from sibir.messages import BadFile
from sibir.model.cells import Cell
from sibir.model.project import Project
from sibir.model.schema import JOBS, TABLES

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    KeyError,
    SyntaxError,
    EOFError,
    RuntimeError,
    ValueError,
    OSError,
)


def read(data: bytes, path: str) -> Project:
    if not data:
        raise BadFile.because("empty-file", path=path)
    sheets = _read_cells(data, path)
    names = name_tables(sheets)
    if "jobs" not in names.values():
        # A lone sheet of jobs may keep the name that Excel gave it.
        likely = [
            typed for typed, name in names.items() if name not in TABLES and find_header(JOBS, sheets[typed])[1] > 1
        ]
        if len(likely) == 1:
            names[likely[0]] = "jobs"
    return project_of([read_sheet(name, sheets.pop(typed), path) for typed, name in names.items()], [], path)


def _read_cells(data: bytes, path: str) -> dict[str, list[list[Cell]]]:
    try:
        hidden_cells = scan_sheets(data, path)
        sheets: dict[str, list[list[Cell]]] = {}
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for name, cells in hidden_cells.items():
                rows = sheets[name] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for (row, column), text in cells.items():
                    rows += [[] for _ in range(row + 1 - len(rows))]
                    rows[row] += [""] * (column + 1 - len(rows[row]))
                    rows[row][column] = text
        return sheets
    except BadFile:
        raise
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise BadFile.because("bad-workbook", path=path, reason=error) from None
