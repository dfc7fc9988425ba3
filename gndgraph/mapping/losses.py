"""This module finds the triples that are lost when a record is made from them."""

from dataclasses import replace

from gndgraph.formats.rdf import terms
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dcterms, foaf, gg, gndo, is_blank, is_literal, language_of, rdf, text_of, wdrs
from gndgraph.formats.rdf.triples import Triple
from gndgraph.formats.records.model import Record
from gndgraph.mapping.plain import in_gnd_notation, without_scheme
from gndgraph.mapping.record import describe
from gndgraph.messages import Message

_PREFIXES = {**terms.PREFIXES, "foaf": terms.FOAF, "rdfs": terms.RDFS, "skos": terms.SKOS}
_ON_NODES = {gndo.functionOrRoleAsLiteral: gg.remark, gndo.associatedDate: gg.period, gndo.preferredName: gg.label}
"""The catalogue layer has other properties in place of these properties of a blank node."""
_LIFE_DATES = (gndo.dateOfBirth, gndo.dateOfDeath, gndo.dateOfBirthAndDeath)
_WITHOUT_FACTS = (wdrs.describedby, gndo.hasRelationship, gg.individualIdentity, gg.identityDigest)
"""These properties only tie a record's triples together, or are derived from the others."""


def losses(description: Description, record: Record) -> list[str]:
    """Return the property of each triple of the description that mapping the record does not give again."""
    again = describe(replace(record, unmapped=[], notices=[]), description.iri, {}).triples.statements()
    preserved = set(map(_fact, again))
    preserved |= {(predicate, "") for predicate, _ in preserved}
    languages = {
        (predicate, text_of(value), language_of(value)[:2]) for _, predicate, value in again if is_literal(value)
    }
    lost = []
    for triple in description.triples.statements():
        subject, predicate, value = triple
        if predicate in _WITHOUT_FACTS or (is_blank(subject) and predicate == rdf.type):
            continue
        if _fact(triple) not in preserved:
            lost.append(_prefixed(predicate))
        elif (tag := language_of(value)[:2]) not in ("", "de") and (predicate, text_of(value), tag) not in languages:
            lost.append(Message("mapping.language-of", property=_prefixed(predicate)))
    return lost


def _fact(triple: Triple) -> tuple[str, str]:
    """Return a triple's predicate and value in a form that survives the round trip. A blank node has no value."""
    subject, predicate, value = triple
    if is_blank(value):
        return predicate, ""
    if predicate == foaf.page:
        predicate = gg.url
    elif is_blank(subject):
        predicate = _ON_NODES.get(predicate, predicate)
    text = text_of(value)
    if predicate in _LIFE_DATES:
        return predicate, " ".join(in_gnd_notation(text))
    return predicate, text[:19] if predicate == dcterms.modified else without_scheme(text)


def _prefixed(predicate: str) -> str:
    iri = text_of(predicate)
    names = (f"{prefix}:{iri.removeprefix(start)}" for prefix, start in _PREFIXES.items() if iri.startswith(start))
    return next(names, predicate)
