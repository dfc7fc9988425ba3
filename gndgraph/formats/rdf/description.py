"""A description is the triples that one record states, and where they came from. Every source is read into these."""

import re
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import Literal

from gndgraph.formats.rdf.terms import gg
from gndgraph.formats.rdf.triples import Triple, Triples, join
from gndgraph.formats.records.model import SPLIT_CODES

BLANK = "_:\0"
"""A blank node starts like this until `with_labels` gives its label the record's own prefix."""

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
    """The keys are `#` and a number for a blank node, and the PICA3 number for any other field."""
    notation: str = ""
    """The record's notation lets a finding name fields as the input does."""

    @property
    def subject(self) -> str:
        """The subject of the record's own triples is its IRI, as a term."""
        return f"<{self.iri}>"

    @property
    def has_catalogue_layer(self) -> bool:
        return self.triples.has(gg.recordType)

    @property
    def is_split(self) -> bool:
        """Return whether the record was divided, whatever its status. Older stores have only its 010 and 689."""
        triples = self.triples
        has_689 = triples.has(gg.successor) and triples.has(gg.field, '"689"')
        return has_689 or triples.has(gg.split) or any(code in SPLIT_CODES for code in triples.texts(gg.changeCode))

    @property
    def split_into(self) -> tuple[str, ...]:
        """Return the IRIs of the records that this one was divided into, as far as it names them."""
        if not self.is_split:
            return ()
        successors = self.triples.values(gg.successor)
        linked = [target for node, _, target in self.triples.with_predicate(gg.target) if node in successors]
        return tuple(dict.fromkeys(each[1:-1] for each in self.triples.values(gg.splitInto) + linked if each[0] == "<"))

    @property
    def label_prefix(self) -> str | None:
        """Return the prefix that the labels of this record's blank nodes have, and those of no other record."""
        node = _OWN_NODE.search(self.triples)
        return node[1] if node else None

    @property
    def last_node(self) -> int:
        """Return the highest number among the record's blank nodes."""
        prefix = self.label_prefix
        return max(map(int, re.findall(rf"_:{re.escape(prefix)}([0-9]+)", self.triples)), default=0) if prefix else 0

    def extended(self, triples: list[Triple]) -> "Description":
        """Return a copy with further triples, whose new blank nodes are `BLANK` and a number after `last_node`."""
        text, prefix = self.triples + join(triples), self.label_prefix
        return replace(self, triples=with_labels(text.replace(f"_:{prefix}", BLANK) if prefix else text))

    def line_of_node(self, label: str) -> int | None:
        return self.lines.get("#" + label[_PREFIX_LENGTH:])


def with_labels(triples: str) -> Triples:
    """Label blank nodes by a hash of the whole record, which is the same in every run and unique in any dump."""
    # The first letter makes the label an XML name too; being hexadecimal lets Oxigraph keep it as a number.
    return Triples(triples.replace("\0", "b" + blake2b(triples.encode(), digest_size=10).hexdigest()[1:]))


def prefix_of_label(label: str) -> str:
    return label[:_PREFIX_LENGTH]
