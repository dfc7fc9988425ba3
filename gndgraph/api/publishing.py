"""This module has the public functions `convert`, `graph` and `publish`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from gndgraph.api.choosing import choose_with_notices
from gndgraph.api.sources import Ids, Source, as_sources, reading_of
from gndgraph.errors import one_of
from gndgraph.formats.rdf.graphs import to_rdflib
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.messages import Message
from gndgraph.publishing import conversion, publication
from gndgraph.publishing.about import CC0, About
from gndgraph.publishing.batch_output import Plan
from gndgraph.publishing.description import source_date
from gndgraph.publishing.exclusion_list import Excluded, numbers_to_exclude
from gndgraph.publishing.own_statements import read_own_statements
from gndgraph.publishing.publication import Publication
from gndgraph.reports.overview import FAIL_LEVELS
from gndgraph.runtime.output import Output, format_by_name, write
from gndgraph.runtime.tally import Summary
from gndgraph.store.access import one_state
from gndgraph.validation.rulebook import Names, Paths, listed
from gndgraph.views.prefixes import USUAL_PREFIXES

if TYPE_CHECKING:
    import rdflib

_EXTENSIONS = {name: each.extensions for name, each in conversion.OUTPUT_FORMATS.items()}
_EXTENSIONS["nt"] += ("nq", "n3", "trig")  # N-Triples are valid in these too

DEFAULT_TITLE = "Persons and families of the GND"


def convert(
    source: Source,
    output: Output,
    *,
    to: str | None = None,
    gnd_only: bool = False,
    infer: bool = False,
    ids: Ids = None,
) -> Summary:
    """Write nt, ttl, jsonld, rdfxml, marcxml, marc, pica3 or aleph to a binary stream, or atomically to a file.

    Without `to`, the file's extension decides, and one that says nothing means N-Triples. A name that ends in .gz is
    compressed. Raises UsageError if the output is one of the sources.
    """
    to = to or format_by_name(output, _EXTENSIONS, "--to")
    one_of(Message("publishing.output-format"), to, conversion.OUTPUT_FORMATS)
    (reading := reading_of(source := as_sources(source))).will_write(output)
    with one_state(reading):
        write(conversion.converted(reading_of(source, ids), to, gnd_only=gnd_only, infer=infer), output)
    return reading.tally


def graph(source: Source, *, gnd_only: bool = False, infer: bool = False, ids: Ids = None) -> "rdflib.Graph":
    """Return all triples as a graph in memory, which takes about 60 kB for each record."""
    parts = conversion.converted(reading_of(source, ids), "nt", gnd_only=gnd_only, infer=infer)
    result = to_rdflib(map(bytes.decode, parts))
    for prefix, namespace in USUAL_PREFIXES.items():
        result.bind(prefix, namespace)
    return result


def publish(
    source: Source,
    output: str | os.PathLike[str],
    *,
    to: Names = (),
    gnd_only: bool = False,
    exclude: Excluded = (),
    fail_on: str = "never",
    title: str = DEFAULT_TITLE,
    publisher: str | None = None,
    license: str = CC0,
    base_url: str | None = None,
    beacon_target: str | None = None,
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
    shapes: Paths = (),
    lang: str = "en",
    description: str | None = None,
    ids: Ids = None,
    pages: bool = False,
    include: Paths = (),
) -> Publication:
    """Write a folder for a static web server. An earlier publication there is replaced atomically.

    `to` names syntaxes beside N-Triples. `exclude` is a file of GND numbers, or a list of numbers and of such
    files as paths. Findings at the level `fail_on` leave the folder as it was. `pages` adds a page for each record.
    `include` names files of RDF with your own statements, which are published beside the records.
    """
    reading = reading_of(source := as_sources(source))
    asked = {one_of(Message("publishing.syntax"), name, SYNTAXES) for name in listed(to)}
    syntaxes = tuple(name for name in SYNTAXES if name == "nt" or name in asked)
    plan = Plan(
        choose_with_notices(profile, select, ignore, shapes, lang=lang, notify=reading.notify),
        syntaxes,
        gnd_only,
        source_date(),
        pages,
    )
    about = About(title, publisher, license, base_url, beacon_target, description)
    own = read_own_statements([include] if isinstance(include, str | os.PathLike) else include)
    numbers = numbers_to_exclude(exclude, reading.notify)
    reading.will_write(output)
    level = one_of(Message("publishing.level"), fail_on, FAIL_LEVELS)
    with one_state(reading):
        return publication.publish(reading_of(source, ids), Path(output), plan, about, level, numbers, own)
