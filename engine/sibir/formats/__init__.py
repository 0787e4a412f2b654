"""Opens and saves projects. One module a file format."""

import gc
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from sibir.formats import csv_folder, patterson, psplib, sibir_file, workbook, workbook_writer
from sibir.formats.choices import Choices
from sibir.formats.samples import SAMPLE_PREFIX, sample_bytes
from sibir.formats.storage import read_bytes
from sibir.messages import BadFile, Names
from sibir.model.project import Project

EXTENSIONS = (".sibir", ".json", ".xlsx", ".xlsm", ".csv", ".tsv", ".sm", ".rcp")


def load(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    project: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    columns: Mapping[str, str] | None = None,
    separator: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
) -> Project:
    """Open a file, a folder of CSV files or `sample:NAME`. Raises BadFile if it cannot be read.

    Mistakes within the tables do not stop it, so that they can be mended; `check` lists them.
    """
    source = os.fspath(path)
    choices = Choices(encoding, project, sheet, header_row, columns or {}, separator, dates, decimal)
    try:
        with _no_collections():
            if source.startswith(SAMPLE_PREFIX):
                return sibir_file.read(sample_bytes(source.removeprefix(SAMPLE_PREFIX)), source, None)
            return _read(Path(source), choices.encoding)
    except FileNotFoundError:
        raise BadFile.because("no-such-file", path=source) from None
    except OSError as error:
        raise BadFile.because("cannot-read", path=source, reason=error.strerror or error) from error


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Save as `.sibir`, as `.xlsx`, or with no extension as a CSV folder. A failed save changes nothing."""
    try:
        target = Path(path)
        check_writable(target)
        with _no_collections():
            if target.suffix.lower() == ".sibir":
                sibir_file.write(project, target)
            elif target.suffix.lower() == ".xlsx":
                workbook_writer.write(project, target)
            else:
                csv_folder.write(project, target)
    except OSError as error:
        raise BadFile.because("cannot-write", path=os.fspath(path), reason=error.strerror or error) from error


def check_writable(target: Path) -> None:
    """Raise now what `save` would surely raise later, before time is spent on a schedule."""
    try:
        if "\0" in str(target) or (target.suffix.lower() not in (".sibir", ".xlsx", "") and not target.is_dir()):
            raise BadFile.because("unwritable-format", path=target)
        if not target.parent.is_dir():
            raise BadFile.because("no-such-file", path=target.parent)
    except OSError as error:
        raise BadFile.because("cannot-write", path=target, reason=error.strerror or error) from error


def _read(path: Path, encoding: str | None) -> Project:
    if "\0" in str(path):
        raise FileNotFoundError
    if path.is_dir():
        return csv_folder.read_folder(path, encoding)
    extension = path.suffix.lower()
    if extension not in EXTENSIONS:
        path.stat()
        raise BadFile.because("unknown-format", path=path, formats=Names(EXTENSIONS))
    if extension in (".csv", ".tsv"):
        return csv_folder.read_jobs_file(path, encoding)
    if extension in (".xlsx", ".xlsm"):
        return workbook.read(read_bytes(path), str(path))
    reader = {".sm": psplib.read, ".rcp": patterson.read}.get(extension, sibir_file.read)
    return reader(read_bytes(path), str(path), encoding)


@contextmanager
def _no_collections() -> Iterator[None]:
    """Millions of new rows would set the garbage collector off again and again, to find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
