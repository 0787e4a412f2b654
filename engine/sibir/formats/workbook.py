"""Reads the cells of a workbook, going by its content rather than its extension: xlsx, ods or xls."""

import io
import zipfile
import zlib

from python_calamine import CalamineError, CalamineWorkbook

from sibir.formats import ods_scan, old_workbook, workbook_scan
from sibir.formats.archive import open_archive
from sibir.formats.spreadsheets.grid import Book, Merge
from sibir.messages import BadFile

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    LookupError,
    SyntaxError,
    EOFError,
    RuntimeError,
    ValueError,
    OverflowError,
    OSError,
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\3\4", old_workbook.SIGNATURE))


def read(data: bytes, path: str) -> Book:
    if not data:
        raise BadFile.because("empty-file", path=path)
    if data.startswith(old_workbook.SIGNATURE):
        return old_workbook.read(data, path)
    try:
        return _read_cells(data, path)
    except BadFile:
        raise
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise BadFile.because("bad-workbook", path=path, reason=error) from None


def _read_cells(data: bytes, path: str) -> Book:
    archive = open_archive(data, path)
    scan = ods_scan if "content.xml" in archive.namelist() else workbook_scan
    grids: Book = {}
    scanned = scan.scan_sheets(archive, path)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for grid, hidden in scanned:
            sheet = book.get_sheet_by_name(grid.name)
            grid.rows = sheet.to_python(skip_empty_area=False)
            for (row, column), text in hidden.items():
                grid.put(row, column, text)
            grid.faulty = list(hidden)
            grid.merges += [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
            grids[grid.name] = grid
    return grids
