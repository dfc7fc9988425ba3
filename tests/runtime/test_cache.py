"""The cache of parsed shapes and vocabularies."""

import os

import pytest

from gndgraph.formats import vocabularies
from gndgraph.runtime.cache import cached
from gndgraph.validation.rulebook import Rulebook, ShapesWithWords, builtin_files


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "gndgraph"


def test_a_value_is_made_again_only_for_other_content(folder):
    assert cached("x", [b"a"], lambda: ["first"]) == cached("x", [b"a"], lambda: ["second"]) == ["first"]
    assert cached("x", [b"b"], lambda: ["third"]) == ["third"]


def test_a_damaged_entry_is_replaced(folder):
    cached("x", [b"a"], lambda: ["first"])
    next(folder.iterdir()).write_bytes(b'["fi\xff')
    assert cached("x", [b"a"], lambda: ["second"]) == cached("x", [b"a"], list) == ["second"]


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="Windows has no such permissions")
def test_a_folder_that_others_can_write_to_is_not_read(folder):
    cached("x", [b"a"], lambda: ["first"])
    folder.chmod(0o777)
    assert cached("x", [b"a"], lambda: ["second"]) == ["second"]


def test_a_cache_that_cannot_be_made_is_no_error(folder):
    folder.write_text("a file")
    assert cached("x", [b"a"], lambda: ["first"]) == ["first"]


def test_old_entries_go(folder):
    for number in range(20):
        cached("x", [bytes(number)], list)
    assert len(list(folder.iterdir())) == 8


def test_cached_shapes_and_words_are_the_parsed_ones(folder):
    parsed, _, again = ShapesWithWords(builtin_files()), Rulebook(()), Rulebook(()).shapes
    assert list(again.triples()) == list(parsed.triples())
    assert again.file_of == parsed.file_of
    assert all(vocabularies.words(kind) == some for kind, some in vocabularies._parsed().items())
