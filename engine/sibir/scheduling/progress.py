"""How a run reports on itself, and how it is told to stop."""

from collections.abc import Callable
from typing import Literal, NamedTuple

Stage = Literal["checking", "bounding", "placing", "improving", "verifying"]


class Progress(NamedTuple):
    stage: Stage
    share: float | None = None
    """How much of the stage is done, from 0 to 1, when that is known."""
    length: float | None = None
    lower_bound: float | None = None


Listener = Callable[[Progress], None]
StopRule = Callable[[], bool]

STAGES: dict[Stage, str] = {
    "checking": "Checking the tables",
    "bounding": "Finding a lower bound",
    "placing": "Placing jobs",
    "improving": "Looking for a shorter schedule",
    "verifying": "Verifying the schedule",
}
