"""Turns the summary rows of a table of jobs, as other tools export it, into headings."""

import re
from collections import defaultdict
from collections.abc import Container

import numpy as np

from sibir.formats.other_tools.losses import Losses
from sibir.formats.other_tools.network import Link
from sibir.formats.other_tools.summaries import Family, hand_down
from sibir.model.cells import Cell, as_text
from sibir.model.project import Project
from sibir.model.schema import LINK_TYPES
from sibir.model.table import Table
from sibir.model.validation.links import read_link

_SEPARATOR = re.compile(r"\s*[;\n]\s*")


def summaries_as_headings(project: Project) -> Project:
    """`project` with each job that is another's `parent` moved to the headings, and its links and dates handed down.

    Predecessors must be in Sibir's spelling. Whatever cannot be read is left for validation to report.
    """
    jobs = project.jobs
    ids, parents = jobs.text("id").cells(), [cell or "" for cell in jobs.text("parent").cells()]
    known = {job for job in ids if job}
    summaries = known.intersection(parents)
    if not summaries or len(known) < len(ids) - ids.count(None):
        return project
    losses = Losses()
    cells = {name: jobs.cells(name) for name in (*jobs.columns, "predecessors")}
    lengths = np.nan_to_num(jobs.number("duration").values).tolist()
    durations = {job: length for job, length in zip(ids, lengths, strict=True) if job and job not in summaries}
    family = Family({job: above for job, above in zip(ids, parents, strict=True) if job}, durations)
    if not all(family.holds(summary, summary) for summary in summaries):
        return project
    row_of = {job: row for row, job in enumerate(ids)}
    gates = _relink(cells, row_of, summaries, family, durations, losses)
    for summary in sorted(summaries, key=row_of.__getitem__):
        _hand_down_dates(cells, row_of, summary, family, losses)

    kept = [row for row, job in enumerate(ids) if job not in summaries]
    columns = {
        name: [column[row] for row in kept] for name, column in cells.items() if any(column) or name in jobs.columns
    }
    for gate in gates:
        for name, column in columns.items():
            column.append(gate.get(name))
    rows = [jobs.file_row(row) for row in kept] + [jobs.file_row(row_of[gate["parent"]]) for gate in gates]
    headings: list[dict[str, Cell]] = [
        {name: cells[name][row] for name in ("id", "name", "parent", "note") if name in cells}
        for row, job in enumerate(ids)
        if job in summaries
    ]
    tables = dict(project.tables)
    tables["jobs"] = Table.from_columns("jobs", columns, rows)
    tables["headings"] = Table.from_rows("headings", [*tables.get("headings", ()), *headings])
    if assigned := [job for job in project["profiles"].text("job").texts if job in summaries]:
        losses.add("import-summary-resources", *assigned)
        tables["profiles"] = Table.from_rows(
            "profiles", [row for row in project["profiles"] if row.get("job") not in summaries]
        )
    return Project(tables.values(), [*project.notes, *losses.messages()])


def _relink(
    cells: dict[str, list[Cell]],
    row_of: dict[str, int],
    summaries: set[str],
    family: Family,
    durations: dict[str, float],
    losses: Losses,
) -> list[dict[str, Cell]]:
    """Rewrites the predecessors, and returns the rows of any dummy jobs that they now need."""
    column = cells["predecessors"]
    typed = {job: _SEPARATOR.split(cell.strip()) for job, cell in zip(cells["id"], column, strict=True) if job and cell}
    if summaries.isdisjoint(typed) and not any(
        word in summaries or (word not in row_of and read_link(word, row_of)[0] in summaries)
        for words in typed.values()
        for word in words
    ):
        return []
    links = []
    staying = defaultdict(list)
    for job, words in typed.items():
        for word in filter(None, words):
            if link := _link(word, job, row_of):
                links.append(link)
            if not link or not (link.before in summaries or job in summaries):
                # A mistake on a summary goes to its first job, where validation will find it.
                staying[family.jobs_under(job)[0] if family.jobs_under(job) else job].append(word)
    begun = {job for job, start in zip(cells["id"], cells.get("actual_start", ()), strict=False) if start is not None}
    handed = hand_down(links, family, durations, losses, begun=begun)
    for link in handed.links:
        staying[link.after].append(link.spelt())
    for job in durations:
        column[row_of[job]] = "; ".join(staying[job]) or None
    return [
        {"id": gate, "duration": 0, "parent": summary, "predecessors": "; ".join(staying[gate])}
        for gate, summary in handed.gates.items()
    ]


def _link(word: str, after: str, known: Container[str]) -> Link | None:
    before, suffix = read_link(word, known)
    return Link(before, after, LINK_TYPES[suffix.type], suffix.lag) if suffix and before in known else None


def _hand_down_dates(
    cells: dict[str, list[Cell]], row_of: dict[str, int], summary: str, family: Family, losses: Losses
) -> None:
    for name, stricter in (("release", max), ("deadline", min)):
        if name not in cells or (limit := cells[name][row_of[summary]]) is None:
            continue
        for row in map(row_of.__getitem__, family.jobs_under(summary)):
            own = cells[name][row]
            if own is None:
                cells[name][row] = limit
            elif isinstance(own, str) == isinstance(limit, str):
                # Dates are kept in ISO form, which sorts.
                cells[name][row] = stricter(own, limit)
            else:
                losses.add("import-summary-date", as_text(cells["id"][row]))
