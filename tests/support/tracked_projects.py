"""Tiny projects with recorded progress, and a reading of docs/tracking.md that imports nothing from Sibir."""

from fractions import Fraction
from math import ceil, floor
from random import Random

import numpy as np

from tests.support.brute_force import EPS, Oracle, exact
from tests.support.tiny_projects import tiny_project

WINDOW = 12
_PERIODS = 40


def tracked_project(seed):
    """Actuals pay no heed to links, limits, the grid or even the status date."""
    tables, random = tiny_project(seed), Random(-seed)

    def time(low, high):
        return random.randint(10 * low, 10 * high) / 10 if random.random() < 0.4 else random.randint(low, high)

    if random.random() < 0.8:
        tables["project"]["status"] = time(1, 4)
    if random.random() < 0.25:
        tables["project"]["out_of_sequence"] = "goes-on"
    for job in tables["jobs"]:
        state = random.choice(["finished", "under way", "to come"])
        if state != "to come":
            job["actual_start"] = time(0, 2)
        if state == "finished":
            job["actual_finish"] = round(job["actual_start"] + time(0, 2), 1)
        elif random.random() < (0.6 if state == "under way" else 0.1):
            job["remaining"] = time(0, 3)
        if state == "under way" and random.random() < 0.15:
            job["resume"] = time(1, 5)
    return tables


class TrackedOracle(Oracle):
    """A schedule is, for each job, the moment at which what remains of it is done."""

    def __init__(self, tables):
        super().__init__(tables)
        self.kinds = {resource["id"]: resource["kind"] for resource in tables["resources"]}
        self.status = exact(self.settings["status"]) if "status" in self.settings else None
        self.start, self.stop, self.left, self.finished = zip(*map(self._progress, self.jobs), strict=True)
        self.open = [job for job in range(len(self.jobs)) if not self.finished[job]]
        self.moments = {job: self._moments(job) for job in self.open}
        unbroken = [job for job in self.open if self.start[job] is not None and not self._waits(job)]
        crowded = [limit for limit in self.limits if not self._fit_together(limit, unbroken)]
        self.unbroken = [job for job in unbroken if not any(self._consumes(limit, job) for limit in crowded)]

    def _progress(self, job):
        duration, start, finish, left = (
            exact(job[name]) if name in job else None
            for name in ("duration", "actual_start", "actual_finish", "remaining")
        )
        if start is None:
            return None, None, duration if left is None else left, False
        if finish is not None or (duration == 0 and not left):
            return start, start if finish is None else finish, 0, True
        if self.status is not None:
            stop = max(start, self.status)
        else:
            stop = start if left is None else start + max(duration - left, 0)
        return start, stop, max(duration - (stop - start), 0) if left is None else left, False

    def _links(self, job):
        """Each link that still counts: the job before or None for an event's release, its two ends, and its lag."""
        row, links = self.jobs[job], []
        for link in filter(None, row.get("predecessors", "").split("; ")):
            name, _, suffix = link.partition(" ")
            links.append((self.place[name], suffix[:2] or "FS", exact(suffix[2:] or 0)))
        if "from" in row:
            links += [(before, "FS", 0) for before, other in enumerate(self.jobs) if other.get("to") == row["from"]]
            links += [(None, "FS", exact(e.get("release", 0))) for e in self.events if e["id"] == row["from"]]
        goes_on = self.start[job] is not None and self.settings.get("out_of_sequence") == "goes-on"
        return [link for link in links if not (goes_on and link[1][1] == "S")]

    def _happened(self, before, end):
        if before is None:
            return 0
        return self.start[before] if end == "S" else self.stop[before] if self.finished[before] else None

    def _waits(self, job):
        return any(self._happened(before, kind[0]) is None for before, kind, _ in self._links(job))

    def _moments(self, job):
        row = self.jobs[job]
        if self.start[job] is None:
            floors = [exact(row.get("release", 0)), self.status or 0]
        else:
            floors = [self.stop[job], exact(row.get("resume", 0))]
        for before, kind, lag in self._links(job):
            if (moment := self._happened(before, kind[0])) is not None:
                floors.append(moment + lag - self.left[job] * (kind[1] == "F"))
        first = max(floors)
        into_event = [before for before, other in enumerate(self.jobs) if other.get("to") == row.get("from", "")]
        at_event = self.settings.get("out_of_sequence") != "goes-on" and not all(self.finished[j] for j in into_event)
        if self.start[job] is None or at_event:
            first = Fraction(ceil(first * self.steps), self.steps)
        return [first + Fraction(step, self.steps) for step in range(WINDOW * self.steps)]

    def _pieces(self, limit, job, moment):
        """With no moment, the recorded use."""
        planned, start, pieces = exact(self.jobs[job]["duration"]), self.start[job], []
        done = 0 if start is None else self.stop[job] - start
        real, horizon = done + self.left[job], self.settings["horizon"]

        def moved(at):
            return at + real - planned if at > planned else at and at * real / planned

        for profile in self.profiles:
            if (profile["job"], profile["resource"]) != (self.jobs[job]["id"], limit[0]):
                continue
            if limit[2] not in (None, self.zones[job]):
                continue
            offset, span = exact(profile.get("offset", 0)), exact(profile.get("duration", planned))
            begin, end = moved(offset), moved(offset + span)
            volume = exact(profile["volume"]) if "volume" in profile else exact(profile["rate"]) * span
            volume *= -1 if profile.get("role") == "produce" else 1
            weights = self.shapes[profile.get("shape", "uniform")]
            onward = volume * weights[-1] / sum(weights) * len(weights) / span if "category" in profile else 0
            if span and ("rate" in profile or self.kinds[limit[0]] == "capacity"):
                volume *= (end - begin) / span
            width = Fraction(end - begin, len(weights))
            for place, weight in enumerate(weights):
                low, high = begin + place * width, begin + (place + 1) * width
                parts = [(low, done), (done, high)] if low < done < high else [(low, high)]
                for since, to in parts:
                    past = self.finished[job] or (start is not None and (since < done or to == 0))
                    if past == (moment is None):
                        origin = start if past else moment - done
                        share = (to - since) / width if width else 1
                        pieces.append((origin + since, origin + to, volume * weight / sum(weights) * share))
                        if onward and place == len(weights) - 1 and to == high and horizon > origin + to:
                            pieces.append((origin + to, horizon, onward * (horizon - origin - to)))
        if self.only_consumption and moment is not None:
            return [piece for piece in pieces if piece[2] > 0]
        if moment is None and limit[1] == "capacity" and job in self.open and start is not None:
            # The step in which a job goes on counts as that of its remainder.
            edge = Fraction(floor(self.moments[job][0] * self.steps), self.steps)
            pieces = [
                (since, edge, amount * (edge - since) / (to - since))
                if edge < to < edge + Fraction(1, self.steps)
                else (since, to, amount)
                for since, to, amount in pieces
                if not edge <= since <= to < edge + Fraction(1, self.steps)
            ]
        return pieces

    only_consumption = False

    def _measure(self, limit, job, moment):
        use = (self._peaks if limit[1] == "capacity" else self._use)(limit, job, moment, _PERIODS)
        return use.cumsum() if limit[1] == "storable" else use

    def _room(self, limit):
        supply = self._supply(limit, _PERIODS)
        recorded = sum(self._measure(limit, job, None) for job in range(len(self.jobs)))
        if limit[1] == "capacity":
            supply = np.repeat(supply, self.steps)
            recorded[: ceil((self.status or 0) * self.steps)] = 0
        return np.maximum((supply.cumsum() if limit[1] == "storable" else supply) - recorded, 0)

    def _fit_together(self, limit, jobs):
        self.only_consumption = True
        use = sum(self._measure(limit, job, self.moments[job][0]) for job in jobs)
        self.only_consumption = False
        return (use <= self._room(limit) + EPS).all()

    def _consumes(self, limit, job):
        return any(piece[2] > 0 for piece in self._pieces(limit, job, self.moments[job][0]))

    def lengths(self, moments):
        """Of every valid combination of the jobs' `moments`."""
        sizes = [len(moments[job]) for job in self.open]
        chosen = dict(zip(self.open, np.indices(sizes).reshape(len(sizes), int(np.prod(sizes))), strict=True))
        times = {job: np.array(moments[job], float)[chosen[job]] for job in self.open}
        good = np.full(int(np.prod(sizes)), all(e.get("release", 0) <= e.get("deadline", 99) for e in self.events))
        length = good * 0.0 + float(
            max(stop if over else 0 for stop, over in zip(self.stop, self.finished, strict=True))
        )
        for job, time in times.items():
            row, finish = self.jobs[job], time + float(self.left[job])
            deadlines = [row, self.settings, *(event for event in self.events if event["id"] == row.get("to"))]
            good &= finish <= min(each.get("deadline", np.inf) for each in deadlines) + EPS
            points = (time - float(self.moments[job][0])) * self.steps
            good &= (points > -EPS) & (np.abs(points - points.round()) < EPS)
            if job in self.unbroken:
                good &= points < EPS
            elif self.start[job] is None and row.get("pinned", -1) >= (self.status or 0):
                good &= np.abs(time - row["pinned"]) < EPS
            for before, kind, lag in self._links(job):
                if self._happened(before, kind[0]) is None:
                    since = times[before] + float(self.left[before] * (kind[0] == "F") + lag)
                    good &= (finish if kind[1] == "F" else time) >= since - EPS
            length = np.maximum(length, finish)
        alive = np.flatnonzero(good)
        for limit in self.limits if self.open else ():
            use = sum(
                np.array([self._measure(limit, job, moment) for moment in moments[job]])[chosen[job][alive]]
                for job in self.open
            )
            alive = alive[(use <= self._room(limit) + EPS).all(axis=1)]
        return length[alive]

    def use(self, resource, moments):
        """Past and future, by period."""
        limit = (resource, "non-storable", None)
        recorded = sum(self._use(limit, job, None, _PERIODS) for job in range(len(self.jobs)))
        return recorded + sum(self._use(limit, job, moments[job][0], _PERIODS) for job in self.open)
