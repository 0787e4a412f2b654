import re
from pathlib import Path

import sibir
from docs import write_tables
from sibir.model import size_limits
from sibir.scheduling.rules import RULES

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text("utf-8")


def test_the_tables_page_matches_the_schema():
    assert read("docs/tables.md") == write_tables.page()


def test_every_rule_and_size_limit_is_documented():
    assert all(
        f"`{name}`" in read("docs/method.md") and rule.about in read("docs/method.md") for name, rule in RULES.items()
    )
    for name in ("JOBS", "ROWS", "PERIODS", "LENGTH", "STEPS", "SHAPE_PIECES", "LEDGER_CELLS", "SHEET_CELLS"):
        assert f"| {getattr(size_limits, f'MAX_{name}'):,} " in read("docs/files.md")


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for code in re.findall(r"```python\n(.*?)```", read("docs/python.md"), re.DOTALL):
        exec(code, {})
    assert sibir.verify(sibir.load("footbridge.xlsx")) == []
    Path("well.sibir").write_text(re.search(r"```json\n(.*?)```", read("docs/files.md"), re.DOTALL)[1])
    assert sibir.schedule(sibir.load("well.sibir")).starts == {"drill": 2, "test": 5}


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)
