"""The manual's examples run, its links lead somewhere, and it names every check."""

import re
from pathlib import Path

import pytest

from rngaudit.checks._registry import all_checks
from rngaudit.engine._battery import load_battery

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python-api.md", "docs/generators.md"])
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert "rngaudit" in names
    for name, example in names.items():
        if name.startswith("test_"):
            example()


def test_the_example_battery_loads(tmp_path):
    (tmp_path / "mine.toml").write_text(blocks("docs/batteries.md", "toml")[0])
    assert [entry.label for entry in load_battery(tmp_path / "mine.toml").entries] == [
        "triples",
        "gap",
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([\w./-]+\.(?:md|png))[#)]", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_check_is_described():
    text = (ROOT / "docs/checks.md").read_text(encoding="utf-8")
    assert [name for name in all_checks() if f"`{name}`" not in text] == []
