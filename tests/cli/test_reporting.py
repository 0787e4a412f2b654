import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

import sibir
from sibir.cli.app import app
from tests.support.building import job, project
from tests.support.worked import crossing, placed


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sibir.save(placed(crossing(), 3, 6, 1).scheduled_project(), "saved.sibir")
    sibir.save(crossing(deadline=6), "late.sibir")


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_a_report_keeps_to_the_saved_schedule_unless_a_method_is_named():
    assert run("report", "saved.sibir", "--out", "a.csv").exit_code == 0
    assert pd.read_csv("a.csv").set_index("job").start.to_dict() == {"camp": 1, "piers": 3, "deck": 6}
    assert run("report", "saved.sibir", "--out", "a.csv", "--method", "front").exit_code == 0
    assert pd.read_csv("a.csv").finish.max() == 7


def test_a_saved_schedule_that_an_edit_has_broken_is_not_reported():
    edited = sibir.load("saved.sibir")
    edited.jobs.set(0, "duration", 5)
    sibir.save(edited, "saved.sibir")
    done = run("report", "saved.sibir", "--out", "a.csv")
    starts = pd.read_csv("a.csv").set_index("job").start.to_dict()
    assert "warning" in done.stderr and sibir.verify(edited, starts) == []


def test_the_choices_of_a_table():
    choices = ["--table", "dynamics", "--by", "zone", "--roll-up", "year", "--resource", "concrete"]
    assert run("report", "saved.sibir", "--out", "a.csv", *choices).exit_code == 0
    assert pd.read_csv("a.csv").set_index("group").consumed.to_dict() == {"north": 45, "south": 25}


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["report", "saved.sibir", "--out", "a.doc"], 2, ".pdf"),
        (["report", "saved.sibir", "--out", "a.csv", "--table", "network"], 2, "cannot hold"),
        (["report", "saved.sibir", "--out", "no/such/a.pdf"], 2, "a.pdf"),
        (["report", "saved.sibir", "--out", "a.pdf", "--by", "zone", "--only", "nort"], 2, "Did you mean “north”"),
        (["report", "late.sibir", "--out", "a.pdf"], 1, "concrete"),
        (["explain", "saved.sibir", "dekc"], 2, "Did you mean “deck”"),
        (["explain", "late.sibir"], 1, "concrete"),
    ],
)
def test_refusals(tmp_path, arguments, status, words):
    done = run(*arguments)
    assert done.exit_code == status and words in done.stderr and not list(tmp_path.glob("a.*"))


def test_explain():
    assert "could start a little sooner" in run("explain", "saved.sibir", "piers").stdout
    assert "waits for concrete, Apr 2027" in run("explain", "saved.sibir", "--method", "front").stdout
    assert "Работа «Lay deck»" in run("explain", "saved.sibir", "deck", "--language", "ru").stdout


def test_a_reader_that_stops_early_does_not_lose_the_file():
    sibir.save(project([job(f"J{n}", 1) for n in range(5000)]), "long.sibir")
    command = [sys.executable, "-m", "sibir", "schedule", "long.sibir", "--all", "--out", "out.sibir"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert len(sibir.load("out.sibir")["schedule"]) == 5000
