"""Writes a report in the format that its file name asks for."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from sibir.formats.storage import replacing
from sibir.messages import BadFile, Message, SibirError
from sibir.model.plan import Longs
from sibir.model.validation.findings import nearest_of
from sibir.reports.contents import Contents, table_for
from sibir.reports.csv_tables import frame_of, write_csv
from sibir.reports.drawing.images import png_of, svg_of
from sibir.reports.drawing.pdf import pdf_of
from sibir.reports.excel.book import write_workbook
from sibir.reports.paper import PageSetup
from sibir.reports.printing.composing import Composer
from sibir.reports.printing.printout import Printout
from sibir.scheduling.result import Result
from sibir.tabulating.tables import Tables

Tick = Callable[[float], object]
"""Hears the share that is done. It ends the work by raising."""


def report(
    result: Result,
    path: str | os.PathLike[str],
    table: str | None = None,
    by: str | None = None,
    *,
    roll_up: str | None = None,
    resources: Sequence[str] | None = None,
    only: str | None = None,
    setup: PageSetup | None = None,
) -> list[Message]:
    """Write a schedule's report as .csv, .xlsx, .pdf, .png or .svg, and return the warnings.

    `only` is the label of one group of `by`, to which the Gantt chart and the diagram then keep.
    """
    tables, contents = Tables(result), Contents(table_for(Path(path), table), by, roll_up, resources)
    tables.groups(by), tables.rows_of(resources)
    return export(Composer(tables, contents, _jobs_of(tables, by, only)), Path(path), setup or PageSetup())


def export(composer: Composer, path: Path, setup: PageSetup, tick: Tick = lambda share: None) -> list[Message]:
    """A failure leaves whatever was at `path` as it was."""
    table_for(path, composer.contents.table)
    kind, warnings = path.suffix.lower(), list[Message]()
    try:
        if kind == ".xlsx":
            write_workbook(composer.tables, composer.contents, composer.jobs, path, tick)
            return warnings
        with replacing(path) as file:
            if kind == ".csv":
                write_csv(frame_of(composer.tables, composer.contents), file, tick)
            else:
                printout = composer.printout(setup if kind == ".pdf" else None)
                file.write(
                    _pdf(printout, tick) if kind == ".pdf" else (png_of if kind == ".png" else svg_of)(printout.page(0))
                )
                warnings = printout.warnings
    except OSError as error:
        raise BadFile.because("cannot-write", path=path, reason=error.strerror or error) from error
    return warnings


def _pdf(printout: Printout, tick: Tick) -> bytes:
    return pdf_of(printout.pages(tick), printout.result.plan.project.name or printout.leaves[0].title)


def _jobs_of(tables: Tables, by: str | None, label: str | None) -> Longs | None:
    if label is None:
        return None
    if by is None:
        raise SibirError([Message("only-needs-by")])
    groups = tables.groups(by)
    if label not in groups.labels:
        raise SibirError([Message("no-such-group", {"id": label, "nearest": nearest_of(label, groups.labels)})])
    return np.flatnonzero(groups.of_job == groups.labels.index(label))
