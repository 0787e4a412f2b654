"""Causes in plain words."""

from sibir.analysis.causes import Cause, Causes
from sibir.messages import Chain, show_number, tr
from sibir.messages.wording import show
from sibir.reports.headline import count_of
from sibir.scheduling.result import Result

_CHAIN_ENDS = 3


def why_it_starts(result: Result, job: int, cause: Cause) -> str:
    name = job_name(result, job)
    if cause.job is not None:
        return tr("“{job}” starts as soon as “{before}” allows.").format(job=name, before=job_name(result, cause.job))
    if cause.breach:
        values, resources = cause.breach.values, result.plan.project["resources"]
        resource = str(values["resource"])
        if cause.breach.index is not None and (called := resources.text("name")[cause.breach.index]):
            resource = called + resource.removeprefix(resources.text("id")[cause.breach.index])
        sentence = (
            tr("“{job}” waits for “{resource}” to arrive: any sooner, it would be {excess} short in period {period}.")
            if cause.breach.code == "stock-overdrawn"
            else tr("“{job}” waits for “{resource}”: any sooner, period {period} would be {excess} over the limit.")
        )
        excess = show_number(float(f"{values['excess']:.4g}"))
        return sentence.format(job=name, resource=show(resource), excess=excess, period=values["period"])
    return {
        "pin": tr("“{job}” is pinned."),
        "beginning": tr("“{job}” starts at the very beginning."),
        "release": tr("“{job}” waits for its release date."),
        "choice": tr("“{job}” could start a little sooner; the order in which jobs were placed put it here."),
    }[cause.kind].format(job=name)


def what_holds_it_back(result: Result, causes: Causes) -> list[str]:
    """Sentences on what sets the finish of a valid schedule."""
    assert result.length is not None
    chain, cause = causes.chain_to_finish()
    period, added = result.plan.settings.period, round(result.length - result.critical_time, 9)
    verdict = (
        tr("With no limits the length would be {critical}; limits add {added}.")
        if added > 0
        else tr("Limits add nothing: the length is the critical time, {critical}.")
    ).format(critical=count_of(result.critical_time, period), added=count_of(added, period))
    shown = chain if len(chain) <= 2 * _CHAIN_ENDS + 1 else [*chain[:_CHAIN_ENDS], -1, *chain[-_CHAIN_ENDS:]]
    names = show(Chain("…" if job < 0 else job_name(result, job) for job in shown))
    sentences = [verdict]
    if cause.kind != "beginning":
        sentences.append(why_it_starts(result, chain[0], cause))
    if len(chain) > 1:
        sentences.append(tr("The chain that sets the finish: {chain}.").format(chain=names))
    else:
        sentences.append(tr("“{job}” finishes last.").format(job=names))
    return sentences


def job_name(result: Result, job: int) -> str:
    return show(result.plan.project.jobs.cell(job, "name") or result.plan.jobs.ids[job])
