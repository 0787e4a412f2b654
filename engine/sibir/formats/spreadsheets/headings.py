"""Turns the summary rows of a sheet of jobs into headings, and hands their links and dates down to their jobs."""

from collections import defaultdict
from collections.abc import Container
from functools import cached_property

from sibir.formats.other_tools.network import Link
from sibir.formats.other_tools.summaries import Family, hand_down
from sibir.formats.spreadsheets.context import Context
from sibir.formats.spreadsheets.resources import Row
from sibir.formats.spreadsheets.sheet import Sheet
from sibir.model.cells import Cell, DecimalMark, as_number, as_text
from sibir.model.schema import LINK_TYPES


def take_headings(sheet: Sheet, context: Context, mark: DecimalMark) -> list[Row]:
    """Takes out each row that is another's parent. Whatever cannot be read is left for validation to report."""
    outline = _Outline(sheet, context)
    if not outline.is_sound():
        return []
    gates = outline.hand_down_links()
    for summary in outline.summaries:
        outline.hand_down_dates(summary, mark)
    columns = [column for meaning in ("id", "name", "parent", "note") if (column := sheet[meaning])]
    headings = [{column.meaning: column.cells[row] for column in columns} for row in outline.summaries.values()]
    for gate in gates:
        sheet.rows.append(sheet.rows[outline.summaries[gate["parent"]]])
        for column in sheet.columns:
            column.cells.append(gate.get(column.meaning, ""))
    sheet.drop_rows(outline.summaries.values())
    return headings


class _Outline:
    def __init__(self, sheet: Sheet, context: Context) -> None:
        self._sheet, self._losses = sheet, context.losses
        self._ids: list[str] = sheet.cells("id")
        self._parents = sheet.texts("parent")
        self._row_of = dict(zip(self._ids, range(len(self._ids)), strict=True))
        self._row_of.pop("", None)
        rows = sorted(self._row_of[job] for job in set(self._parents) if job in self._row_of)
        self.summaries = {self._ids[row]: row for row in rows}

    def is_sound(self) -> bool:
        """No id comes twice, and no summary is under itself."""
        nested = Family({summary: self._parents[row] for summary, row in self.summaries.items()}, ())
        is_distinct = len(self._row_of) == len(self._ids) - self._ids.count("")
        return is_distinct and all(nested.holds(summary, summary) for summary in self.summaries)

    def hand_down_links(self) -> list[Row]:
        """Rewrites the predecessors, and returns the rows of any dummy jobs that they now need."""
        cells, summaries = self._sheet.cells("predecessors"), self.summaries
        words = set("; ".join(cells).split("; "))
        if not any(cells[row] for row in summaries.values()) and summaries.keys().isdisjoint(
            word if word in self._row_of else word.rpartition(" ")[0] for word in words
        ):
            return []
        read = {word: _read_link(word, self._row_of) for word in words}
        links, staying = [], defaultdict[str, list[str]](list)
        for job, row in self._row_of.items():
            for word in cells[row].split("; ") if cells[row] else ():
                if found := read[word]:
                    links.append(Link(found[0], job, *found[1:]))
                if not found or not (job in summaries or found[0] in summaries):
                    # A mistake on a summary goes to its first job, where validation will find it.
                    staying[self._family.jobs_under(job)[0] if job in summaries else job].append(word)
        begun = {job for job, start in zip(self._ids, self._sheet.cells("actual_start"), strict=True) if start != ""}
        handed = hand_down(links, self._family, self._durations, self._losses, begun=begun)
        for link in handed.links:
            staying[link.after].append(link.spelt())
        for job in self._durations:
            cells[self._row_of[job]] = "; ".join(staying[job])
        return [
            {"id": gate, "duration": 0, "parent": summary, "predecessors": "; ".join(staying[gate])}
            for gate, summary in handed.gates.items()
        ]

    def hand_down_dates(self, summary: str, mark: DecimalMark) -> None:
        def time(cell: Cell) -> Cell:
            """Dates are in ISO form by now, which sorts."""
            number = as_number(cell, mark) if isinstance(cell, str) else cell
            return number if isinstance(number, int | float) else as_text(cell)

        for meaning, stricter in (("release", max), ("deadline", min)):
            if not (column := self._sheet[meaning]) or (limit := time(column.cells[self.summaries[summary]])) == "":
                continue
            for row in map(self._row_of.__getitem__, self._family.jobs_under(summary)):
                if (own := time(column.cells[row])) == "":
                    column.cells[row] = limit
                elif isinstance(own, str) == isinstance(limit, str):
                    column.cells[row] = stricter(own, limit)
                else:
                    self._losses.add("import-summary-date", self._ids[row])

    @cached_property
    def _durations(self) -> dict[str, float]:
        cells, jobs = self._sheet.cells("duration"), self._row_of.items()
        return {
            job: n if isinstance(n := cells[row], int | float) else 0 for job, row in jobs if job not in self.summaries
        }

    @cached_property
    def _family(self) -> Family:
        return Family({job: self._parents[row] for job, row in self._row_of.items()}, self._durations)


def _read_link(word: str, known: Container[str]) -> tuple[str, str, float] | None:
    """Links that could be read are in Sibir's spelling by now."""
    if word in known:
        return word, "FS", 0.0
    job, _, suffix = word.rpartition(" ")
    lag = as_number(suffix[2:] or "0", ".") if job in known and suffix[:2] in LINK_TYPES else None
    return None if lag is None else (job, suffix[:2], lag)
