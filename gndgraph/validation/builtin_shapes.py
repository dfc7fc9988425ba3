"""This module reads the files in `shapes/`, whose patterns and queries may name the words of a vocabulary."""

from functools import cache

from pyoxigraph import Literal

from gndgraph.formats.rdf.terms import gg, sh, text_of
from gndgraph.formats.vocabularies import with_word_lists
from gndgraph.runtime.resources import SHAPES
from gndgraph.shacl.shapes_graph import ShapesFile, ShapesGraph

WITH_WORDS = {gg.wordPattern: sh.pattern, gg.wordSelect: sh.select}
"""Each property that names kinds of words becomes this property of SHACL once the words are filled in."""


@cache
def builtin_files() -> tuple[ShapesFile, ...]:
    """Return all files but word-patterns.ttl, which is a copy of the vocabularies for other engines."""
    paths = sorted(path for path in SHAPES.glob("*.ttl") if path.stem != "word-patterns")
    return tuple(ShapesFile(path.name, path.read_bytes(), is_trusted=True) for path in paths)


class ShapesWithWords(ShapesGraph):
    def add(self, subject: str, predicate: str, value: str) -> None:
        super().add(subject, predicate, value)
        if predicate in WITH_WORDS:
            self.properties[subject][WITH_WORDS[predicate]] = [str(Literal(with_word_lists(text_of(value))))]
