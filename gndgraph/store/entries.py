"""This module makes a record's entry for the index. Workers do that, so that the one writer has little to do."""

from functools import cache
from hashlib import blake2b
from typing import Any, NamedTuple

from gndgraph.formats.rdf.description import Description, Status
from gndgraph.formats.rdf.terms import dnbt, gg, gndo, is_blank, is_literal, literal, owl, rdf, text_of
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.mapping.reverse import name_at
from gndgraph.mapping.search_words import name_words, words
from gndgraph.store.packing import as_row, unpack
from gndgraph.views.access_points import Names, authorized

# On plain triples these may as well lead to a subject or a corporate body.
_NOT_ONLY_TO_PERSONS = (gndo.relatedTerm, gndo.topic)
_OF_LINKS = frozenset([
    gg.relation, gg.field, gg.target, gg.label, gg.targetDates, gg.remark, gndo.hasRelationship,
    gndo.functionOrRoleAsLiteral, gndo.preferredName,
])  # fmt: skip
_FIELD_500 = literal("500")
_KINDS = {gndo.Family: "family", gndo.CollectivePseudonym: "collective-pseudonym", gndo.Pseudonym: "pseudonym"}


class StatedLink(NamedTuple):
    """A link's `subject` and `object` are IRIs, or blank nodes for somebody who is only named."""

    subject: str
    property: str
    object: str
    label: str
    """The label names the end of the link that is not the record which states it."""
    remark: str


class IndexEntry(NamedTuple):
    iri: str
    status: Status
    modified: str
    row: tuple[Any, ...]
    """The row has the values of `RECORD_COLUMNS`."""
    is_catalogued: bool
    heading: str | None
    kind: str
    is_basic_heading: bool
    is_split: bool
    is_undifferentiated: bool
    links: list[StatedLink]
    redirects: list[tuple[str, str]]
    """Each retired IRI comes with its successor."""
    successors: tuple[str, ...]
    """The record is redirected to this IRI, or split into these."""
    names: list[tuple[int, str, str, str]]
    """Each name has its rank, its kind, its access point and its words."""

    def has_triples(self, packed: bytes) -> bool:
        """Return whether the packed triples are this entry's, even if another version of zlib packed them."""
        return packed == self.row[1] or unpack(packed) == unpack(self.row[1])


def entry_of(description: Description, names: Names, *, is_whole: bool = True) -> IndexEntry:
    """Return a record's entry. Unless it `is_whole`, it serves only networks, and has neither triples nor names."""
    iri, triples = description.iri, description.triples
    kind = next((kind for name, kind in _KINDS.items() if triples.has(rdf.type, name)), "person")
    redirects = redirects_of(description)
    marks = is_split, _ = marks_of(description)
    successors = description.split_into if is_split else tuple(new for old, new in redirects if old == iri)
    row = as_row(description) if is_whole else (iri, b"", description.status, description.modified, *[None] * 3, "")
    links = _links(description) if triples.has(gg.field, _FIELD_500) or triples.may_have_any(PERSON_LINKS) else []
    name_rows = [_name_row(iri, kind, heading, len(names)) for kind, heading in names] if is_whole else []
    about = description.has_catalogue_layer, authorized(names), kind, triples.has(gg.basicHeading), *marks
    return IndexEntry(
        iri, description.status, description.modified, row, *about, links, redirects, successors, name_rows
    )


def redirects_of(description: Description) -> list[tuple[str, str]]:
    """Return each retired IRI that a record names, with its successor. A redirect names its own IRI."""
    iri, triples = description.iri, description.triples
    redirects = [(old, iri) for old in triples.texts(dnbt.deprecatedUri) if old != iri]
    if description.status == "redirect" and not description.is_split:
        nodes, subject = Nodes(triples), description.subject
        successors = nodes.texts(subject, dnbt.canonicalUri) or nodes.texts(subject, owl.sameAs)
        redirects += [(iri, successor) for successor in successors[:1]]
    return redirects


def marks_of(description: Description) -> tuple[bool, bool]:
    """Return whether a record is split, and whether it is an undifferentiated name (Tn)."""
    names = description.triples.subjects(rdf.type, gndo.UndifferentiatedPerson)
    return description.is_split, description.subject in names


def _name_row(iri: str, kind: str, heading: str, names: int) -> tuple[int, str, str, str]:
    """Return the row of a name. Searches go by its rank, so they find the best of thousands without reading them all.

    First come short names, then authorized ones, then those of records with many names, as famous people have.
    """
    found = words(heading)
    order = min(len(name_words(found)), 15) << 4 | (kind == "variant") << 3 | 7 - min(names.bit_length() - 1, 7)
    unique = int.from_bytes(blake2b(f"{iri} {kind} {heading}".encode(), digest_size=7).digest()) >> 1
    return order << 55 | unique, kind, heading, " ".join(found)


def _links(description: Description) -> list[StatedLink]:
    triples, record = description.triples, description.subject
    has_catalogue_layer = description.has_catalogue_layer
    nodes = Nodes(triples.only(_OF_LINKS))
    fields = [node for node in nodes.all(record, gg.relation) if nodes.one(node, gg.field) == _FIELD_500]
    labels: dict[str, str] = {}
    remarks: dict[str, list[str]] = {}
    for node in fields:
        target = nodes.one(node, gg.target) or ""
        labels[target] = ", ".join(filter(None, (nodes.text(node, gg.label), nodes.text(node, gg.targetDates))))
        remarks.setdefault(target, []).extend(nodes.texts(node, gg.remark))
    linking, relations = triples.with_predicates(PERSON_LINKS), set(nodes.all(record, gndo.hasRelationship))
    for node, _, target in linking:
        if node in relations:
            remarks.setdefault(target, []).extend(nodes.texts(node, gndo.functionOrRoleAsLiteral))

    all_nodes = cache(lambda: Nodes(triples))

    def name_of(node: str) -> str:
        name = labels.get(node) or nodes.text(node, gndo.preferredName)
        return name or (name_at(all_nodes(), node).label if is_blank(node) else "")

    stated = []
    for subject, predicate, value in linking:
        other = value if subject == record else subject
        if record in (subject, value) and not is_literal(value):
            is_500 = other in labels if has_catalogue_layer else predicate not in _NOT_ONLY_TO_PERSONS
            if is_500:
                stated.append((subject, predicate, value, other))
    # A 500 with no known code has no property, but is a link all the same.
    uncoded = labels.keys() - {other for *_, other in stated} - {""}
    stated += [(record, gndo.relatedPerson, target, target) for target in sorted(uncoded)]
    remark_on = {target: "; ".join(sorted(set(texts))) for target, texts in remarks.items()}
    return [
        StatedLink(text_of(subject), predicate, text_of(value), name_of(other), remark_on.get(other, ""))
        for subject, predicate, value, other in stated
    ]
