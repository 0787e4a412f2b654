"""Lays out the rows of a Gantt chart. The cost follows the rows shown, not the size of the project."""

from collections.abc import Sequence

from sibir.analysis.job_times import job_times
from sibir.analysis.predecessors import Predecessors
from sibir.model.plan import FF, FS, SF
from sibir.reports.scene import Box, Line, Polygon, Scene
from sibir.reports.time_axis import TimeAxis
from sibir.scheduling.result import Result

LEGEND = (
    ("bar", "Job"),
    ("critical-bar", "On the critical path"),
    ("waiting-bar", "Waiting"),
    ("delay", "Delay from limits"),
    ("deadline", "Deadline"),
    ("finish", "Finish"),
)


class Gantt:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.times = job_times(result)
        self._predecessors = Predecessors(result.plan)

    def rows(self, axis: TimeAxis, jobs: Sequence[int], top: float, pitch: float, selected: int | None = None) -> Scene:
        """`jobs` from the top down, `pitch` apart."""
        middles = {job: top + (row + 0.5) * pitch for row, job in enumerate(jobs)}
        scene: Scene = []
        if selected in middles:
            scene.append(Box("selection", 0, middles[selected] - pitch / 2, axis.width, pitch))
        for job, middle in middles.items():
            if self.times.delay[job] > 0:
                start = self.times.start[job]
                scene.append(
                    Line("delay", [(axis.x(start - self.times.delay[job]), middle), (axis.x(start), middle)], 2, True)
                )
        for job in middles:
            for before, kind in self._predecessors.of(job):
                if before in middles:
                    role = "selected-link" if selected in (job, before) else "link"
                    scene += self._link(axis, role, kind, before, job, middles, pitch)
        for job, middle in middles.items():
            scene += self._bar(axis, job, middle, pitch)
        return scene

    def landmarks(self, axis: TimeAxis, top: float, bottom: float) -> Scene:
        """The project's finish and its deadline."""
        moments = (("finish", self.result.length or 0), ("deadline", self.result.plan.settings.deadline))
        return [Line(role, [(axis.x(time), top), (axis.x(time), bottom)], 1.5, True) for role, time in moments]

    def _bar(self, axis: TimeAxis, job: int, middle: float, pitch: float) -> Scene:
        table, half = self.result.plan.project.jobs, pitch * 0.27
        left, right = axis.x(self.times.start[job]), axis.x(self.times.finish[job])
        role = "critical-bar" if self.times.critical[job] else "bar"
        if "kind" in table.columns and table.text("kind")[job] == "waiting":
            role = "waiting-bar"
        if self.result.status == "estimate":
            role = "estimate-bar"
        scene: Scene = []
        if self.times.finish[job] > self.times.start[job]:
            scene.append(Box(role, left, middle - half, max(right - left, 2), 2 * half, 2.5))
        else:
            right += half
            scene.append(
                Polygon(role, [(left - half, middle), (left, middle - half), (right, middle), (left, middle + half)])
            )
        if (due := axis.x(self.times.deadline[job])) < axis.width + half:
            scene.append(
                Polygon("deadline", [(due - 5, middle - pitch / 2), (due + 5, middle - pitch / 2), (due, middle - 3)])
            )
        return scene

    def _link(
        self, axis: TimeAxis, role: str, kind: int, before: int, after: int, middles: dict[int, float], pitch: float
    ) -> Scene:
        """Runs along the gap between rows, then comes down on the end of the bar that it holds."""
        from_finish, to_finish = kind in (FS, FF), kind in (FF, SF)
        x0 = axis.x((self.times.finish if from_finish else self.times.start)[before])
        x1 = axis.x((self.times.finish if to_finish else self.times.start)[after])
        width = axis.x(self.times.finish[after]) - axis.x(self.times.start[after])
        x1 += min(4, width / 2) * (-1 if to_finish else 1)
        y0, y1 = middles[before], middles[after]
        down, turn = (1 if y1 > y0 else -1), x0 + (4 if from_finish else -4)
        tip, lane = y1 - down * pitch * 0.27, y0 + down * pitch / 2
        points = [(x0, y0), (turn, y0), (turn, lane), (x1, lane), (x1, tip)]
        return [Line(role, points), Polygon(role, [(x1 - 3, tip - 4 * down), (x1 + 3, tip - 4 * down), (x1, tip)])]
