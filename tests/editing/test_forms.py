"""Removing dummies and redrawing keep exactly which job waits for which."""

from random import Random

import networkx as nx
import pytest

import sibir
from sibir.model.dummies import reduced
from tests.support.building import arrow, job, project
from tests.support.tiny_projects import tiny_project


def ordering(rows, among):
    """Read from the cells alone."""
    graph = nx.DiGraph()
    graph.add_nodes_from(among)
    for row in rows:
        graph.add_edges_from((each.strip(), row["id"]) for each in (row.get("predecessors") or "").split(";") if each)
        graph.add_edges_from([(("event", row["from"]), row["id"])] if "from" in row else [])
        graph.add_edges_from([(row["id"], ("event", row["to"]))] if "to" in row else [])
    return {(one, other) for one in among for other in nx.descendants(graph, one) if other in among}


def dummies_in(made):
    return made.jobs.cells("kind").count("dummy")


def on_nodes(random):
    count, density = random.randint(1, 14), random.choice([0.1, 0.25, 0.5])
    links = ("; ".join(f"J{m}" for m in range(n) if random.random() < density) for n in range(count))
    return [job(f"J{n}", random.randint(1, 5), cell) for n, cell in enumerate(links)]


def on_arrows(random):
    rows = []
    for number in range(random.randint(2, 18)):
        begin, end = map(str, sorted(random.sample(range(9), 2)))
        is_dummy = number and random.random() < 0.5
        rows.append(
            arrow(f"D{number}", begin, end, 0, kind="dummy") if is_dummy else arrow(f"J{number}", begin, end, 2)
        )
    return rows


@pytest.mark.parametrize("make", [on_nodes, on_arrows])
def test_either_form_keeps_the_ordering(make):
    for seed in range(120):
        rows = make(Random(seed))
        real = {row["id"] for row in rows if "kind" not in row}
        arrows, nodes = sibir.to_arrows(project(rows)), sibir.to_nodes(project(rows))
        for made in (arrows, nodes, sibir.to_nodes(arrows), sibir.to_arrows(nodes)):
            assert ordering(made.jobs, real) == ordering(rows, real), seed
        assert not any(arrows.jobs.cells("predecessors")) and not any(nodes.jobs.cells("from")), seed
        assert set(nodes.jobs.cells("id")) == real and all(int(row["from"]) < int(row["to"]) for row in arrows.jobs)
        assert make is on_nodes or dummies_in(arrows) <= len(rows) - len(real), seed


def test_removing_dummies_keeps_the_order_of_jobs_and_kept_events():
    def reach(jobs, dummies, kept):
        graph = nx.DiGraph(dummies)
        graph.add_nodes_from(kept)
        graph.add_edges_from(edge for n, (a, b) in enumerate(jobs) for edge in ((a, f"J{n}"), (f"J{n}", b)))
        watched = {*kept, *(f"J{n}" for n in range(len(jobs)))}
        return {(one, other) for one in watched for other in nx.descendants(graph, one) & watched}

    removed = 0
    for seed in range(600):
        random = Random(seed)
        jobs, dummies = (
            [tuple(sorted(random.sample(range(10), 2))) for _ in range(random.randint(1, 12))] for _ in "ab"
        )
        kept = random.sample(range(10), random.randint(0, 3))
        after = reduced(10, jobs, dummies, kept)
        assert reach(*after, kept) == reach(jobs, dummies, kept), seed
        removed += len(set(dummies)) - len(after.dummies)
    assert removed > 1500


@pytest.mark.parametrize(
    ("links", "dummies"),
    [
        ({"B": "A", "C": "B"}, 0),
        ({"C": "A; B", "D": "A; B"}, 0),
        ({"C": "A; B", "D": "B"}, 1),
        ({"B": "A", "C": "A; B"}, 0),
    ],
)
def test_the_textbook_networks_get_the_fewest_dummies(links, dummies):
    assert dummies_in(sibir.to_arrows(project([job(name, 1, links.get(name)) for name in "ABCD"]))) == dummies


def test_lags_and_the_dates_of_events_survive():
    compared = 0
    for seed in range(80):
        tables = tiny_project(seed)
        # On a coarser grid a dummy or a milestone would itself have to wait for a step.
        tables["project"]["steps"] = 20
        original = sibir.Project.from_tables(**tables)
        before = sibir.schedule(original, "early")
        for made in (sibir.to_arrows(original), sibir.to_nodes(original)):
            after = sibir.schedule(made, "early")
            if before.status == "estimate" or before.starts is None:
                continue
            assert all(after.starts.get(name, start) == start for name, start in before.starts.items()), seed
            compared += 1
    assert compared > 30


def test_an_event_with_a_deadline_becomes_a_milestone_that_variants_follow():
    made = sibir.to_nodes(
        project(
            [arrow("A", "1", "2", 3), arrow("B", "2", "3", 1)],
            events=[{"id": "2", "name": "Roof on", "deadline": 4}],
            variants=[{"variant": "V", "change": "deadline", "event": "2", "value": 2}],
        )
    )
    assert list(made.jobs)[1:] == [job("B", 1, "2"), job("2", 0, "A", name="Roof on", deadline=4)]
    assert sibir.compare(made).results["V"].status == "infeasible"


def test_a_busy_event_does_not_become_ten_thousand_links():
    rows = [arrow(f"{side}{n}", *ends, 1) for side, ends in (("A", "12"), ("B", "23")) for n in range(100)]
    made = sibir.to_nodes(project(rows))
    assert (
        len(made.jobs) == 201 and sum(len(cell.split(";")) for cell in made.jobs.cells("predecessors") if cell) == 200
    )


@pytest.mark.parametrize("sample", ["bam-zone", "west-siberia"])
def test_the_samples_keep_their_early_starts(sample):
    original = sibir.load(f"sample:{sample}")
    before = sibir.schedule(original, "early").starts
    for made in (nodes := sibir.to_nodes(original), sibir.to_arrows(original), sibir.to_arrows(nodes)):
        after = sibir.schedule(made, "early").starts
        real = [row["id"] for row in made.jobs if row["duration"]]
        assert len(real) > 150 and all(after[name] == before[name] for name in real)


def test_a_project_with_errors_is_refused():
    with pytest.raises(sibir.SibirError, match="nobody"):
        sibir.to_arrows(project([job("A", 1, "nobody")]))
