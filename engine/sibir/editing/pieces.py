"""Takes cells out of columns and puts them in, at a cost that suits a keystroke in a long table."""

from collections.abc import Sequence

import numpy as np

from sibir.model.columns import Column, FreeColumn, NumberColumn, TextColumn, make_column
from sibir.model.plan import Indices, Longs
from sibir.model.schema import Field

_FEW_TEXTS = 8


def blank_column(field: Field | None, size: int) -> Column:
    return take(make_column(field, []), np.full(size, -1))


def take(column: Column, rows: Longs) -> Column:
    """The cells of `rows`, in that order. Row -1 gives a blank."""
    if isinstance(column, TextColumn):
        return _tidy(np.append(column.codes, np.int32(0))[rows], column.texts)
    if isinstance(column, FreeColumn):
        items = [*column.items, None]
        return FreeColumn([items[row] for row in rows.tolist()])
    places = np.flatnonzero(np.isin(rows, list(column.unread))).tolist()
    return NumberColumn(
        np.append(column.values, np.nan)[rows], {place: column.unread[int(rows[place])] for place in places}
    )


def put(column: Column, rows: Longs, piece: Column) -> Column:
    """`column` with the cells of `piece` in `rows`."""
    if isinstance(column, TextColumn):
        assert isinstance(piece, TextColumn)
        texts, codes = list(column.texts), column.codes.copy()
        codes[rows] = _codes_of(piece.texts, texts)[piece.codes]
        return _tidy(codes, texts)
    if isinstance(column, FreeColumn):
        items = list(column.items)
        for row, cell in zip(rows.tolist(), piece.cells(), strict=True):
            items[row] = cell
        return FreeColumn(items)
    assert isinstance(piece, NumberColumn)
    values, replaced = column.values.copy(), set(rows.tolist()) if column.unread else set()
    values[rows] = piece.values
    unread = {row: text for row, text in column.unread.items() if row not in replaced}
    unread |= {int(rows[place]): text for place, text in piece.unread.items()}
    return NumberColumn(values, dict(sorted(unread.items())))


def _codes_of(wanted: Sequence[str], texts: list[str]) -> Indices:
    """The place of each text in `texts`, which grows by those that it lacks."""
    if len(wanted) > _FEW_TEXTS:
        known = dict(zip(texts, range(len(texts)), strict=True))
        codes = [known.setdefault(text, len(known)) for text in wanted]
        texts[:] = known
        return np.array(codes, np.int32)
    texts += [text for text in wanted if text not in texts]
    return np.array([texts.index(text) for text in wanted], np.int32)


def _tidy(codes: Indices, texts: list[str]) -> TextColumn:
    """Only the texts in use, in order of first use."""
    first = np.full(len(texts), len(codes))
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)
    first[0] = -1
    used = np.flatnonzero(first < len(codes)) if len(codes) else np.zeros(1, np.int64)
    used = used[np.argsort(first[used], kind="stable")]
    recode = np.zeros(len(texts), np.int32)
    recode[used] = np.arange(len(used))
    # An edit leaves long runs of texts as they were, and slices copy those far faster than a loop.
    breaks = np.flatnonzero(np.diff(used) != 1) + 1
    if len(breaks) > len(used) // 8:
        return TextColumn(recode[codes], [texts[code] for code in used.tolist()])
    kept: list[str] = []
    for run in np.split(used, breaks):
        kept += texts[run[0] : run[-1] + 1]
    return TextColumn(recode[codes], kept)
