"""A project's objects, their values and costs, and the variant that keeps only some of them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sibir.analysis.tools.outcome import Outcome
from sibir.analysis.tools.reading import Rows
from sibir.editing.draft import Draft
from sibir.messages import Message, SibirError, Term, tr
from sibir.model.cells import as_id, as_number, as_text
from sibir.model.plan import Floats, Longs, Plan
from sibir.model.project import Project
from sibir.model.schema import GROUPINGS


def resources_of(project: Project) -> dict[str, str]:
    table = project["resources"]
    return {
        as_text(key): as_text(name or key) for key, name in zip(table.cells("id"), table.cells("name"), strict=True)
    }


def volumes_of(plan: Plan, resource: str, produced: bool = False) -> Floats:
    """What each job consumes of a resource, or produces."""
    profiles = plan.profiles
    its = (profiles.resource == list(resources_of(plan.project)).index(resource)) & (profiles.produces == produced)
    return np.bincount(profiles.job[its], profiles.volume[its], len(plan.jobs)).astype(np.float64)


def choices_of(project: Project) -> dict[str, dict[str, str]]:
    jobs, resources, profiles = project.jobs, resources_of(project), project["profiles"]
    own = [name for name in jobs.columns if name not in jobs.spec.by_name]
    figures = [name for name in own if any(as_number(as_text(cell)) is not None for cell in jobs.cells(name)[:1000])]
    labels = [name for name in dict.fromkeys(("object", "cluster", "parent", *GROUPINGS)) if name in jobs.columns]
    made = profiles.text("resource")
    products = {made.texts[code] for code in np.unique(made.codes[profiles.text("role").rows_with("produce")])}
    values = {name: name for name in figures}
    values |= {key: tr("output of {name}").format(name=name) for key, name in resources.items() if key in products}
    values |= {"priority": tr("priority")} if "priority" in jobs.columns else {}
    # Budgets are of what can be stored, such as money.
    storable = project["resources"].text("kind").rows_with("storable").tolist()
    costs = [pair for _, pair in sorted(zip(storable, resources.items(), strict=True), key=lambda each: not each[0])]
    return {
        "group-by": {name: tr(name) for name in labels if jobs.columns[name].filled().any()}
        | {name: name for name in own if name not in figures}
        | {"id": tr("each job")},
        "benefit": values | {"one": tr("1 for each object")},
        "cost-1": dict(costs),
        "cost-2": dict(costs[1:] + costs[:1]),
    }


def _objects(project: Project, column: str) -> tuple[list[str], Longs]:
    """Their labels, the first of which is blank, and each job's place among them."""
    places = {"": 0}
    codes = [places.setdefault(as_id(as_text(cell)), len(places)) for cell in project.jobs.cells(column)]
    return list(places), np.array(codes, np.int64)


def table_of(plan: Plan, options: Mapping[str, Any]) -> Rows:
    project, source = plan.project, options["benefit"]
    labels, codes = _objects(project, options["group-by"])
    if not options["cost-1"]:
        raise SibirError([Message("tool-no-resources")])
    if len(labels) == 1:
        raise SibirError([Message("tool-no-objects", {"name": Term(options["group-by"])})])
    if source in resources_of(project):
        values: Any = np.bincount(codes, volumes_of(plan, source, produced=True))
    elif source in project.jobs.columns:
        texts = [as_text(cell).strip() or "0" for cell in project.jobs.cells(source)]
        numbers = [as_number(text) for text in texts]
        if None in numbers:
            row = numbers.index(None)
            raise SibirError([Message("tool-not-a-number", {"typed": texts[row]}, **project.jobs.place(row, source))])
        values = np.bincount(codes, np.array(numbers, np.float64))
    else:
        values = np.ones(len(labels))
    costs = [np.bincount(codes, volumes_of(plan, options[name])) for name in ("cost-1", "cost-2")]
    figures = np.column_stack([values, *costs]).tolist()
    rows = [[label, *(float(f"{each:.14g}") for each in row)] for label, row in zip(labels, figures, strict=True)]
    return [[tr("name"), tr("benefit"), tr("cost 1"), tr("cost 2")], *rows[1:]]


def make_variant(draft: Draft, outcome: Outcome, options: Mapping[str, Any]) -> None:
    """Jobs that belong to no object in the table stay."""
    raise NotImplementedError
