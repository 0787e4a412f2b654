"""Other tools link summary tasks, and Sibir links only jobs: hands such links down to the jobs under them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from sibir.formats.other_tools.losses import Losses
from sibir.formats.other_tools.network import Link, closing_cycles, early_starts

_MOST_PAIRS = 2500
"""Beyond this, one dummy job between two summaries stands for the links from each job to each job."""
_MOST_PAIRS_IN_ALL = 100_000


class Family:
    """An outline. Its lines are jobs and summaries, and `parent` gives the summary above each, or a blank."""

    def __init__(self, parent: Mapping[str, str], jobs: Collection[str]) -> None:
        self._jobs = jobs
        self._children: defaultdict[str, list[str]] = defaultdict(list)
        for line, above in parent.items():
            self._children[above if above in parent and above not in jobs else ""].append(line)
        # Lines whose parents run in a circle are never reached, and so hold nothing.
        order = list(self._walk("", lambda line: False))
        self._first = {line: at for at, line in enumerate(order)}
        self._last = dict(self._first)
        for line in reversed(order):
            if children := self._children.get(line):
                self._last[line] = self._last[children[-1]]

    def holds(self, summary: str, line: str) -> bool:
        return self._first.get(summary, 0) <= self._first.get(line, -1) <= self._last.get(summary, -2)

    def jobs_under(self, line: str, skip: Callable[[str], bool] = lambda line: False) -> list[str]:
        if line in self._jobs:
            return [line]
        return [each for each in self._walk(line, skip) if each in self._jobs] if line in self._first else []

    def _walk(self, top: str, skip: Callable[[str], bool]) -> Iterator[str]:
        stack = self._children.get(top, [])[::-1]
        while stack:
            if not skip(line := stack.pop()):
                yield line
                stack += self._children.get(line, [])[::-1]


class HandedDown(NamedTuple):
    links: list[Link]
    """New links between jobs, in place of all that touched a summary."""
    gates: dict[str, str]
    """New dummy jobs that those links name, each with the summary that it ends."""


def hand_down(
    links: list[Link],
    family: Family,
    durations: Mapping[str, float],
    losses: Losses,
    starts: Mapping[str, float] | None = None,
    begun: Collection[str] = (),
) -> HandedDown:
    """Links from a summary's finish and to its start are kept exactly.

    Its start is the least of several, which no link can say, so the job that now starts first stands for it; likewise
    the job that now finishes last for a link to its finish. `starts` are dates already known, which decide that.
    """
    direct, touching = [], []
    for link in links:
        if link.before in durations and link.after in durations:
            direct.append(link)
        elif family.holds(link.before, link.after) or family.holds(link.after, link.before):
            losses.add("import-link-within-summary", str(link))
        elif family.jobs_under(link.before) and family.jobs_under(link.after):
            touching.append(link)
        else:
            losses.add("import-link-to-nothing", str(link))
    if not touching:
        return HandedDown([], {})
    ends = _Ends(family, direct + touching, begun)
    made: dict[Link, None] = {}
    gates: dict[str, str] = {}
    most = min(_MOST_PAIRS, _MOST_PAIRS_IN_ALL / len(touching))

    def spread(link: Link, befores: list[str], afters: list[str]) -> None:
        if len(befores) * len(afters) > most and len(befores) > 1 < len(afters):
            gate = f"{link.before} end"
            while gate in durations:
                gate += "'"
            gates[gate] = link.before
            made.update(dict.fromkeys(Link(before, gate) for before in befores))
            befores = [gate]
            losses.add("import-gates", gate)
        made.update(dict.fromkeys(link._replace(before=before, after=after) for before in befores for after in afters))

    inexact = []
    for link in touching:
        if (link.type[0] == "F" or link.before in durations) and (link.type[1] == "S" or link.after in durations):
            spread(link, ends.of(link.before, last=True), ends.of(link.after, last=False))
            losses.add("import-summary-links", str(link))
        else:
            inexact.append(link)
    lengths = {**durations, **dict.fromkeys(gates, 0.0)}
    known = {**early_starts(lengths, [*direct, *made]), **(starts or {})} if inexact else {}
    for link in inexact:
        befores, afters = ends.of(link.before, link.type[0] == "F"), ends.of(link.after, link.type[1] == "F")
        if link.type[0] == "S":
            befores = [min(befores, key=known.__getitem__)]
        if link.type[1] == "F":
            afters = [max(afters, key=lambda job: known[job] + durations[job])]
        spread(link, befores, afters)
        losses.add("import-summary-links-by-one", str(link))

    present = set(direct)
    new = [link for link in made if link not in present]
    closing = closing_cycles(lengths, direct, new)
    losses.add("import-links-in-cycle", *(str(link) for link in new if link in closing))
    return HandedDown([link for link in new if link not in closing], gates)


class _Ends:
    """The first and last jobs of summaries: a link to the others would say nothing new."""

    def __init__(self, family: Family, links: list[Link], begun: Collection[str]) -> None:
        self._family, self._begun = family, begun
        self._earlier: defaultdict[str, list[str]] = defaultdict(list)
        self._later: defaultdict[str, list[str]] = defaultdict(list)
        for link in links:
            if link.lag >= 0 and link.type[1] == "S":
                self._earlier[link.after].append(link.before)
            if link.lag >= 0 and link.type[0] == "F":
                self._later[link.before].append(link.after)

    def of(self, summary: str, last: bool) -> list[str]:
        family, beyond = self._family, self._later if last else self._earlier
        jobs = family.jobs_under(summary)
        # What has begun may have broken its links, so nothing follows from them.
        if any(job in self._begun for job in jobs):
            return jobs
        return family.jobs_under(summary, lambda line: any(family.holds(summary, o) for o in beyond[line])) or jobs
