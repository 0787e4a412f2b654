import pytest

import sibir
from tests.support.building import arrow, job, project, resource, row, uses
from tests.support.tiny_projects import tiny_project


def site(name, limit=1, **settings):
    jobs = [arrow("dig", "1", "2", 2), job("pour", 1, "dig SS+2", release=3)]
    profiles = [uses("dig", rate=1), uses("pour", rate=1)]
    return project(jobs, project={"name": name} | settings, resources=resource("capacity", limit), profiles=profiles)


def test_projects_keep_their_own_ids_and_share_their_resources():
    programme = sibir.merge([site("East"), site("West")])
    assert programme.jobs.cells("id") == ["dig", "pour", "2.dig", "2.pour"]
    assert programme.jobs.cells("predecessors")[3] == "2.dig SS+2" and programme.jobs.cells("to")[2] == "2.2"
    assert programme.jobs.cells("parent") == ["East"] * 2 + ["West"] * 2
    assert sibir.schedule(programme).length == 6
    assert sibir.schedule(sibir.merge([site("East"), site("West")], add_supplies=True)).length == 4


def test_a_later_project_keeps_its_dates_and_its_deadline():
    later = site("West", start="2027-03-08", deadline=4)
    programme = sibir.merge([later, site("East", start="2027-03-01")], add_supplies=True)
    dates = sibir.schedule(programme, "early").dates
    assert programme.settings["start"] == "2027-03-01" and dates["pour"] == sibir.schedule(later).dates["pour"]
    assert dates["dig"][0] == "2027-03-08" and programme.jobs.cell(1, "deadline") == "2027-03-11"


def test_a_stock_does_not_pile_up_before_its_project_starts():
    tables = {"resources": resource("storable", 1, "cement"), "profiles": [uses("wall", "cement", volume=4)]}
    later = project([job("wall", 1)], project={"start": "2027-03-08"}, **tables)
    assert sibir.schedule(sibir.merge([site("East", start="2027-03-01"), later])).dates["wall"][0] == "2027-03-11"


def test_schedules_that_were_valid_apart_are_valid_together_with_both_supplies():
    checked = 0
    for seed in range(0, 160, 2):
        pair = [
            tiny_project(seed + n, kinds=[("storable", "non-storable", "capacity")[seed % 3]], production=False)
            for n in (0, 1)
        ]
        for tables in pair:
            tables["project"] |= {"horizon": 5, "steps": 4}
            tables["limits"] = [each for each in tables["limits"] if "zone" not in each]
            for each in tables["resources"]:
                each.setdefault("limit", 3)
        results = [sibir.schedule(sibir.Project.from_tables(**tables), "front") for tables in pair]
        programme = sibir.merge([result.plan.project for result in results], add_supplies=True)
        if all(result.starts for result in results):
            starts = results[0].starts | {f"2.{name}": start for name, start in results[1].starts.items()}
            assert sibir.verify(programme, starts) == [], seed
            checked += 1
    assert checked > 10


def test_objects_stay_built_from_their_modules():
    sample = sibir.load("sample:west-siberia")
    programme = sibir.merge([sample, sample])
    assert len(programme.jobs) == 2 * len(sample.jobs) and len(programme["arcs"]) == len(sample["arcs"])
    assert [each.code for each in sibir.check(programme) if each.severity != "note"] == []
    starts = sibir.schedule(programme, "early").starts
    assert starts["2.samotlor/infill"] == starts["samotlor/infill"] > 0


def test_what_differs_is_said_or_refused():
    assert "merged-limit" in [note.code for note in sibir.merge([site("East"), site("West", 3)]).notes]
    shapes = [project([job(f"J{n}", 1)], shapes=[{"id": "hump", "weights": [1, n]}]) for n in (1, 2)]
    assert sibir.merge(shapes)["shapes"].cells("id") == ["hump", "2.hump"]
    other = project([job("A", 1)], resources=resource("storable"), limits=[row(1, 2, 3)])
    for second, words in (
        (other, "kind of “R”"),
        (site("West", period="week"), "same period"),
        (project([job("A", "x")]), "has errors"),
    ):
        with pytest.raises(sibir.SibirError, match=words):
            sibir.merge([site("East"), second])
