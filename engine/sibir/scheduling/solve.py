"""Schedules a project by the method asked for, and has the verifier check the outcome."""

import os
import time
from dataclasses import dataclass, replace

import numpy as np

from sibir.messages import Message, Names, SibirError
from sibir.model.plan import STORABLE, TIME_TOLERANCE, Floats, Longs
from sibir.model.project import Project
from sibir.model.validation import resolve
from sibir.scheduling.dichotomy import LateSchedule, shortest_late_schedule
from sibir.scheduling.obstacles import find_obstacles
from sibir.scheduling.overruns import overruns
from sibir.scheduling.oversized import oversized_jobs
from sibir.scheduling.problem import Problem
from sibir.scheduling.progress import Listener, Progress, StopRule
from sibir.scheduling.reasons import explain
from sibir.scheduling.result import Result, Status
from sibir.scheduling.rules import DEFAULT_RULE, METHODS, RULES
from sibir.scheduling.search import Budget, Search
from sibir.verifier import inspect

DEFAULT_SECONDS = 5.0
_MOST_WORKERS = 256


def schedule(
    project: Project,
    method: str = "best",
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    *,
    schedules: int | None = None,
    rule: str = DEFAULT_RULE,
    earlier: Floats | None = None,
    progress: Listener | None = None,
    stop: StopRule | None = None,
) -> Result:
    """Schedule `project`. Raises InvalidProject if its tables hold errors.

    `best` runs for `time_limit` seconds or `schedules` passes, whichever ends first; with neither, for five seconds.
    `earlier` holds the starts of an earlier schedule, in the order of the jobs table and NaN for a new job. Its order
    is tried too, so the gains of a long search outlive an edit.
    `progress` is called on this thread. Once `stop` returns true, the best schedule so far is returned.
    """
    _check_options(method, rule, time_limit, workers, schedules)
    seconds = DEFAULT_SECONDS if time_limit is None and schedules is None else time_limit
    budget = Budget(time.monotonic(), seconds, schedules)
    listener = progress or (lambda news: None)
    listener(Progress("checking"))
    problem = Problem.of(resolve(project))
    problem.plan.refuse_beyond(problem.critical_time / problem.steps)
    run = _Run(problem, method, listener)

    missed = overruns(problem)
    if method == "early" and not (problem.network.early > problem.network.due)[problem.network.pinned].any():
        return run.with_schedule(problem.network.early, problem.critical_time, missed)
    if missed:
        return run.without_schedule("infeasible", missed)

    listener(Progress("bounding"))
    if oversized := oversized_jobs(problem):
        return run.without_schedule("infeasible", [explain(problem, job) for job in oversized])
    late = shortest_late_schedule(problem)
    if not isinstance(late, LateSchedule):
        return run.without_schedule("infeasible", [explain(problem, shortage) for shortage in late])
    problem.plan.refuse_beyond(late.length / problem.steps)
    if method == "late":
        return run.with_schedule(late.starts, late.length)

    search = Search(problem, late, listener, stop or (lambda: False))
    search.load_front(RULES[rule])
    if earlier is not None and not search.proven:
        search.follow(earlier)
    if search.best is None and search.stuck and (obstacles := find_obstacles(problem)):
        return run.without_schedule("infeasible", [explain(problem, obstacle) for obstacle in obstacles])
    # Stage 1's own schedule is sometimes valid where the front's is longer or missing.
    if search.best is None or (not search.proven and (problem.plan.limits.kind == STORABLE).all()):
        as_late = run.with_schedule(late.starts, late.length)
        if as_late.status == "optimal":
            return as_late
    if earlier is not None and not search.proven and np.isfinite(earlier).all():
        starts = np.rint(np.append(earlier, np.zeros(len(problem.plan.events.ids))) * problem.steps).astype(np.int64)
        if problem.network.length_of(starts) < search.length and run.is_valid(starts):
            search.keep(starts)
    if method == "best" and not search.proven:
        search.improve(budget, seed, min(workers or os.cpu_count() or 1, _MOST_WORKERS))
    if search.best is None:
        problem.plan.refuse_beyond(search.stuck.periods if search.stuck else 0)
        why = explain(problem, search.stuck) if search.stuck else Message("stopped")
        return run.without_schedule("unknown", [why], late.length)

    result = run.with_schedule(search.best, late.length)
    if result.status == "estimate":
        breaches = [message for message in result.messages if message not in problem.plan.warnings]
        return run.without_schedule("unknown", [Message("rejected-by-verifier"), *breaches], late.length)
    return result


def prefer(result: Result, starts: Floats) -> Result:
    """`result` with these starts in place of its own, if they are valid and finish no later."""
    plan = result.plan
    if result.lower_bound is None or not (np.abs(starts) <= plan.most_periods).all():
        return result
    length = round(float((starts + plan.jobs.duration).max()), 9)
    if length > (np.inf if result.length is None else result.length + TIME_TOLERANCE):
        return result
    verdict = inspect(plan, starts)
    if verdict.breaches:
        return result
    proven = length <= result.lower_bound + 2 * TIME_TOLERANCE
    return replace(
        result,
        status="optimal" if proven else "feasible",
        length=length,
        deviation=verdict.deviation,
        messages=verdict.warnings + plan.warnings,
        start_times=np.rint(starts * plan.settings.steps) / plan.settings.steps,
    )


@dataclass(frozen=True)
class _Run:
    problem: Problem
    method: str
    listener: Listener

    def with_schedule(self, starts: Longs, bound: float, missed: list[Message] | None = None) -> Result:
        """A verified result; an estimate if the schedule breaks anything."""
        self.listener(Progress("verifying"))
        plan = self.problem.plan
        times = starts[: len(plan.jobs)] / self.problem.steps
        verdict = inspect(plan, times)
        breaches = verdict.breaches
        if missed:
            breaches = missed + [message for message in breaches if "deadline" not in message.code]
        length, lower_bound = self._in_periods(self.problem.network.length_of(starts)), self._in_periods(bound)
        proven = length <= lower_bound + 2 * TIME_TOLERANCE
        return Result(
            plan=plan,
            method=self.method,
            status="estimate" if breaches else "optimal" if proven else "feasible",
            critical_time=self._in_periods(self.problem.critical_time),
            lower_bound=length if proven and not breaches else lower_bound,
            length=length,
            deviation=verdict.deviation,
            messages=[replace(message, severity="warning") for message in breaches] + verdict.warnings + plan.warnings,
            start_times=times,
        )

    def is_valid(self, starts: Longs) -> bool:
        plan = self.problem.plan
        return not inspect(plan, starts[: len(plan.jobs)] / self.problem.steps).breaches

    def without_schedule(self, status: Status, reasons: list[Message], bound: float | None = None) -> Result:
        return Result(
            plan=self.problem.plan,
            method=self.method,
            status=status,
            critical_time=self._in_periods(self.problem.critical_time),
            lower_bound=None if bound is None else self._in_periods(bound),
            messages=reasons + self.problem.plan.warnings,
        )

    def _in_periods(self, steps: float) -> float:
        """Without the binary noise that would show 2.2 as 2.2000000000000002."""
        periods = steps / self.problem.steps
        return round(periods, 9) if abs(round(periods, 9) - periods) <= 8 * np.spacing(periods) else periods


def _check_options(method: str, rule: str, seconds: float | None, workers: int | None, passes: int | None) -> None:
    wrong = [
        Message("bad-option", {"name": name, "typed": typed, "choices": Names(choices)})
        for name, typed, choices in (("method", method, METHODS), ("rule", rule, tuple(RULES)))
        if typed not in choices
    ] + [
        Message("option-too-small", {"name": name, "typed": str(typed), "least": least})
        for name, typed, least in (("time limit", seconds, 0), ("workers", workers, 1), ("schedules", passes, 1))
        if typed is not None and not typed >= least
    ]
    if wrong:
        raise SibirError(wrong)
