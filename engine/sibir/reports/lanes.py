"""The lines of a Gantt chart that is printed or exported: jobs under their headings."""

from dataclasses import dataclass

import numpy as np

from sibir.analysis.job_times import JobTimes
from sibir.analysis.outline import OUTLINE, Outline, Tree, group_names
from sibir.messages import tr
from sibir.model.calendar import Calendar
from sibir.model.plan import Flags, Floats, Longs, Plan
from sibir.reports.grid import Column, Grid, Lazily, time_decimals


@dataclass(frozen=True)
class Lines:
    job: Longs
    """-1 for a heading."""
    depth: Longs
    is_group: Flags
    start: Floats
    finish: Floats
    """Those of a group span all of it."""
    grid: Grid
    """What is written beside the bars."""


def lines_of(plan: Plan, times: JobTimes, by: str | None, jobs: Longs | None = None) -> Lines:
    """With no grouping, under the project's outline. `jobs` picks and orders them; dummies are left out by default."""
    table, grouping = plan.project.jobs, by or OUTLINE
    if jobs is None:
        jobs = np.flatnonzero(~table.text("kind").rows_with("dummy"))
        jobs = jobs if len(jobs) else np.arange(len(table))
    outline, called = Outline.of(Tree.of(plan.project, grouping), jobs), group_names(plan.project, grouping)
    row, is_group = outline.row, outline.end > np.arange(len(outline.end)) + 1
    start, finish = np.append(times.start, np.inf)[row], np.append(times.finish, -np.inf)[row]
    for line in np.flatnonzero(is_group)[::-1].tolist():
        start[line], finish[line] = start[line : outline.end[line]].min(), finish[line : outline.end[line]].max()

    def name(line: int) -> str:
        if row[line] >= 0:
            return str(table.cell(row[line], "name") or "")
        return called.get(outline.headings[line], outline.headings[line]) or tr("In no group")

    ids = Lazily(lambda job: plan.jobs.ids[job] if job >= 0 else "", row)
    columns = [Column(tr("Id"), "text", ids), Column(tr("Name"), "text", Lazily(name, np.arange(len(row))))]
    if (calendar := Calendar.of(plan.settings)) and times.first_day is not None and times.last_day is not None:
        first, last = calendar.working_days(start, finish)
        first[~is_group], last[~is_group] = times.first_day[row[~is_group]], times.last_day[row[~is_group]]
        columns += [Column(tr("First day"), "date", first), Column(tr("Last day"), "date", last)]
    else:
        columns += [Column(tr("Start"), "number", start, time_decimals(start))]
        columns += [Column(tr("Finish"), "number", finish, time_decimals(finish))]
    duration = (finish - start).round(9)
    columns.append(Column(tr("Duration"), "number", duration, time_decimals(duration)))
    return Lines(row, outline.depth, is_group, start, finish, Grid("", len(row), columns, 2, is_group))
