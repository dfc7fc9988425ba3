"""The triples that one record states, with the place they came from. Every source is read into these."""

import re
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import Literal

from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.rdf.triples import Triple, Triples, join

BLANK = "_:\0"
"""Starts the label of a blank node until `with_labels` gives it the record's own prefix."""

_PREFIX_LENGTH = 20
_OWN_NODE = re.compile(rf"_:(?<![^\n ]_:)(\w{{{_PREFIX_LENGTH}}})[0-9]++ (?:\.\n|<)")

Status = Literal["live", "redirect", "deleted"]


@dataclass(slots=True)
class Description:
    iri: str
    triples: Triples
    status: Status = "live"
    modified: str = ""
    file: str | None = None
    line: int | None = None
    lines: dict[str, int] = field(default_factory=dict)
    """The line of each blank node, by `#` and its number, and of other fields, by their PICA3 number."""
    notation: str = ""
    """That of its record, so that a finding can name fields as the input does."""

    @property
    def subject(self) -> str:
        """The subject of the record's own triples is its IRI, as a term."""
        return f"<{self.iri}>"

    @property
    def has_catalogue_layer(self) -> bool:
        return self.triples.has(gg.recordType)

    @property
    def label_prefix(self) -> str | None:
        """What the labels of this record's blank nodes start with, and those of no other."""
        node = _OWN_NODE.search(self.triples)
        return node[1] if node else None

    @property
    def last_node(self) -> int:
        """The highest number among its blank nodes."""
        prefix = self.label_prefix
        return max(map(int, re.findall(rf"_:{re.escape(prefix)}([0-9]+)", self.triples)), default=0) if prefix else 0

    def extended(self, triples: list[Triple]) -> "Description":
        """With further triples, whose new blank nodes are `BLANK` and a number after `last_node`."""
        text, prefix = self.triples + join(triples), self.label_prefix
        return replace(self, triples=with_labels(text.replace(f"_:{prefix}", BLANK) if prefix else text))

    def line_of_node(self, label: str) -> int | None:
        return self.lines.get("#" + label[_PREFIX_LENGTH:])


def with_labels(triples: str) -> Triples:
    """Labels blank nodes by a hash of the whole record: the same in every run, and unique in any merged dump."""
    # The first letter makes the label an XML name too; being hexadecimal lets Oxigraph keep it as a number.
    return Triples(triples.replace("\0", "b" + blake2b(triples.encode(), digest_size=10).hexdigest()[1:]))


def prefix_of_label(label: str) -> str:
    return label[:_PREFIX_LENGTH]
