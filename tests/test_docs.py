"""The examples in the docs run, and the reference names all that is public."""

import re
import shlex
from pathlib import Path

import pytest

import isodyne
from isodyne_app.cli.arguments import main
from isodyne_app.settings.view import SETTINGS, flag

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in blocks(page, "python"):
        exec(code, names)
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("isodyne solve"):
            assert main(shlex.split(line, comments=True)[1:]) == 0, line
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_reference_names_every_function_class_and_setting():
    text = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    words = [
        *isodyne.__all__,
        *(name if setting.role == "display" else flag(name) for name, setting in SETTINGS.items() if name != "source"),
    ]
    assert [word for word in words if f"`{word}" not in text] == []
