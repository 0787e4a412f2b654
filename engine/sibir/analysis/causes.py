"""What sets each job's start, and so what sets the finish."""

from typing import Literal, NamedTuple

import numpy as np

from sibir.messages import Message
from sibir.model.plan import Floats, Plan
from sibir.model.validation.graph import sources_of
from sibir.scheduling.network import Network, job_releases
from sibir.verifier.limits import check_limits


class Cause(NamedTuple):
    kind: Literal["pin", "beginning", "link", "release", "limit", "choice"]
    """`choice`: the job could start a step earlier, but the order of placing put it here."""
    job: int | None = None
    """The predecessor, for a link."""
    breach: Message | None = None
    """For a limit: what starting one step earlier would break."""


class Causes:
    def __init__(self, plan: Plan, starts: Floats) -> None:
        self._plan, self._starts = plan, starts
        network, jobs = Network.of(plan), len(plan.jobs)
        edges = network.edges
        source = sources_of(plan.graph)
        moment = np.zeros(len(network.early), np.int64)
        moment[:jobs] = np.rint(starts * network.steps)
        entering = edges.target >= jobs
        np.maximum.at(moment, edges.target[entering], moment[source[entering]] + edges.distance[entering])
        tight = moment[source] + edges.distance >= moment[edges.target]
        driver = np.full(len(moment) + 1, -1)
        driver[edges.target[tight]] = source[tight]
        self._driver = np.where(driver[:jobs] >= jobs, driver[driver[:jobs]], driver[:jobs])
        self._releases = job_releases(plan)

    def of(self, job: int) -> Cause:
        plan, earlier = self._plan, self._starts[job] - 1 / self._plan.settings.steps
        if not np.isnan(plan.jobs.pinned[job]):
            return Cause("pin")
        if self._driver[job] >= 0:
            return Cause("link", int(self._driver[job]))
        if self._starts[job] == 0:
            return Cause("beginning")
        if earlier < self._releases[job] - 1e-9:
            return Cause("release")
        trial = self._starts.copy()
        trial[job] = earlier
        breaches = check_limits(plan, trial)[0]
        return Cause("limit", breach=breaches[0]) if breaches else Cause("choice")

    def chain_to_finish(self) -> tuple[list[int], Cause]:
        """Jobs that follow one another with no gap up to the finish, and what holds the first of them."""
        chain = [int((self._starts + self._plan.jobs.duration)[::-1].argmax())]
        chain[0] = len(self._starts) - 1 - chain[0]
        while (cause := self.of(chain[-1])).job is not None:
            chain.append(cause.job)
        return chain[::-1], cause
