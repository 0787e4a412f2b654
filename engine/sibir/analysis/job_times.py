"""When each job runs, and how that compares with what the network alone would allow."""

from dataclasses import dataclass

import numpy as np

from sibir.model.calendar import Calendar, Days
from sibir.model.plan import Flags, Floats
from sibir.scheduling.network import Network, job_deadlines
from sibir.scheduling.result import Result


@dataclass(frozen=True)
class JobTimes:
    """In the order of the jobs table."""

    start: Floats
    finish: Floats
    delay: Floats
    """How much later the job starts than it could with no limits."""
    critical: Flags
    """On the network's critical path: with no limits, any delay to it would lengthen the project or miss a date."""
    deadline: Floats
    """The job's own or its event's; infinite for none."""
    first_day: Days | None
    last_day: Days | None


def job_times(result: Result) -> JobTimes:
    if result.start_times is None:
        raise ValueError("the result has no schedule")
    plan, start = result.plan, result.start_times
    network, jobs = Network.of(plan), len(plan.jobs)
    early = network.early[:jobs]
    late = network.late_schedule(network.length_of(network.early))[:jobs]
    finish, deadline = start + plan.jobs.duration, job_deadlines(plan)
    calendar = Calendar.of(plan.settings)
    first_day, last_day = calendar.working_days(start, finish) if calendar else (None, None)
    return JobTimes(
        start=start,
        finish=finish,
        delay=(np.rint(start * network.steps) - early) / network.steps,
        critical=late <= early,
        deadline=np.where(deadline < plan.settings.deadline, deadline, np.inf),
        first_day=first_day,
        last_day=last_day,
    )
