"""This module finds pseudonym clusters, each of which has all identities of one individual."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from gndgraph.formats.rdf.terms import is_blank
from gndgraph.networks.links import COLLECTIVE, IDENTITY_LINKS, identity_role, person
from gndgraph.store.index import Index

_ROLES = ("real-name", "pseudonym", COLLECTIVE)


@dataclass(frozen=True, slots=True)
class Member:
    """A member is one identity in a cluster. Its `role` is real-name, pseudonym or collective-pseudonym."""

    id: str | None
    iri: str | None
    heading: str | None
    role: str
    facts: Mapping[str, object] = field(default_factory=dict, compare=False, repr=False)
    """The facts are those of a `Person`."""


@dataclass(frozen=True, slots=True)
class Cluster:
    """A cluster has an individual's identities. `basic_heading` is a member's IRI if exactly one is marked so."""

    members: tuple[Member, ...]
    basic_heading: str | None
    links: tuple[tuple[int, int], ...] = field(default=(), compare=False, repr=False)
    """Each link that a record states is a pair of positions in `members`."""


def all_clusters(index: Index) -> Iterator[Cluster]:
    seen: set[str] = set()
    for iri in index.linking(IDENTITY_LINKS):
        yield from (cluster for cluster in _clusters_with(index, iri, seen) if len(cluster.members) > 1)


def clusters_of(index: Index, iri: str) -> Iterator[Cluster]:
    """Yield the cluster of a record. For a collective pseudonym, yield the cluster of each who used it."""
    return _clusters_with(index, iri, set())


def _clusters_with(index: Index, iri: str, seen: set[str]) -> Iterator[Cluster]:
    users = [key for key in _linked(index, iri) if not _is_shared(index, key)] if _is_shared(index, iri) else []
    for start in sorted(users, key=lambda key: (is_blank(key), key)) or [iri]:
        if start not in seen:
            yield _cluster(index, start, seen)


def _cluster(index: Index, start: str, seen: set[str]) -> Cluster:
    labels, individual, pairs = {start: ""}, [start], []
    for key in individual:
        seen.add(key)
        for other, label in _linked(index, key).items():
            pairs.append((key, other))
            if other not in labels:
                labels[other] = label
                individual += [other] * (not _is_shared(index, other))
    if is_blank(start):
        labels[start] = index.links(start)[0][1].label
    members = {}
    for key, label in labels.items():
        who = person(index, key, label)
        members[key] = Member(who.id, who.iri, who.heading, identity_role(index, key))
    known = ((key, index.known(key)) for key in individual)
    basic = [key for key, record in known if record and record.is_basic_heading and not _is_shared(index, key)]
    order = {key: (_ROLES.index(each.role), each.heading or "", each.iri or "") for key, each in members.items()}
    places = {key: place for place, key in enumerate(sorted(order, key=order.__getitem__))}
    links = sorted({(min(places[a], places[b]), max(places[a], places[b])) for a, b in pairs})
    return Cluster(tuple(members[key] for key in places), basic[0] if len(basic) == 1 else None, tuple(links))


def _linked(index: Index, key: str) -> dict[str, str]:
    """Return the identities that are linked with this one, each with the name that the link gives."""
    links = [link for _, link in index.links(key) if link.property in IDENTITY_LINKS]
    index.need(end for link in links for end in (link.subject, link.object))
    ends = ((end, link.label) for link in links for end in (link.subject, link.object) if end != key)
    return {other: label for end, label in ends if (other := index.resolve(end) or end) != key}


def _is_shared(index: Index, key: str) -> bool:
    return identity_role(index, key) == COLLECTIVE
