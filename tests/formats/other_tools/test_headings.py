import sibir
from sibir.formats.other_tools.headings import summaries_as_headings
from sibir.model.project import Project


def test_summary_rows_become_headings_and_hand_down_their_links_and_dates():
    jobs = [
        {"id": "S", "name": "Base", "release": 2},
        {"id": "a", "duration": 1, "parent": "S", "release": 1},
        {"id": "b", "duration": 1, "parent": "S", "predecessors": "a"},
        {"id": "U", "predecessors": "S FS+1"},
        {"id": "c", "duration": 2, "parent": "U"},
        {"id": "d", "duration": 2, "predecessors": "U SS"},
    ]
    project = summaries_as_headings(Project.from_tables(jobs=jobs))
    assert list(project["headings"]) == [{"id": "S", "name": "Base"}, {"id": "U"}]
    assert project.jobs.cells("predecessors") == [None, "a", "b FS+1", "c SS"]
    assert sibir.schedule(project, "early").starts == {"a": 2, "b": 3, "c": 5, "d": 5}


def test_a_mistake_on_a_summary_is_left_for_validation():
    jobs = [{"id": "S", "predecessors": "nothing"}, {"id": "a", "duration": 1, "parent": "S"}]
    errors = sibir.check(summaries_as_headings(Project.from_tables(jobs=jobs)))
    assert [(error.code, error.row) for error in errors] == [("unknown-job", 2)]
