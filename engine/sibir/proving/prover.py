"""Asks CP-SAT one question at a time."""

from threading import Event, Thread
from typing import Any, NamedTuple

import numpy as np

from sibir.model.plan import Longs
from sibir.proving.formulation import Formulation
from sibir.scheduling.progress import StopRule

_WATCH_SECONDS = 0.005


class Answer(NamedTuple):
    starts: Longs | None = None
    """To be verified: rounding may have let in a schedule that is a hair over a limit."""
    is_final: bool = False
    """Nothing is better than `starts`; or with none, there is no schedule."""


class Prover(NamedTuple):
    seed: int
    is_repeatable: bool = False
    """It counts work done, in CP-SAT's own seconds, rather than time."""

    def ask(
        self, formulation: Formulation, seconds: float, stop: StopRule, highest: int | None = None, minimise: Any = None
    ) -> Answer:
        """For any schedule, or one whose rank is at most `highest`, or the one with the least of `minimise`."""
        from ortools.sat.python import cp_model

        model, solver, ended = formulation.model.clone(), cp_model.CpSolver(), Event()
        if highest is not None:
            model.add(formulation.rank <= highest)
        if minimise is not None:
            model.minimize(minimise)
        settings = solver.parameters
        setattr(
            settings, "max_deterministic_time" if self.is_repeatable else "max_time_in_seconds", max(seconds, 0.001)
        )
        settings.num_workers, settings.random_seed, settings.catch_sigint_signal = 1, self.seed % 2**31, False
        # Clause learning does the proving here. The linear relaxation and probing only take time from it.
        settings.linearization_level, settings.cp_model_probing_level, settings.symmetry_level = 0, 0, 0

        def watch() -> None:
            # A request that comes before the search begins is lost, so it is repeated.
            while not ended.wait(_WATCH_SECONDS):
                if stop():
                    solver.stop_search()

        watcher = Thread(target=watch, name="sibir-watch")
        watcher.start()
        try:
            status = solver.solve(model)
        finally:
            ended.set()
            watcher.join()
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(is_final=status == cp_model.INFEASIBLE)
        starts = np.array([solver.value(start) for start in formulation.starts], np.int64)
        return Answer(starts, status == cp_model.OPTIMAL and minimise is not None)
