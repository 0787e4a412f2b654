"""What each call returns. `optimal` is true only with a proof: the answer has met its bound."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from sibir.toolbox.inputs import Longs


@dataclass(frozen=True, eq=False)
class Answer:
    method: str
    bound: float

    @property
    def objective(self) -> float:
        """The figure that `bound` is a bound on."""
        raise NotImplementedError

    @property
    def optimal(self) -> bool:
        return self.objective == self.bound


@dataclass(frozen=True, eq=False)
class Packing(Answer):
    items: Longs = field(repr=False)
    """Bin after bin. Millions of items need not become lists."""
    cuts: Longs = field(repr=False)
    """Bin k holds `items[cuts[k] : cuts[k + 1]]`."""

    @cached_property
    def bins(self) -> list[list[int]]:
        items = self.items.tolist()
        return [items[first:last] for first, last in pairwise(self.cuts.tolist())]

    @property
    def objective(self) -> int:
        return len(self.cuts) - 1


@dataclass(frozen=True, eq=False)
class _Timed(Answer):
    length: float

    @property
    def objective(self) -> float:
        return self.length


@dataclass(frozen=True, eq=False)
class Strip(_Timed):
    positions: list[tuple[float, float]]
    """The start and the level of each item."""


@dataclass(frozen=True, eq=False)
class Fitting(_Timed):
    starts: list[float]


@dataclass(frozen=True, eq=False)
class Split(Answer):
    parts: tuple[list[int], list[int]]
    loads: tuple[float, float]

    @property
    def objective(self) -> float:
        return max(self.loads)


@dataclass(frozen=True, eq=False)
class Choice(Answer):
    """Its bound is an upper one."""

    chosen: list[int]
    value: float

    @property
    def objective(self) -> float:
        return self.value


@dataclass(frozen=True, eq=False)
class Tour(_Timed):
    """The longest tour's bound is an upper one."""

    order: list[int]
    """From site 0, to which the tour returns."""


@dataclass(frozen=True, eq=False)
class _Costed(Answer):
    cost: float

    @property
    def objective(self) -> float:
        return self.cost


@dataclass(frozen=True, eq=False)
class Sections(_Costed):
    cuts: list[int]


@dataclass(frozen=True, eq=False)
class Location(_Costed):
    sites: list[int]
    served_by: list[int]
    """Each customer's site."""


@dataclass(frozen=True, eq=False)
class Bases(_Costed):
    sites: list[Hashable]
    served_by: dict[Hashable, Hashable]
    """The base of each node that has a demand."""
