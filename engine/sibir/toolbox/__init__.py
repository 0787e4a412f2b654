"""The problems around a large project: packing, partition, selection, routing, location and standardization.

Indices count from 0. Every answer has `method`, the algorithm that gave it, and `bound`, which no answer can beat.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sibir.toolbox.inputs import BadProblem
    from sibir.toolbox.knapsack import choose_items
    from sibir.toolbox.line import partition_line
    from sibir.toolbox.location.matrices import locate
    from sibir.toolbox.location.networks import locate_on_network
    from sibir.toolbox.packing.bins import pack_bins
    from sibir.toolbox.packing.jobs import fit_jobs
    from sibir.toolbox.packing.strips import pack_strip
    from sibir.toolbox.split import split_in_two
    from sibir.toolbox.tours import plan_tour

__all__ = [
    "BadProblem",
    "choose_items",
    "fit_jobs",
    "locate",
    "locate_on_network",
    "pack_bins",
    "pack_strip",
    "partition_line",
    "plan_tour",
    "split_in_two",
]

# Names load on first use, so that listing the methods does not wait for the compiler.
_HOMES = {
    "BadProblem": "inputs",
    "choose_items": "knapsack",
    "fit_jobs": "packing.jobs",
    "locate": "location.matrices",
    "locate_on_network": "location.networks",
    "pack_bins": "packing.bins",
    "pack_strip": "packing.strips",
    "partition_line": "line",
    "plan_tour": "tours",
    "split_in_two": "split",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
