"""Gives each object's jobs the typical profiles of their arcs."""

from typing import NamedTuple

import numpy as np

from sibir.model.cells import Cell, tidy_number
from sibir.model.modules.amendments import Amendment, Row, rows_of
from sibir.model.modules.inheritance import Cells, generated_row, inherit, is_generated, is_recorded, is_untouched
from sibir.model.project import Project

_PROFILE = ("job", "resource", "volume", "rate", "shape", "offset", "duration", "role", "category")
_RESOURCE, _VOLUME, _RATE, _ROLE = map(_PROFILE.index, ("resource", "volume", "rate", "role"))


class Typical(NamedTuple):
    profiles: list[Row]
    size: Cell


def build_profiles(project: Project, typical: dict[str, Typical]) -> Amendment:
    """A job's own profile of a resource stands in for the typical one, and takes its blank cells from it."""
    table, amendment = project["profiles"], Amendment("profiles")
    named = table.text("job")
    is_built = np.array([job in typical for job in named.texts])[named.codes]
    rows = np.flatnonzero(is_built | table.text("inherited").filled()).tolist()
    crews = {row.get("id") for row in project["resources"] if row.get("kind") == "capacity"}
    lacking = {
        job: [_scaled(job, row, 1 if row["resource"] in crews else each.size) for row in each.profiles]
        for job, each in typical.items()
    }
    typed = zip(rows, rows_of(table, rows, (*_PROFILE, "inherited")), strict=True)
    left = []
    # Rows that state a role choose first, so that making a resource is not taken for using it.
    for row, (*listed, record) in sorted(typed, key=lambda pair: pair[1][_ROLE] is None):
        cells = tuple(listed)
        if defaults := _take(lacking.get(cells[0], []), cells, record):
            amendment.set(row, inherit(_PROFILE, cells, _beside_own_amount(cells, defaults, record), record, forced=2))
        elif is_recorded("resource", cells[_RESOURCE], record):
            left.append((row, cells, record))
    arcs = dict(zip(project.jobs.cells("id"), project.jobs.cells("arc"), strict=True)) if left else {}
    for row, cells, record in left:
        is_obsolete = cells[0] in typical or cells[0] not in arcs
        if is_obsolete and is_generated(record) and is_untouched(_PROFILE, cells, record):
            amendment.removed.append(row)
        elif is_obsolete or not arcs[cells[0]]:
            amendment.set(row, {"inherited": None})
    amendment.removed.sort()
    amendment.added = [generated_row(_PROFILE, defaults) for rest in lacking.values() for defaults in rest]
    return amendment


def _scaled(job: str, profile: Row, size: Cell) -> Cells:
    cells = [job, *map(profile.get, _PROFILE[1:])]
    for place in (_VOLUME, _RATE) if size != 1 and isinstance(size, int | float) else ():
        if isinstance(amount := cells[place], int | float):
            # Twelve digits survive a spreadsheet, and hide binary noise.
            cells[place] = tidy_number(float(f"{min(max(amount * size, -1e300), 1e300):.12g}"))
    return tuple(cells)


def _take(lacking: list[Cells], cells: Cells, record: str | None) -> Cells | None:
    alike = [each for each in lacking if each[_RESOURCE] == cells[_RESOURCE]]
    same = [each for each in alike if (each[_ROLE] or "consume") == (cells[_ROLE] or "consume")]
    found = same or (alike if cells[_ROLE] is None or is_recorded("resource", cells[_RESOURCE], record) else [])
    if not found:
        return None
    lacking.remove(found[0])
    return found[0]


def _beside_own_amount(cells: Cells, defaults: Cells, record: str | None) -> Cells:
    """A profile takes a volume or a rate, so one of the planner's own shuts out both of the module's."""
    if is_untouched(_PROFILE[_VOLUME : _RATE + 1], cells[_VOLUME : _RATE + 1], record):
        return defaults
    return (*defaults[:_VOLUME], None, None, *defaults[_RATE + 1 :])
