"""Someone who has read nothing builds a plan of twenty jobs, sees what holds it back, and saves it."""

from PySide6.QtWidgets import QPushButton

import sibir
from tests.support.planner import SHIFT

STAGES = (("Dig", 2), ("Pour", 3), ("Build", 4), ("Roof", 2))


def test_twenty_jobs_from_nothing_to_a_saved_schedule(planner):
    window, page = planner.window, planner.page
    [new] = [card for card in window.start_page.findChildren(QPushButton) if "New project" in card.text()]
    planner.click(new)
    planner.settle()
    assert planner.status == "No jobs yet" and page.jobs.hasFocus()

    for house in range(5):
        for stage, (name, duration) in enumerate(STAGES):
            planner.type(f"{name} house {house + 1}\t{duration}\t{4 * house + stage if stage else ''}\n")
    planner.settle()
    assert planner.project.jobs.cells("id") == [str(number) for number in range(1, 21)]
    assert planner.column(page.jobs, "start")[4:8] == ["0", "2", "5", "9"]
    assert "length 11 days" in planner.status and "Optimal" in planner.status

    planner.press("F6")
    planner.type("cement\tst\t10\ncrane\tnon\t8\n")
    assert planner.project["resources"].cells("kind") == ["storable", "non-storable"]

    for word, profile in (("pour", "ce\t40\n"), ("roof", "cr\t16\n")):
        planner.press("Ctrl+Shift+F")
        planner.type(word + "\n")
        planner.click_cell(page.jobs, 0, "name")
        planner.click_cell(page.jobs, 4, "name", SHIFT)
        planner.click_cell(window.job_panel.profiles, 0, "resource")
        planner.type(profile)
    planner.settle()
    assert list(planner.project["profiles"]) == [
        {"job": str(4 * house + stage), "resource": resource, "volume": volume}
        for stage, resource, volume in ((2, "cement", 40), (4, "crane", 16))
        for house in range(5)
    ]

    # 200 of cement at 10 a day takes 20 days, and the last house needs 6 more.
    assert "length 26 days" in planner.status and "Lower bound 26 days" in planner.status
    holds = window.job_panel.holds.text()
    assert "would be 11 days; limits add 15 days" in holds and "“Pour house 5” waits for “cement” to arrive" in holds
    planner.click_cell(page.resources, 0, "limit")
    planner.type("200\n")
    planner.settle()
    assert "length 19 days" in planner.status and "set the finish wait for “crane”" in window.job_panel.holds.text()

    assert window.isWindowModified()
    with planner.answering("houses"):
        planner.press("Ctrl+S")
    saved = sibir.load(planner.folder / "houses.sibir")
    assert not window.isWindowModified() and window.windowTitle().startswith("houses.sibir")
    assert len(saved.jobs) == 20 and sibir.verify(saved) == [] and max(saved["schedule"].cells("finish")) == 19
