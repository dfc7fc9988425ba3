"""The examples in the manual, run as they are written."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

import gndgraph
from helpers import EXAMPLES, PATIENCE, ROOT, fired, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pages_with("console")
def test_commands_print_what_is_shown(page, beside_the_examples):
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console"))):
        done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8", check=False)
        assert done.returncode in ((0, 1) if "validate" in command else (0,)), done.stderr
        assert re.fullmatch(
            ".*".join(map(re.escape, shown.strip().split("..."))),
            done.stdout.strip() + "\n" * shown.endswith("...\n"),
            re.S,
        )


@pages_with("pycon")
def test_python_gives_what_is_shown(page, beside_the_examples):
    examples = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples) == (0, len(examples.examples))


def test_the_site_of_the_README_checks_a_draft():
    with serving(EXAMPLES, "--timeout", PATIENCE) as (_, address):
        form = {"record": (EXAMPLES / "draft.txt").read_text(encoding="utf-8")}
        assert "life-dates-once" in httpx.post(f"{address}/check", data=form, timeout=PATIENCE, trust_env=False).text


def test_the_example_of_an_own_shape_reports(tmp_path):
    (tmp_path / "own.ttl").write_text(blocks(ROOT / "docs" / "rules.md", "turtle")[0])
    assert fired("100 A, B", shapes=tmp_path / "own.ttl", select="own") == {"language-given"}


def test_the_rule_reference_is_up_to_date():
    generated = subprocess.run([sys.executable, ROOT / "docs" / "rule_reference.py"], capture_output=True, check=True)
    assert generated.stdout == (ROOT / "docs" / "rule-reference.md").read_bytes(), "run `make docs`"


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))]
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_everything_public_is_in_the_manual():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in gndgraph.__all__ if f"`{name}" not in text] == []
