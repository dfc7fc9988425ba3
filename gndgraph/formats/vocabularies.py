"""This module reads `ontology/words-*.ttl`: titles, ranks, kinship terms, prefixes, designations and codes."""

import json
import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeVar

import pyoxigraph

from gndgraph.errors import InputError, did_you_mean
from gndgraph.formats.rdf.terms import local_name
from gndgraph.messages import Message
from gndgraph.runtime.cache import cached
from gndgraph.runtime.resources import ONTOLOGY

T = TypeVar("T")

_FORMS = ("word", "masculine", "feminine", "abbreviation")
_KINDS = re.compile(r"\{([A-Z]\w+)(?:@(!?)([a-z]+))?(?:/([a-z]+))?(?:-([A-Z]\w+))?\}")
_SPECIAL = re.compile(r"[.$*+?(){}|]")


class Word(NamedTuple):
    """A word is one form of a term in a vocabulary."""

    text: str
    language: str
    form: str
    """The form is one of word, masculine, feminine and abbreviation."""
    means: str
    """This is the German term or the code to use in the word's place, or the IRI of a property, or empty."""

    @property
    def pattern(self) -> str:
        """Return a regular expression for the word. It has no backslash, so it can stand in a query's string."""
        if self.form == "abbreviation":
            return "[.]? ?".join(self.text.removesuffix(".").split(".")) + "[.]?"
        return _SPECIAL.sub(lambda match: f"[{match[0]}]", self.text)


def _files() -> list[Path]:
    return sorted(ONTOLOGY.glob("words-*.ttl"))


def word_sources() -> list[bytes]:
    """Return the content of all files that decide the words, for the key of a cache."""
    return [path.read_bytes() for path in (Path(__file__), *_files())]


@cache
def _by_kind() -> dict[str, str]:
    """Return the words of each kind as JSON, so that a run unpacks only the kinds that it needs."""
    return cached("words", word_sources(), lambda: {kind: json.dumps(some) for kind, some in _parsed().items()})


def _parsed() -> dict[str, list[Word]]:
    nodes: defaultdict[object, defaultdict[str, list[pyoxigraph.Literal]]] = defaultdict(lambda: defaultdict(list))
    name_of = cache(local_name)
    for path in _files():
        try:
            for subject, predicate, value, _ in pyoxigraph.parse(path.read_bytes(), pyoxigraph.RdfFormat.TURTLE):
                nodes[subject][name_of(predicate.value)].append(value)
        except SyntaxError as error:
            message = Message("mapping.invalid-vocabulary", file=path, line=error.lineno, reason=error.msg)
            raise InputError(message) from None

    broader = {
        name_of(node.value): [name_of(kind.value) for kind in properties["broader"]]
        for node, properties in nodes.items()
        if isinstance(node, pyoxigraph.NamedNode)
    }
    found: dict[str, list[Word]] = {kind: [] for kind in broader}
    for properties in nodes.values():
        means = properties["means"][0].value if "means" in properties else ""
        forms = [
            Word(each.value, each.language or "", key, means)
            for key in properties
            if key in _FORMS
            for each in properties[key]
        ]
        kinds = [name_of(kind.value) for kind in properties["type"]] if forms else []
        for kind in kinds:
            _known(kind, found).extend(forms)
            kinds += [other for other in broader[kind] if other not in kinds]
    return found


def _known(kind: str, by_kind: dict[str, T]) -> T:
    if kind not in by_kind:
        raise InputError(Message("mapping.no-such-kind", kind=kind, hint=did_you_mean(kind, sorted(by_kind))))
    return by_kind[kind]


@cache
def words(kind: str) -> list[Word]:
    """Return all forms of the terms of a kind and of its narrower kinds, in the order of the files."""
    return list(map(Word._make, json.loads(_known(kind, _by_kind()))))


def with_word_lists(pattern: str) -> str:
    """Return the pattern with each `{Kind}` replaced by a group that matches any word of that kind.

    `{Kind@de}` takes those of one language, `{Kind@!de}` those of all others, and `{Kind/feminine}` one form.
    `{Kind-Other}` leaves out the words of another kind.
    """
    return _KINDS.sub(lambda match: _group(*match.groups(""), match[0]), pattern)


@cache
def _group(kind: str, is_other: str, language: str, form: str, other: str, written: str) -> str:
    left_out = {word.text for word in words(other)} if other else ()
    chosen = [
        word.pattern
        for word in words(kind)
        if not language or (word.language == language) != bool(is_other)
        if form in ("", word.form) and word.text not in left_out
    ]
    if not chosen:
        raise InputError(Message("mapping.no-such-word", placeholder=written))
    return f"({'|'.join(dict.fromkeys(chosen))})"
