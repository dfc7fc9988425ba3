"""In any source, the name of a link stands as `gg:label` on a `gg:relation` node with the link's target."""

from collections.abc import Iterator, Mapping
from itertools import count

from gndgraph.formats.rdf.description import BLANK, Description
from gndgraph.formats.rdf.terms import agrelon, gg, gndo, iri_term, is_iri, literal, text_of
from gndgraph.formats.rdf.triples import Triple, Triples
from gndgraph.formats.records.fields import TARGET_TYPES
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import GND, number_of
from gndgraph.mapping.codes import RELATION_PROPERTIES
from gndgraph.mapping.kinship import CONTACT_PROPERTIES, KIN_PROPERTIES
from gndgraph.mapping.links import Answers, DirectoryEntry, label_key

# Where several codes share a property, the first in the table stands for all; beru is the cautious occupation.
FIELDS = {
    predicate: (field, "beru" if code == "berc" else code)
    for (field, code), properties in reversed(RELATION_PROPERTIES.items())
    for predicate in properties
    if predicate
} | {gndo.relatedFamily: ("500", "rela"), gndo.topic: ("550", "them"), gndo.relatedTerm: ("550", "vbal")}
"""Each property of a link stands for this field and relation code."""

ROLES = {agrelon[name]: "bezf" for name in KIN_PROPERTIES} | {agrelon[name]: "beza" for name in CONTACT_PROPERTIES}
"""A link that has only a property of AgRelOn is a 500 with this code."""

_LINKING = frozenset([*FIELDS, *ROLES])


def link_names(triples: Triples) -> dict[str, str]:
    """Return the name that a record gives each IRI that it links to."""
    labels = {node: label for node, _, label in triples.with_predicate(gg.label)}
    targets = triples.with_predicate(gg.target) if labels else ()
    return {text_of(iri): text_of(labels[node]) for node, _, iri in targets if is_iri(iri) and node in labels}


def unnamed_targets(item: Record | Description) -> set[str]:
    """Return the GND numbers that a record links to without giving a name."""
    if isinstance(item, Record):
        return {each.number for each in item.relations if each.number and not each.label}
    if item.has_catalogue_layer:
        targets = {target for _, target in _nameless_nodes(item.triples)}
    else:
        targets = {target for _, target in _plain_links(item.triples)} - set(item.triples.values(gg.target))
    return {number for target in targets if (number := number_of(text_of(target)))}


def with_names(description: Description, answers: Answers) -> Description:
    """Return the description with the names that the rest of the input has for its links."""
    found = (entry for number in unnamed_targets(description) for entry in answers.get(label_key(number), ()))
    if not (known := {iri_term(entry.iri): entry for entry in found}):
        return description
    if description.has_catalogue_layer:
        nodes = _nameless_nodes(description.triples)
        return description.extended([(node, gg.label, literal(known[to].label)) for node, to in nodes if to in known])
    labels = (f"{BLANK}{number}" for number in count(description.last_node + 1))
    return description.extended(relation_nodes(description.subject, description.triples, known, labels))


def relation_nodes(
    record: str, plain: Triples, known: Mapping[str, DirectoryEntry], labels: Iterator[str]
) -> list[Triple]:
    """Return a relation node for each plain link whose target is known. `labels` yields new blank nodes."""
    links = sorted((target, predicate) for predicate, target in _plain_links(plain) if target in known)
    kinds = dict.fromkeys((target, *FIELDS[predicate]) for target, predicate in links if predicate in FIELDS)
    general = {target for target, *_ in kinds}
    kinds |= dict.fromkeys((target, "500", ROLES[predicate]) for target, predicate in links if target not in general)
    triples: list[Triple] = []
    for (target, usual, code), node in zip(kinds, labels, strict=False):
        entry = known[target]
        field = entry.field if (entry.field, code) in RELATION_PROPERTIES else usual
        triples += [(record, gg.relation, node), (node, gg.field, literal(field)), (node, gg.code, literal(code))]
        triples += [(node, gg.target, target), (node, gg.label, literal(entry.label))]
        if entry.field not in ("", "500", field):  # such as a place as an occupation
            triples += [(record, gg.irregularity, node := next(labels)), (node, gg.field, literal(field))]
            triples.append((node, gg.otherTargetType, literal(TARGET_TYPES[entry.field])))
    return triples


def _plain_links(triples: Triples) -> list[tuple[str, str]]:
    return [link for link in triples.links_into(GND) if link[0] in _LINKING]


def _nameless_nodes(triples: Triples) -> list[tuple[str, str]]:
    """Return each relation node that leads to an IRI and has no label, with that IRI."""
    targets = {node: target for node, _, target in triples.with_predicate(gg.target) if is_iri(target)}
    for node, _, _ in triples.with_predicate(gg.label) if targets else ():
        targets.pop(node, None)
    return [(node, targets[node]) for node in triples.values(gg.relation) if node in targets] if targets else []
