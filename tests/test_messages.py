"""The catalogue has each message that the code names, in both languages, and no other."""

import ast
import pickle
import re

import pytest

from gndgraph import UsageError
from gndgraph.errors import one_of
from gndgraph.messages import CATALOGUE, LANGUAGES, located, placeholders, topic, translated
from helpers import ROOT

PACKAGE = ROOT / "gndgraph"
ENTRIES = {f"{file.stem}.{key}": entry for file in CATALOGUE.glob("*.toml") for key, entry in topic(file.stem).items()}


@pytest.fixture(scope="module")
def texts():
    return {file: file.read_text(encoding="utf-8") for file in PACKAGE.rglob("*") if file.suffix in (".py", ".html")}


@pytest.fixture(scope="module")
def calls(texts):
    trees = {file: ast.parse(text) for file, text in texts.items() if file.suffix == ".py"}
    return [(file, node) for file, tree in trees.items() for node in ast.walk(tree) if isinstance(node, ast.Call)]


def name_of(call):
    return getattr(call.func, "id", getattr(call.func, "attr", ""))


def arguments_of(entry):
    return placeholders(
        "".join(each.get(language, "") for each in (entry, entry.get("advice", {})) for language in LANGUAGES)
    )


def test_each_message_has_both_languages():
    wordings = [(id, each) for id, entry in ENTRIES.items() for each in (entry, entry.get("advice")) if each]
    assert [id for id, each in wordings if each.keys() - {"advice"} != set(LANGUAGES)] == []


def test_each_call_names_a_message_and_gives_its_arguments(calls):
    wrong = []
    for file, call in calls:
        if name_of(call) in ("Message", "wording", "say") and call.args and isinstance(call.args[0], ast.Constant):
            entry, given = ENTRIES.get(call.args[0].value), {keyword.arg for keyword in call.keywords}
            if not entry or (None not in given and arguments_of(entry) - given):
                wrong.append(f"{file.name}:{call.lineno}")
    assert wrong == []


def test_each_message_of_a_template_exists(texts):
    named = {id for text in texts.values() for id in re.findall(r"""say\(["']([\w.-]+)["'][,)]""", text)}
    assert named - ENTRIES.keys() == set()


def test_no_message_is_left_over(texts):
    """An id is either written whole, or completed at run time after a `-`, as in `f"site.role-{role}"`."""
    written = {id for text in texts.values() for id in re.findall(r"""["'](\w+\.[\w-]+)""", text)}
    starts = ("columns.", *(id for id in written if id.endswith("-")))  # headings are found by their column's key
    assert [id for id in ENTRIES if id not in written and not id.startswith(starts)] == []


def test_an_error_is_translated_after_its_way_through_another_process():
    with pytest.raises(UsageError) as raised:
        one_of("Tag", "100a", ["100", "100b", "548"])
    error = pickle.loads(pickle.dumps(UsageError(located("a.txt:3", raised.value))))
    assert str(error) == "a.txt:3: there is no Tag '100a'. Did you mean 100 or 100b?"
    assert translated(error, "de") == "a.txt:3: Tag '100a' gibt es nicht. Meinten Sie 100 oder 100b?"


def test_input_that_equals_a_message_is_not_translated():
    assert translated(located("x", "damaged record"), "de") == "x: damaged record"
