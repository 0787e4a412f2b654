"""Links between jobs known by id, as importers need them before there is a project to validate."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from sibir.formats.other_tools.work_time import WorkCalendar
from sibir.model.cells import as_text


class Link(NamedTuple):
    before: str
    after: str
    type: str = "FS"
    lag: float = 0.0
    counted: tuple[float, WorkCalendar] | None = None
    """The lag in hours of a calendar on which its length in working days depends on when it falls."""

    def __str__(self) -> str:
        return f"{self.before} → {self.after}"

    def distance(self, durations: Mapping[str, float]) -> float:
        """The least time from one start to the other."""
        return self.lag + durations[self.before] * (self.type[0] == "F") - durations[self.after] * (self.type[1] == "F")

    def spelt(self) -> str:
        """As in the predecessors column."""
        lag = round(self.lag, 10)
        if not lag:
            return self.before if self.type == "FS" else f"{self.before} {self.type}"
        return f"{self.before} {self.type}{'+' if lag > 0 else '-'}{as_text(abs(float(lag)))}"


def links_into(links: Iterable[Link]) -> defaultdict[str, list[Link]]:
    into = defaultdict(list)
    for link in links:
        into[link.after].append(link)
    return into


def in_order(jobs: Iterable[str], links: Iterable[Link]) -> list[str]:
    """Each job after its predecessors, and otherwise as given. A cycle is entered at its first job."""
    ids = list(jobs)
    place = {job: at for at, job in enumerate(ids)}
    waits, followers = [0] * len(ids), defaultdict(list)
    for link in links:
        waits[place[link.after]] += 1
        followers[place[link.before]].append(place[link.after])
    free = [at for at, count in enumerate(waits) if not count]
    waiting = (at for at in range(len(ids)) if waits[at] > 0)
    order: list[str] = []
    while len(order) < len(ids):
        at = heapq.heappop(free) if free else next(waiting)
        waits[at] = 0
        order.append(ids[at])
        for follower in followers[at]:
            waits[follower] -= 1
            if not waits[follower]:
                heapq.heappush(free, follower)
    return order


def early_starts(durations: Mapping[str, float], links: Collection[Link]) -> dict[str, float]:
    starts, into = dict.fromkeys(durations, 0.0), links_into(links)
    for job in in_order(durations, links):
        starts[job] = max([0.0, *(starts[link.before] + link.distance(durations) for link in into[job])])
    return starts


def closing_cycles(jobs: Collection[str], firm: list[Link], loose: list[Link]) -> set[Link]:
    """Links without which no cycle is left. A `firm` one is among them only if firm links alone make a cycle."""
    links = firm + loose
    place = {job: at for at, job in enumerate(in_order(jobs, links))}
    if all(place[link.before] < place[link.after] for link in links):
        return set()
    import networkx

    knots = networkx.strongly_connected_components(networkx.DiGraph(link[:2] for link in links))
    knot = {job: number for number, members in enumerate(knots) for job in members}
    tangled = [link for link in links if knot[link.before] == knot[link.after]]
    members = {link.before for link in tangled}
    order = in_order((job for job in jobs if job in members), set(firm).intersection(tangled))
    place = {job: at for at, job in enumerate(order)}
    graph = networkx.DiGraph(link[:2] for link in tangled if place[link.before] < place[link.after])
    graph.add_nodes_from(order)
    closing = set()
    for link in tangled:
        if place[link.before] >= place[link.after]:
            if networkx.has_path(graph, link.after, link.before):
                closing.add(link)
            else:
                graph.add_edge(link.before, link.after)
    return closing
