"""What is kept of a batch for the rules that span records."""

import pickle
import zlib
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace

from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.rdf.description import Description
from gndgraph.rdf.terms import dnbt, gg, gndo
from gndgraph.rdf.triples import Triples

_TWINS = (gg.identityDigest, gndo.preferredNameForTheFamily)


@dataclass
class Remainder:
    """Positions count from the start of the batch."""

    records: list[tuple[int, str, str]]
    """Position, IRI and last change."""
    links: list[tuple[int, str]]
    """The persons and families that a record links to."""
    retired: list[tuple[int, str]]
    """The IRIs that a record has taken over."""
    twins: list[tuple[int, str]]
    """What a record shares with those that it cannot be told from."""
    packed: bytes


def remainder_of(
    descriptions: list[Description], headings: Iterable[str | None], predicates: Container[str] | None
) -> Remainder:
    remainder = Remainder([], [], [], [], b"")
    reduced = []
    for position, (each, heading) in enumerate(zip(descriptions, headings, strict=True)):
        triples = each.triples if predicates is None else each.triples.only(predicates)
        remainder.records.append((position, each.iri, each.modified))
        remainder.links += [(position, target) for target in _links(each, triples)]
        remainder.retired += [(position, iri) for iri in triples.texts(dnbt.deprecatedUri)]
        remainder.twins += [(position, twin) for predicate in _TWINS for twin in triples.values(predicate)]
        reduced.append((replace(each, triples=triples), heading))
    remainder.packed = zlib.compress(pickle.dumps(reduced), 1)
    return remainder


def unpack(packed: bytes) -> list[tuple[Description, str | None]]:
    records: list[tuple[Description, str | None]] = pickle.loads(zlib.decompress(packed))
    return records


def _links(description: Description, triples: Triples) -> set[str]:
    fields = triples.subjects(gg.field, '"500"', '"682"', '"689"')
    if not fields and description.has_catalogue_layer:
        return set()
    return {
        value[1:-1]
        for subject, predicate, value in triples.statements()
        if predicate in PERSON_LINKS or predicate == dnbt.canonicalUri or (predicate == gg.target and subject in fields)
    }
