"""The time that a search has left, and CP-SAT run within it."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any, NamedTuple

from sibir.toolbox.inputs import BadProblem

Stop = Callable[[], bool] | None


class Clock:
    def __init__(self, seconds: float, stop: Stop = None) -> None:
        if not isinstance(seconds, Real) or not seconds >= 0:
            raise BadProblem.because("tool-not-positive", name="time_limit", typed=str(seconds))
        self._end: float = time.monotonic() + float(seconds)
        self._stop: Stop = stop
        self._whole: Clock | None = None

    @property
    def left(self) -> float:
        return 0.0 if self._stop and self._stop() else max(self._end - time.monotonic(), 0.0)

    def share(self, share: float, most: float = float("inf")) -> "Clock":
        part = Clock(min(self.left * share, most), self._stop)
        part._whole = self
        return part

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For a kernel's first call, so that compiling it does not eat the search's time."""
        began = time.monotonic()
        yield
        clock: Clock | None = self
        while clock:
            clock._end += time.monotonic() - began
            clock = clock._whole


class Solved(NamedTuple):
    value: Callable[[Any], int] | None
    """Reads a variable of the best solution, if one was found."""
    proven: bool
    """That it is the best, or that there is none."""
    bound: float


def new_model() -> Any:
    from ortools.sat.python import cp_model

    return cp_model.CpModel()


def solve(model: Any, clock: Clock, **parameters: object) -> Solved:
    from ortools.sat.python import cp_model

    solver, ended = cp_model.CpSolver(), threading.Event()
    usual = {"max_time_in_seconds": clock.left, "num_workers": min(os.cpu_count() or 1, 8)}
    # With coefficients in the billions, this step of OR-Tools 9.15's presolve can cut off the optimum.
    usual["presolve_inclusion_work_limit"] = 0
    for name, value in {**usual, "catch_sigint_signal": False, **parameters}.items():
        setattr(solver.parameters, name, value)

    def watch() -> None:
        while not ended.wait(0.05):
            if not clock.left:
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        status = solver.solve(model)
    finally:
        ended.set()
        watcher.join()
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solved(solver.value, status == cp_model.OPTIMAL, solver.best_objective_bound)
    return Solved(None, status == cp_model.INFEASIBLE, float("nan"))
