"""The examples in the manual, run as they are written. Those that ask the DNB are in remote/test_recipes.py."""

import re
import subprocess
import sys

import httpx
import pytest
from manual import (
    DOCS,
    FETCHING,
    GETTING,
    KEEPING,
    UPDATING,
    beside_the_examples,
    blocks,
    follow,
    has_examples,
    recipes,
)

import gndgraph
from helpers import EXAMPLES, PATIENCE, ROOT, program, serving

PAGES = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]}
TEXTS = {page.name: text for page, text in PAGES.items() if has_examples(text) and page.stem != "recipes"} | recipes()
PROGRAMS = {"Oxigraph": ["oxigraph"], "Virtuoso": ["virtuoso-t", "isql-vt"]}
# `make test-lowest` takes the tests that have README in their names. Together, these use most of the dependencies.
AFTER_THE_README = {
    "Match a spreadsheet",
    "Explore a network in networkx",
    "Publish a register of your persons",
    "python.md",
}


def anchors(page):
    """As GitHub makes them."""
    return {
        re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall("(?m)^#+ (.*)", PAGES[page])
    }


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name != "README.md"))
        for name in TEXTS
        if name not in (GETTING, FETCHING, UPDATING, KEEPING)
    ],
    ids=lambda name: name + " after the README" * (name in AFTER_THE_README),
)
def test_examples_give_what_is_shown(name, tmp_path):
    for each in PROGRAMS.get(name, ()):
        program(each)
    with beside_the_examples(tmp_path):
        follow(TEXTS[name])


@pytest.mark.slow
def test_the_site_of_the_README_checks_a_draft_and_has_the_buttons_of_the_german_page():
    text = PAGES[DOCS / "kurzanleitung.md"]
    form = {"record": next(content for _, file, content in blocks(text) if file)}
    with serving(EXAMPLES, "--timeout", PATIENCE) as (_, address):
        page = httpx.post(f"{address}/check?lang=de", data=form, timeout=PATIENCE, trust_env=False).text
    assert "prefix-position" in page
    assert [button in page for button in re.findall("licken Sie auf „(.*?)“", text)] == [True, True]


def test_the_rule_reference_is_up_to_date():
    generated = subprocess.run([sys.executable, DOCS / "rule_reference.py"], capture_output=True, check=True)
    assert generated.stdout == (DOCS / "rule-reference.md").read_bytes(), "run `make docs`"


def test_links_lead_somewhere():
    links = [
        ((page.parent / (file or page.name)).resolve(), anchor)
        for page, text in PAGES.items()
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text)
    ]
    assert [target for target, _ in links if not target.exists()] == []
    assert [(target.name, anchor) for target, anchor in links if anchor and anchor not in anchors(target)] == []


def test_everything_public_is_in_the_manual():
    assert [name for name in gndgraph.__all__ if f"`{name}" not in PAGES[DOCS / "python.md"]] == []
