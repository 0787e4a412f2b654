"""Rewrites cells of the predecessors column, and leaves the rest of what was typed in them as it was."""

import re
from collections.abc import Container, Mapping

import numpy as np

from sibir.model.cells import as_text
from sibir.model.plan import Longs
from sibir.model.table import Table
from sibir.model.validation.links import read_link

_SEPARATOR = re.compile(r"[;\n]")
_FEW_IDS = 8


def split_links(cell: str) -> list[str]:
    return [link.strip() for link in _SEPARATOR.split(cell) if link.strip()]


def spell_link(job: str, kind: str = "FS", lag: float = 0) -> str:
    if not lag:
        return job if kind == "FS" else f"{job} {kind}"
    return f"{job} {kind}{'+' if lag > 0 else '-'}{as_text(abs(float(lag)))}"


def relinked(cell: str, known: Container[str], names: Mapping[str, str]) -> str:
    """`cell` with jobs renamed, less its links from jobs whose new name is blank."""
    links, changed = [], False
    for link in split_links(cell):
        job = link if link in known else read_link(link, known)[0]
        if job in names:
            changed = True
            if not names[job]:
                continue
            link = f"{names[job]} {link[len(job) :].strip()}".strip()
        links.append(link)
    return "; ".join(links) if changed else cell


def relinked_rows(jobs: Table, known: Container[str], names: Mapping[str, str]) -> tuple[Longs, list[str]]:
    """The rows that `relinked` would change, and their new cells."""
    column = jobs.text("predecessors")
    codes = range(1, len(column.texts)) if len(names) > _FEW_IDS else _mentions(column.texts, names)
    cells = {code: cell for code in codes if (cell := relinked(column.texts[code], known, names)) != column.texts[code]}
    rows = np.flatnonzero(np.isin(column.codes, list(cells)))
    return rows, [cells[code] for code in column.codes[rows].tolist()]


def _mentions(texts: list[str], names: Mapping[str, str]) -> set[int]:
    """The texts that may name one of the jobs. Parsing them all would take too long for a keystroke."""
    found: set[int] = set()
    for name in names:
        whole = re.compile(rf"(?<![^;\s]){re.escape(name)}(?!\d)").search
        found.update(code for code, text in enumerate(texts) if name in text and whole(text))
    return found
