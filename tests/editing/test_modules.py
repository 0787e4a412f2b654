from random import Random

import pytest

import sibir
from sibir.editing.following import edited
from sibir.editing.objects import take_arcs
from sibir.model.modules import built
from sibir.model.modules.standard import standard_modules, standard_names
from tests.editing.test_forms import ordering
from tests.support.building import arrow, places, resource


@pytest.fixture
def town():
    arcs = [("plan", "a", "b", 2), ("road", "b", "c", 3), ("pipes", "b", "d", 4), ("pave", "c", "d", 1)]
    return sibir.Project.from_tables(
        resources=resource("storable", 100),
        modules=[{"id": "town", "industry": "housing"}],
        arcs=[{"module": "town", "arc": arc, "from": a, "to": b, "duration": time} for arc, a, b, time in arcs],
        arc_profiles=[{"module": "town", "arc": "road", "resource": "R", "volume": 30}],
    )


def test_an_object_has_its_own_arcs_attributes_and_size(town):
    made = sibir.with_object(town, "town", "north", size=2, zone="N")
    made = sibir.with_object(made, "town", "south", ["plan", "pave"], after="north")
    assert sibir.schedule(made, "front").starts["south/pave"] == 8
    assert [(row["job"], row["volume"]) for row in made["profiles"]] == [("north/road", 60)]
    assert {(row["zone"], row["industry"]) for row in made.jobs if row["object"] == "north"} == {("N", "housing")}


def test_changing_a_module_updates_its_objects_but_not_what_they_set_themselves(town):
    made = sibir.with_object(sibir.with_object(town, "town", "north"), "town", "south")
    made = edited(made, lambda draft: draft.set("jobs", made.jobs.cells("id").index("south/road"), "duration", 9))
    made = edited(made, lambda draft: draft.set("arcs", 1, "duration", 5))
    made = edited(
        made,
        lambda draft: draft.add_row("arcs", {"module": "town", "arc": "park", "from": "d", "to": "e", "duration": 1}),
    )
    durations = {row["id"]: row["duration"] for row in made.jobs}
    assert [durations[name] for name in ("north/road", "south/road", "north/park", "south/park")] == [5, 9, 1, 1]


@pytest.mark.parametrize("module", list(standard_names()))
def test_any_choice_of_a_standard_modules_arcs_keeps_their_order(module):
    arcs = [row for row in standard_modules()["arcs"] if row["module"] == module]
    typical = [arrow(f"X/{row['arc']}", row["from"], row["to"], 1) for row in arcs]
    whole = sibir.with_object(sibir.Project.from_tables(project={"period": "month"}), module, "X")
    assert sibir.schedule(whole, "front").status == "optimal"
    for seed in range(15):
        gone = [row["arc"] for row in arcs[1:] if Random(f"{seed}{row['arc']}").random() < 0.5]
        made = edited(whole, lambda draft, gone=gone: take_arcs(draft, [("X", arc) for arc in gone]))
        real = {row["id"] for row in made.jobs if "arc" in row}
        assert ordering(made.jobs, real) == ordering(typical, real) and built(made) == made, seed


def test_an_unknown_arc_is_a_listed_problem(town):
    made = sibir.with_object(town, "town", "north")
    made.jobs.set(1, "arc", "raod")
    [problem] = [each for each in sibir.check(made) if each.severity == "error"]
    assert places([problem]) == [("unknown-arc", "jobs", 2, "arc")] and "“road”" in problem.text
    with pytest.raises(sibir.SibirError, match="no arc “tram”"):
        sibir.with_object(town, "town", "south", ["tram"])


def test_west_siberia(tmp_path):
    project = sibir.load("sample:west-siberia")
    assert len(project.jobs) >= 1000 and "invented" in project.name and len(standard_names()) == 6
    assert any(project["limits"].cells("zone")) and "continues" in project["profiles"].cells("category")
    for name in ("a.xlsx", "a.sibir", "a"):
        sibir.save(project, tmp_path / name)
        assert sibir.load(tmp_path / name) == project
