"""What one batch adds to a publication. Workers do all but the writing."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby

from isal import igzip

from gndgraph.corrections.offers import OFFERS
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.terms import gndo, rdf
from gndgraph.formats.rdf.triples import Triples, together
from gndgraph.identifiers import number_of
from gndgraph.mapping.links import Place
from gndgraph.publishing.exclusion import Exclusion
from gndgraph.publishing.public import with_access_points, without_editorial_notes
from gndgraph.reports import tables
from gndgraph.sources.batch import Batch
from gndgraph.store.entries import IndexEntry, entry_of
from gndgraph.validation.checker import checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_extract import LinkExtract
from gndgraph.validation.rulebook import Choice

_GZIP_LEVEL = 1
"""Of ISA-L. zlib would take six times as long to save a tenth of the size."""


@dataclass(frozen=True)
class Plan:
    choice: Choice
    syntaxes: tuple[str, ...]
    gnd_only: bool
    timestamp: int
    exclusion: Exclusion | None = None
    superseded: frozenset[Place] = frozenset()


@dataclass
class Packed:
    """Some triples as a gzip member in each syntax. Members can simply be put one after the other."""

    triples: int
    members: dict[str, bytes]


@dataclass
class BatchOutput:
    graph: list[Packed | Triples] = field(default_factory=list)
    """A record with a membership stays text, for the writer to leave out what it has written before."""
    classes: Counter[str] = field(default_factory=Counter)
    headings: bytes = b""
    beacon: bytes = b""
    entries: list[tuple[Place, IndexEntry]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    link_extract: LinkExtract | None = None
    excluded: set[str] = field(default_factory=set)
    still_naming: list[str] = field(default_factory=list)
    """The records that have the name of an excluded one even so, such as namesakes."""
    quoting: list[str] = field(default_factory=list)
    """The records that had the number of an excluded one in some text or URL."""


def zipped(data: bytes, plan: Plan) -> bytes:
    return igzip.compress(data, _GZIP_LEVEL, mtime=plan.timestamp)


def pack(triples: Triples, plan: Plan) -> Packed:
    return Packed(triples.size, {name: zipped(SYNTAXES[name].part(triples), plan) for name in plan.syntaxes})


def part_of(plan: Plan, batch: Batch) -> BatchOutput:
    part = BatchOutput()
    places, descriptions, records = [], [], []
    for place, each, record in zip(batch.places, batch.descriptions, batch.records, strict=True):
        if place not in plan.superseded and (public := _public(each, plan, part)):
            places.append(place)
            descriptions.append(public)
            records.append(
                record if public.triples == each.triples else None
            )  # no correction may quote what is left out
    outcome = checker(plan.choice).check_batch(descriptions, variants=True, records=records, corrector=OFFERS)
    part.findings, part.link_extract = outcome.findings, outcome.link_extract
    named = list(zip(descriptions, outcome.names, strict=True))

    texts = [
        each.triples.gnd_layer() if plan.gnd_only else with_access_points(each.iri, each.triples, names)
        for each, names in named
    ]
    for has_membership, group in groupby(texts, lambda text: text.has(gndo.memberOfTheFamily)):
        if triples := together(group):
            part.graph.append(triples if has_membership else pack(triples, plan))
            part.classes.update(
                name for subject, _, name in triples.with_predicate(rdf.type) if subject[0] == name[0] == "<"
            )
    numbers = [number_of(each.iri) for each in descriptions]
    rows = ((number, each.iri, *name) for number, (each, names) in zip(numbers, named, strict=True) for name in names)
    part.headings = tables.csv_lines(rows)
    live = (number for number, each in zip(numbers, descriptions, strict=True) if each.status == "live")
    part.beacon = "".join([f"{number}\n" for number in live if number and re.fullmatch(r"[\w-]+", number)]).encode()
    part.entries = [(place, entry_of(*pair, is_whole=False)) for place, pair in zip(places, named, strict=True)]
    return part


def _public(description: Description, plan: Plan, part: BatchOutput) -> Description | None:
    description = replace(description, triples=without_editorial_notes(description.triples), file=None)
    if plan.exclusion:
        if (triples := plan.exclusion.applied(description)) is None:
            part.excluded.add(description.iri)
            return None
        if plan.exclusion.is_numbered_beside_links(description.triples):
            part.quoting.append(number_of(description.iri) or description.iri)
        description.triples = triples
        if plan.exclusion.is_named_in(triples):
            part.still_naming.append(number_of(description.iri) or description.iri)
    return description
