"""This module reads the links of a record as seen from its own end, whichever record states them."""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from gndgraph.formats.rdf.ontology import roles
from gndgraph.formats.rdf.terms import AGRELON, agrelon, gndo, is_blank, is_in_namespace
from gndgraph.identifiers import number_of
from gndgraph.store.index import Index

IDENTITY_LINKS = frozenset([gndo.pseudonym, gndo.realIdentity])
COLLECTIVE = "collective-pseudonym"

_GENERAL = (gndo.familialRelationship, gndo.acquaintanceshipOrFriendship, gndo.professionalRelationship)
_CONTACTS = (agrelon.hasTeacher, agrelon.hasStudent, agrelon.hasFriend, agrelon.hasColleague)


@dataclass(frozen=True, slots=True)
class Person:
    """This is a person or family. One who is only named in a link has neither `id` nor `iri`; a draft has no `id`."""

    id: str | None
    iri: str | None
    heading: str | None
    facts: Mapping[str, object] = field(default_factory=dict, compare=False, repr=False)
    """`network` gives `birth_year`, `death_year`, `gender` and `occupations`, as far as the record has them."""


class Relationship(NamedTuple):
    other: str
    """The other end is an IRI or a blank node."""
    person: Person
    role: str
    """The role says what the other end is to this record, such as its parent."""
    inverse: str
    remark: str
    inverse_remark: str


def person(index: Index, key: str, label: str = "") -> Person:
    """Return the person for an IRI or blank node. A blank node has no record, and takes `label` as its heading."""
    if is_blank(key):
        return Person(None, None, label or None)
    known = index.known(key)
    return Person(number_of(key), key, (known and known.heading) or _fullest_label(index, key))


@lru_cache(maxsize=4096)
def _fullest_label(index: Index, iri: str) -> str | None:
    labels = (link.label for stating, link in index.links(iri) if stating != iri)
    return min(filter(None, labels), key=lambda text: (-len(text), text), default=None)


def relationships(index: Index, key: str, properties: Container[str]) -> list[Relationship]:
    """Return one relationship for each other end and role, in an order that does not depend on the source."""
    found: defaultdict[str, dict[tuple[str, str], str]] = defaultdict(dict)
    remarks: defaultdict[tuple[str, bool], set[str]] = defaultdict(set)
    labels: dict[str, str] = {}
    links = [(stating, link) for stating, link in index.links(key) if link.property in properties]
    index.need(end for _, link in links for end in (link.subject, link.object))
    for stating, link in links:
        subject, target = (end if end == key else index.resolve(end) or end for end in (link.subject, link.object))
        if subject == target:
            continue
        role = roles()[link.property]
        other, pair = (target, role[:2]) if subject == key else (subject, (role.inverse, role.name))
        if link.property in IDENTITY_LINKS:
            pair = identity_role(index, other), identity_role(index, key)
        found[other][pair] = link.property
        remarks[other, stating == key].update([link.remark] if link.remark else ())
        labels.setdefault(other, link.label)

    result = []
    for other, kinds in found.items():
        who = person(index, other, labels[other])
        notes = ["; ".join(sorted(remarks[other, own])) for own in (True, False)]
        result += [
            Relationship(other, who, *pair, *notes) for pair, term in kinds.items() if not _is_implied(term, kinds)
        ]
    return sorted(result, key=lambda each: (each.person.heading or "", each.person.iri or "", each.role, each.remark))


def _is_implied(term: str, kinds: dict[tuple[str, str], str]) -> bool:
    """Return whether a general property only repeats a special one, as bezf does beside the remark Vater."""
    special = [each for each in kinds.values() if is_in_namespace(each, AGRELON)]
    return term in _GENERAL and any((each in _CONTACTS) == (term != gndo.familialRelationship) for each in special)


@lru_cache(maxsize=4096)  # it reads all links of a record, and each of their other ends asks
def identity_role(index: Index, key: str) -> str:
    """Return real-name, pseudonym or collective-pseudonym. Links outrank entity codes, which are often wrong."""
    # Real records give pip to the users of a pseudonym, and piz to a shared one.
    kind = known.kind if (known := index.known(key)) else "person"
    if kind == COLLECTIVE:
        return kind
    if users := _users(index, key):
        real = [is_blank(user) for user in users if _is_real_name(index, user)] if len(users) > 1 else []
        # Somebody who is only named may be the one who is linked.
        return COLLECTIVE if max(real.count(True), real.count(False)) > 1 else "pseudonym"
    return "real-name" if _is_real_name(index, key) else "pseudonym"


def _is_real_name(index: Index, key: str) -> bool:
    """Return whether an identity is nobody's pseudonym. One that is coded pip must be linked as a real name."""
    if _users(index, key):
        return False
    is_coded_as_pseudonym = (known := index.known(key)) and known.kind in ("pseudonym", COLLECTIVE)
    return not is_coded_as_pseudonym or any(link.property == gndo.realIdentity for _, link in index.links(key))


@lru_cache(maxsize=4096)
def _users(index: Index, key: str) -> frozenset[str]:
    """Return the identities that have this one as their pseudonym."""
    links = [link for _, link in index.links(key) if link.property in IDENTITY_LINKS]
    ends = {link.object if link.property == gndo.realIdentity else link.subject for link in links}
    index.need(ends)
    return frozenset(index.resolve(end) or end for end in ends) - {key}
