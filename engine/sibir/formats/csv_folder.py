"""A folder of CSV files: a file a table."""

import codecs
import csv
import io
import os
import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

from sibir.formats.decoding import decode
from sibir.formats.sheets import (
    HEADER_SEARCH_ROWS,
    find_header,
    is_blank,
    name_tables,
    project_of,
    read_sheet,
    refuse_broken_text,
    sheets_of,
)
from sibir.formats.storage import read_bytes, refuse_if_too_large, replacing_in
from sibir.messages import BadFile, Message, Names
from sibir.model.cells import Cell, as_text
from sibir.model.columns import FreeColumn
from sibir.model.project import Project
from sibir.model.schema import TABLES, TableSpec, fold_name, spec_of
from sibir.model.table import Table

_SEPARATORS = ",;\t|"
_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")
_NUMBER_LIKE = re.compile(r"-?\d{1,15}(?:\.\d+)?(?:e[-+]\d\d?)?", re.ASCII)
_UNSAFE_IN_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*%]|^[.~]')


def read_folder(folder: Path, encoding: str | None) -> Project:
    files = {unquote(path.stem): path for path in _csv_files(folder)}
    if not files:
        raise BadFile.because("no-csv-files", path=folder)
    refuse_if_too_large(sum(path.stat().st_size for path in files.values()), folder)
    tables, notes = [], []
    for typed, name in name_tables(files).items():
        try:
            table, more = _read_file(name, files[typed], encoding)
        except BadFile:
            if name in TABLES:
                raise
            notes.append(Message("file-left-out", {"path": files[typed]}, "warning"))
        else:
            tables.append(table)
            notes += more
    return project_of(tables, notes, str(folder))


def read_jobs_file(path: Path, encoding: str | None) -> Project:
    """One file on its own is a table of jobs."""
    table, notes = _read_file("jobs", path, encoding)
    if not table.columns:
        raise BadFile.because("empty-file", path=path)
    if fold_name(path.stem) == "jobs":
        beside = [other.name for other in _csv_files(path.parent) if fold_name(other.stem) in set(TABLES) - {"jobs"}]
        notes += [Message("other-tables-beside", {"names": Names(beside)}, "warning")] if beside else []
    return Project([table], notes)


def _csv_files(folder: Path) -> list[Path]:
    """Less the hidden and lock files that systems and spreadsheets leave about."""
    found = (path for path in folder.iterdir() if path.suffix.lower() == ".csv" and path.name[0] not in ".~")
    return sorted(path for path in found if path.is_file())


def _read_file(name: str, path: Path, encoding: str | None) -> tuple[Table, list[Message]]:
    text, notes = decode(read_bytes(path), str(path), encoding)
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    if hint := re.match(r'"?sep=(.)"?\r?\n', text):
        text = text[hint.end() :]
    spec = spec_of(name)
    separator = hint[1] if hint and hint[1] in _SEPARATORS else max(_SEPARATORS, key=lambda s: _fitness(spec, text, s))
    top = _first_rows(text, separator)
    # Typed by hand, with a space after each separator. Otherwise leading spaces are part of the text.
    spaced = bool(top) and any(cell.startswith(" ") for cell in top[find_header(spec, top)[0]][1:2])
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=spaced, strict=True):
            rows.append(row)
    except csv.Error as error:
        raise BadFile.because("bad-csv", table=name, row=len(rows) + 1, reason=error) from None
    header, named = find_header(spec, rows)
    width = len(rows[header]) if named else None
    for place in range(header, len(rows) if width else 0):
        if len(rows[place]) > (width or 0) and not is_blank(rows[place][width:]):
            count = len(rows[place])
            raise BadFile.because(
                "row-too-long", table=name, row=place + 1, count=count, columns=width, separator=separator
            )
    # Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
    uses_comma = separator == ";" and re.search(r"\d,\d", text) is not None
    return read_sheet(name, rows, str(path), "," if uses_comma else None, _unescape), notes


def _first_rows(text: str, separator: str) -> list[list[str]]:
    try:
        return list(
            islice(csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator), HEADER_SEARCH_ROWS)
        )
    except csv.Error:
        return []


def _fitness(spec: TableSpec, text: str, separator: str) -> tuple[int, int]:
    rows = _first_rows(text, separator)
    header, named = find_header(spec, rows)
    return named, len(rows[header]) if rows else 0


def _stands_for(text: str) -> Cell:
    """In a column that may hold anything: the number or truth value that is written exactly so, else the text."""
    if _NUMBER_LIKE.fullmatch(text) and as_text(float(text)) == text:
        return float(text)
    return {"TRUE": True, "FALSE": False}.get(text, text)


def _needs_apostrophe(text: str, free: bool) -> bool:
    """A spreadsheet would run such text as a formula, or Sibir would read it back as a number."""
    return bool(_FORMULA_LIKE.match(text)) or (free and not isinstance(_stands_for(text.lstrip("'")), str))


def _unescape(cells: Sequence[Cell], free: bool) -> Sequence[Cell]:
    if not free and "'" not in "".join(cells):
        return cells
    return [
        text[1:] if text[:1] == "'" and _needs_apostrophe(text, free) else _stands_for(text) if free else text
        for text in cells
    ]


def _escape(cell: Cell, free: bool) -> str:
    text = as_text(cell)
    return "'" + text if isinstance(cell, str) and _needs_apostrophe(text, free) else text


def write(project: Project, folder: Path) -> None:
    known = {fold_name(name) for name in project.tables}
    outdated = [path for path in _csv_files(folder) if fold_name(path.stem) in known] if folder.is_dir() else []
    with replacing_in(folder, outdated) as draft, refuse_broken_text(project):
        for table in sheets_of(project):
            columns = [
                [_escape(cell, isinstance(column, FreeColumn)) for cell in column.cells()]
                for column in table.columns.values()
            ]
            buffer = io.StringIO(newline="")
            writer = csv.writer(buffer)
            writer.writerow([_escape(name, False) for name in table.columns])
            # Row by row, since one long call would keep a window's thread waiting.
            for row in zip(*columns, strict=True):
                writer.writerow(row)
            data = buffer.getvalue().encode()
            name = _UNSAFE_IN_NAMES.sub(lambda found: f"%{ord(found.group()):02X}", table.name)
            with (draft / f"{name}.csv").open("xb") as file:
                # Without the mark Excel garbles accents, and takes a file that begins with ID for another format.
                file.write(data if data.isascii() and not data.startswith(b"ID") else codecs.BOM_UTF8 + data)
                file.flush()
                os.fsync(file.fileno())
