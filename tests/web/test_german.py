"""What readers say about damaged input is German on a German page."""

import ast
import json
import re

import pytest

from gndgraph.api.pasted_records import PASTED, Draft
from gndgraph.reports.messages import CATALOGUE, worded
from helpers import ROOT

PACKAGE = ROOT / "gndgraph"
READERS = (
    "records",
    "syntax",
    "sources",
    "rdf",
    "mapping",
    "limits.py",
    "batches/reading.py",
    "batches/apart.py",
    "web/http.py",
)
NOT_FOR_PASTED_TEXT = ("tables.py", "words.py", "links.py", "pica3_writer.py", "marc_writer.py")
NO_MESSAGES = {"basic heading", "the statements after these have other prefixes"}
PROSE = re.compile(r"\b[a-z]+[,:;]? [A-Za-z]{2}|[A-Za-z]{2},? [a-z]{2}|[a-z]{2} \{\} [a-z]{2}|ill-formed")
CODE = re.compile(r"^\s*(SELECT|CREATE|INSERT|PREFIX|import|<)|\^|\\[ds]|\(\?:")
GERMAN = json.loads(CATALOGUE.read_bytes())


def wordings_in(source):
    """Each string with a few words in a row, with {} for what varies, and without the place at its start."""
    nodes = list(ast.walk(ast.parse(source)))
    comments = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    parts = {id(part) for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in nodes:
        if id(node) not in comments | parts:
            pieces = node.values if isinstance(node, ast.JoinedStr) else [node]
            text = "".join(each.value if isinstance(getattr(each, "value", 0), str) else "{}" for each in pieces)
            if PROSE.search(text) and not CODE.search(text):
                yield re.sub(r"^((\{\}:)+ )?(\{\}(?=\w))?", "", text)


@pytest.fixture(scope="module")
def wordings():
    files = [file for name in READERS for file in ([PACKAGE / name] if "." in name else (PACKAGE / name).rglob("*.py"))]
    sources = (file.read_text(encoding="utf-8") for file in files if file.name not in NOT_FOR_PASTED_TEXT)
    return {wording for source in sources for wording in wordings_in(source)} - NO_MESSAGES


def test_every_wording_of_a_reader_has_its_german(wordings):
    missing = sorted(each for each in wordings if not any(each in english for english in GERMAN))
    assert missing == [], f"add these to {CATALOGUE.name}, or to NO_MESSAGES if no user sees them"


def test_no_german_is_left_over(wordings):
    assert [english for english in GERMAN if not any(each.rstrip("{}") in english for each in wordings)] == []


def test_a_new_message_would_be_noticed():
    source = (
        'def read():\n    """Reads a file."""\n    raise InputError(f"{name}:{line}: field {tag!r} is upside down")'
    )
    assert list(wordings_in(source)) == ["field {} is upside down"]


@pytest.mark.parametrize("english", GERMAN)
def test_each_wording_is_recognised_and_keeps_its_values(english):
    values = [f"<{number}>" for number in range(english.count("{}"))]
    said = worded(english.format(*values), "de")
    assert GERMAN[english].format(*values).startswith(said.text)
    assert all(value in said.text for value in values) or said.original


@pytest.mark.parametrize(
    ("text", "german"),
    [
        ("100 A, B\n54 x$4datl", "'54 x$4datl' ist kein Feld: Ein Feld hat drei Ziffern, ein Leerzeichen und"),
        ("100 A, B\n500 !118540238$4bezf", "fehlt das schließende !"),
        ("100 A, B\n670 Homepage$uwww.example", "Die Homepage 'www.example' ist keine gültige URL"),
        ('<record xmlns="http://www.loc.gov/MARC21/slim"><leader></record>', "Das XML ist nicht wohlgeformt"),
        ('{"head": {}}', "Dies ist das Ergebnis einer SPARQL-SELECT-Abfrage; verwenden Sie CONSTRUCT"),
        ("@prefix a: <urn:a> .\na:b a:c ;; 5 .", "ist fehlerhaft"),
        ("100 A, B\n123 x", "ist unbekannt und wird ausgelassen"),
    ],
)
def test_damage_is_told_in_german(text, german):
    result = Draft(text, "rda", "de").checked()
    messages = [re.sub(rf"^{PASTED}(:\d+)?: ", "", result.error or ""), *(each.message for each in result.notices)]
    assert any(german in worded(message, "de").text for message in messages), messages


def test_quoted_input_is_not_translated_and_options_are_not_advised():
    assert worded("'the record has no fields' is no PICA+ tag", "de").text.startswith("'the record has no fields' ist")
    assert worded("the text is not valid UTF-8; use --encoding", "en").text == "the text is not valid UTF-8"
