"""This module makes what one batch adds to a publication. Workers run it, and leave only the writing."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby

from isal import igzip

from gndgraph.corrections.offers import OFFERS
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.terms import gndo, is_iri, rdf
from gndgraph.formats.rdf.triples import Triples, together
from gndgraph.identifiers import number_of
from gndgraph.mapping.editorial_notes import without_editorial_notes
from gndgraph.mapping.link_labels import link_names
from gndgraph.mapping.links import Place
from gndgraph.publishing.exclusion import Exclusion
from gndgraph.publishing.public import with_access_points
from gndgraph.reports import tables
from gndgraph.sources.batch import Batch
from gndgraph.store.entries import IndexEntry, entry_of
from gndgraph.validation.checker import checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.link_extract import LinkExtract
from gndgraph.validation.rulebook import Choice

_GZIP_LEVEL = 1
"""This level is one of ISA-L. zlib would take six times as long to save a tenth of the size."""


@dataclass(frozen=True)
class Plan:
    choice: Choice
    syntaxes: tuple[str, ...]
    gnd_only: bool
    timestamp: int
    has_pages: bool = False
    exclusion: Exclusion | None = None
    superseded: frozenset[Place] = frozenset()


@dataclass
class Packed:
    """Packed triples are a gzip member in each syntax. Members can simply be put one after the other."""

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
    target_labels: set[tuple[str, str]] = field(default_factory=set)
    sources: dict[str, str] = field(default_factory=dict)
    """Each file that gave a record has the time of the newest change in it."""
    findings: list[Finding] = field(default_factory=list)
    link_extract: LinkExtract | None = None
    excluded: set[str] = field(default_factory=set)
    still_naming: list[str] = field(default_factory=list)
    """These records still have the name of an excluded one, as namesakes do."""
    quoting: list[str] = field(default_factory=list)
    """These records had the number of an excluded one in some text or URL."""


def gzip_member(data: bytes, plan: Plan) -> bytes:
    return igzip.compress(data, _GZIP_LEVEL, mtime=plan.timestamp)


def pack(texts: list[Triples], plan: Plan) -> Packed:
    members = {name: gzip_member(SYNTAXES[name].part_from(texts), plan) for name in plan.syntaxes}
    return Packed(sum(each.size for each in texts), members)


def output_of(plan: Plan, batch: Batch) -> BatchOutput:
    output = BatchOutput()
    places, descriptions, records = [], [], []
    for place, each, record in zip(batch.places, batch.descriptions, batch.records, strict=True):
        if place not in plan.superseded and (public := _public(each, plan, output)):
            places.append(place)
            output.sources[each.file or ""] = max(output.sources.get(each.file or "", ""), each.modified)
            descriptions.append(public)
            # No correction may quote what is left out.
            records.append(record if public.triples == each.triples else None)
    outcome = checker(plan.choice).check_batch(descriptions, variants=True, records=records, corrector=OFFERS)
    output.findings, output.link_extract = outcome.findings, outcome.link_extract
    named = list(zip(descriptions, outcome.names, strict=True))

    texts = [
        each.triples.gnd_layer() if plan.gnd_only else with_access_points(each.iri, each.triples, names)
        for each, names in named
    ]
    for has_membership, group in groupby(texts, lambda text: text.has(gndo.memberOfTheFamily)):
        if filled := list(filter(None, group)):
            output.graph.append(together(filled) if has_membership else pack(filled, plan))
    types = (triple for each in descriptions for triple in each.triples.with_predicate(rdf.type))
    output.classes.update(name for subject, _, name in types if is_iri(subject) and is_iri(name))
    if not plan.gnd_only:
        output.target_labels = {pair for each in descriptions for pair in link_names(each.triples).items()}
    numbers = [number_of(each.iri) for each in descriptions]
    rows = ((number, each.iri, *name) for number, (each, names) in zip(numbers, named, strict=True) for name in names)
    output.headings = tables.csv_lines(rows)
    live = (number for number, each in zip(numbers, descriptions, strict=True) if each.status == "live")
    output.beacon = "".join([f"{number}\n" for number in live if number and re.fullmatch(r"[\w-]+", number)]).encode()
    output.entries = [
        (place, entry_of(*pair, is_whole=plan.has_pages)) for place, pair in zip(places, named, strict=True)
    ]
    return output


def _public(description: Description, plan: Plan, output: BatchOutput) -> Description | None:
    description = replace(description, triples=without_editorial_notes(description.triples), file=None)
    if plan.exclusion:
        if (triples := plan.exclusion.applied(description)) is None:
            output.excluded.add(description.iri)
            return None
        if plan.exclusion.is_numbered_beside_links(description.triples):
            output.quoting.append(number_of(description.iri) or description.iri)
        description.triples = triples
        if plan.exclusion.is_named_in(triples):
            output.still_naming.append(number_of(description.iri) or description.iri)
    return description
