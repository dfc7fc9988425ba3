"""The public functions. Each is named like its command, and raises only subclasses of GndgraphError.

A `source` is a path, an open stream, an `rdflib.Graph`, an `Endpoint`, a list of these, or `Sources`. Iterators read
their source as they are consumed, a batch at a time.
"""

import logging
import os
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Literal, overload

from gndgraph.errors import UsageError, one_of
from gndgraph.identifiers import parse_number
from gndgraph.networks import clusters, kin
from gndgraph.networks.clusters import Cluster
from gndgraph.networks.kin import Link
from gndgraph.networks.search import identify, search
from gndgraph.output import Output, write
from gndgraph.publishing import conversion, publication
from gndgraph.publishing.description import CC0, About, source_date
from gndgraph.publishing.exclusion import read_numbers
from gndgraph.publishing.parts import Plan
from gndgraph.publishing.publication import Publication
from gndgraph.rdf.graphs import to_rdflib
from gndgraph.rdf.writers import SYNTAXES
from gndgraph.reports.overview import FAIL_LEVELS
from gndgraph.sources.batches import Batch
from gndgraph.sources.endpoint import Endpoint, QueryFailedError
from gndgraph.sources.opening import Source, as_sources, opened
from gndgraph.sources.reading import run
from gndgraph.sources.tally import Summary
from gndgraph.store import loading
from gndgraph.store.loading import Loaded
from gndgraph.store.opening import graph_of, index_of
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Names, Paths, Rule, choose, listed, rulebook
from gndgraph.validation.run import findings
from gndgraph.views import access_points, answers
from gndgraph.views.access_points import Heading
from gndgraph.views.answers import Answer
from gndgraph.views.catalogue import Parameters, View, all_views, query_text
from gndgraph.views.inference import inference

if TYPE_CHECKING:
    import rdflib

DEFAULT_TITLE = "Persons and families of the GND"
DEFAULT_DEPTH = 2

log = logging.getLogger("gndgraph")


def convert(
    source: Source, output: Output, *, to: str | None = None, gnd_only: bool = False, infer: bool = False
) -> Summary:
    """Writes nt, ttl, jsonld, rdfxml, marcxml or marc to a binary stream, or to a file, which is replaced atomically.

    Without `to`, the file's extension decides, and else it is N-Triples. A name that ends in .gz is compressed.
    """
    sources = as_sources(source)
    to = to or (conversion.target_for(Path(output)) if isinstance(output, str | os.PathLike) else "nt")
    one_of("output format", to, conversion.TARGETS)
    write(conversion.converted(sources, to, gnd_only=gnd_only, infer=infer), output)
    return sources.summary


def graph(source: Source, *, gnd_only: bool = False, infer: bool = False) -> "rdflib.Graph":
    """All triples, in memory: about 60 kB for each record."""
    parts = conversion.converted(as_sources(source), "nt", gnd_only=gnd_only, infer=infer)
    return to_rdflib(map(bytes.decode, parts))


def validate(
    source: Source,
    *,
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
    shapes: Paths = (),
    engine: str = "compiled",
    lang: str = "en",
) -> Iterator[Finding]:
    """The findings of single records in the order of the input, then those of the rules that span records.

    `select` and `ignore` name rules or groups. `shapes` are files with further SHACL shapes.
    """
    return findings(as_sources(source), choose(profile, select, ignore, shapes, engine, lang))


def rules(*, lang: str = "en") -> Iterator[Rule]:
    """The rules of all profiles, group by group."""
    return iter(rulebook().rules(choose(lang=lang).language))


def headings(source: Source, *, variants: bool = False) -> Iterator[Heading]:
    """Access points in the order of the input: each record's authorized one, and then its `variants`."""
    return chain.from_iterable(run(as_sources(source), partial(_headings, variants)))


def _headings(variants: bool, batch: Batch) -> list[Heading]:
    named = zip(batch.descriptions, access_points.names_of(batch.descriptions, variants=variants), strict=True)
    return [heading for each, names in named for heading in access_points.as_headings(each.iri, names)]


def find(text: str, source: Source, *, limit: int | None = 20) -> Iterator[Heading]:
    """The records with a number or name, best first, each with the access point that matched.

    A store has an index for this. Files are indexed anew for each call.
    """
    if not text.strip() or (limit is not None and limit < 1):
        raise UsageError("find needs a name or number to look for, and a limit of at least 1")
    with index_of(as_sources(source)) as index:
        return iter(search(index, text, limit))


@overload
def network(kind: Literal["pseudonyms"], source: Source, *, of: str | None = None) -> Iterator[Cluster]: ...
@overload
def network(
    kind: Literal["family", "all"],
    source: Source,
    *,
    of: str | None = None,
    to: str | None = None,
    depth: int | None = None,
) -> Iterator[Link]: ...
def network(
    kind: str, source: Source, *, of: str | None = None, to: str | None = None, depth: int | None = None
) -> Iterator[Cluster] | Iterator[Link]:
    """Pseudonym clusters, the links between kin, or all links between persons.

    `of` and `to` are GND numbers, IRIs or names. With `of`, links are followed for `depth` steps, by default 2.
    With `to` as well, the result is the shortest path, or empty. Raises UsageError if a name fits none or several.
    """
    sources = as_sources(source)
    one_of("network", kind, ("pseudonyms", *kin.PROPERTIES))
    if (to is not None or depth is not None) and (of is None or kind == "pseudonyms"):
        raise UsageError("--to and --depth need --of, and are for the networks family and all")
    if depth is not None and depth < 1:
        raise UsageError("--depth is at least 1")

    def found_clusters() -> Iterator[Cluster]:
        with index_of(sources) as index:
            yield from clusters.all_clusters(index) if of is None else clusters.clusters_of(index, identify(index, of))

    def found_links() -> Iterator[Link]:
        with index_of(sources) as index:
            if of is None:
                yield from kin.all_links(index, kin.PROPERTIES[kind])
            elif to is None:
                yield from kin.around(index, identify(index, of), kin.PROPERTIES[kind], depth or DEFAULT_DEPTH)
            else:
                yield from kin.path(index, identify(index, of), identify(index, to), kin.PROPERTIES[kind], depth)

    return found_clusters() if kind == "pseudonyms" else found_links()


def queries() -> Iterator[View]:
    """The views that `query` knows by name."""
    return iter(all_views())


def query(
    query: str | os.PathLike[str],
    source: Source,
    *,
    params: Parameters | None = None,
    infer: bool = False,
    timeout: float = 60.0,
) -> Answer:
    """Runs a view, a file or SPARQL text. Each of `params` restricts a variable to one value, or to a list of them.

    Raises UsageError for an update or SERVICE, and QueryTimeoutError after `timeout` seconds, which do not include
    reading the source. An `Endpoint` has its own timeout.
    """
    sources, text = as_sources(source), query_text(query, params or {})
    first, *others = opened(sources)
    answers.check(text, timeout)
    if isinstance(first, Endpoint) and not others and not infer:
        try:
            return answers.from_endpoint(text, first)
        except QueryFailedError as error:  # Virtuoso, for one, cannot run every path of SPARQL 1.1
            if query not in [view.name for view in all_views()]:
                raise
            log.warning("%s; its records are fetched instead, and the view is run here", error)
    return answers.from_graph(text, graph_of(sources, inference().applied if infer else str), timeout)


def load(store: str | os.PathLike[str], source: Source) -> Loaded:
    """Creates or updates a store, which is then a source. All of a load takes effect, or none of it."""
    return loading.load(Path(store), as_sources(source))


def publish(
    source: Source,
    output: str | os.PathLike[str],
    *,
    to: Names = (),
    gnd_only: bool = False,
    exclude: str | os.PathLike[str] | Iterable[str] = (),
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
) -> Publication:
    """Writes a folder for a static web server. An earlier publication there is replaced atomically.

    `to` names syntaxes beside N-Triples. `exclude` is a file of GND numbers, or a list of them. Findings at the level
    `fail_on` leave the folder as it was.
    """
    sources = as_sources(source)
    asked = {one_of("syntax", name, SYNTAXES) for name in listed(to)}
    syntaxes = tuple(name for name in SYNTAXES if name == "nt" or name in asked)
    plan = Plan(choose(profile, select, ignore, shapes, lang=lang), syntaxes, gnd_only, source_date())
    about = About(title, publisher, license, base_url, beacon_target)
    numbers = read_numbers(exclude) if isinstance(exclude, str | os.PathLike) else [_number(each) for each in exclude]
    opened(sources)
    return publication.publish(sources, Path(output), plan, about, one_of("level", fail_on, FAIL_LEVELS), numbers)


def _number(text: str) -> str:
    if not (number := parse_number(text)):
        raise UsageError(f"{text!r} is no GND number, so it cannot be excluded")
    return number
