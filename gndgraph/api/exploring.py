"""This module has the functions `headings`, `find`, `network`, `queries` and `query`."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Literal, overload

from gndgraph.api.sources import Ids, Source, reading_of
from gndgraph.errors import UsageError, one_of
from gndgraph.matching.described_networks import NetworkDescriber
from gndgraph.matching.finding import identify, search
from gndgraph.messages import LANGUAGES, Message
from gndgraph.networks import clusters, kin
from gndgraph.networks.clusters import Cluster
from gndgraph.networks.kin import Link
from gndgraph.runtime.notices import Notice
from gndgraph.sources.batch import Batch
from gndgraph.sources.remote.sparql import QueryFailedError
from gndgraph.sources.resolver import Remote
from gndgraph.store.access import graph_of, index_of
from gndgraph.views import access_points, answers
from gndgraph.views.access_points import Heading
from gndgraph.views.answers import Answer
from gndgraph.views.catalogue import Parameters, View, all_views, query_text
from gndgraph.views.inference import inference
from gndgraph.views.prefixes import with_usual_prefixes

DEFAULT_DEPTH = 2
_Who = str | None


def headings(source: Source, *, variants: bool = False, ids: Ids = None) -> Iterator[Heading]:
    """Return the access points in the order of the input: each record's authorized one, and then its `variants`."""
    return chain.from_iterable(reading_of(source, ids).run(partial(_headings, variants)))


def _headings(variants: bool, batch: Batch) -> list[Heading]:
    named = zip(batch.descriptions, access_points.names_of(batch.descriptions, variants=variants), strict=True)
    return [heading for each, names in named for heading in access_points.as_headings(each.iri, names)]


def find(text: str, source: Source, *, limit: int | None = 20) -> Iterator[Heading]:
    """Return the records with a number or name, best first, each with the access point that matched.

    A store has an index for this. Files are indexed anew for each call. An empty text finds nothing.
    """
    if limit is not None and limit < 1:
        raise UsageError(Message("api.limit-too-small"))
    if not isinstance(text, str):  # a cell of a table may be a number, None or NaN
        text = str(text) if isinstance(text, int) else ""
    with index_of(reading := reading_of(source)) as index:
        return iter(search(index, text, limit, reading.notify))


@overload
def network(kind: Literal["pseudonyms"], source: Source, *, of: _Who = None, ids: Ids = None) -> Iterator[Cluster]: ...
@overload
def network(
    kind: Literal["family", "all"], source: Source, *, of: _Who = None, to: _Who = None, depth: int | None = None,
    ids: Ids = None, cross_links: bool = False, lang: str = "en",
) -> Iterator[Link]: ...  # fmt: skip
def network(
    kind: str, source: Source, *, of: _Who = None, to: _Who = None, depth: int | None = None,
    ids: Ids = None, cross_links: bool = False, lang: str = "en",
) -> Iterator[Cluster] | Iterator[Link]:  # fmt: skip
    """Return pseudonym clusters, the links between kin, or all links between persons.

    `of` and `to` are GND numbers, IRIs or names. With `of`, links are followed for `depth` steps, by default 2.
    With `to` as well, the result is the shortest path, or empty, and its links give the `kinship` in words of `lang`.
    `cross_links` adds all other links among the persons found, as a picture needs them. With `ids`, only those
    records are read. Raises UsageError if a name fits none or several.
    """
    reading = reading_of(source, ids)
    one_of(Message("common.language"), lang, LANGUAGES)
    one_of(Message("api.network"), kind, ("pseudonyms", *kin.PROPERTIES))
    if (to is not None or depth is not None) and (of is None or kind == "pseudonyms"):
        raise UsageError(Message("api.needs-start"))
    if depth is not None and depth < 1:
        raise UsageError(Message("api.depth-too-small"))

    def found_clusters() -> Iterator[Cluster]:
        with index_of(reading) as index:
            found = clusters.all_clusters(index) if of is None else clusters.clusters_of(index, identify(index, of))
            yield from map(NetworkDescriber(index).cluster, found)

    def found_links() -> Iterator[Link]:
        with index_of(reading) as index:
            describer, properties = NetworkDescriber(index), kin.PROPERTIES[kind]
            links: Iterable[Link]
            if of is None:
                links = kin.all_links(index, properties)
            elif to is None:
                start, steps = identify(index, of), depth or DEFAULT_DEPTH
                links = kin.around(index, start, properties, steps, cross_links=cross_links)
            else:
                path = kin.path(index, identify(index, of), identify(index, to), properties, depth)
                if cross_links:
                    path = [each for link in path for each in kin.parallel_links(index, link, properties)]
                links = describer.with_kinship(path, lang)
            yield from map(describer.link, links)

    return found_clusters() if kind == "pseudonyms" else found_links()


def queries() -> Iterator[View]:
    """Return the views that `query` knows by name."""
    return iter(all_views())


def query(
    query: str | os.PathLike[str],
    source: Source,
    *,
    params: Parameters | None = None,
    infer: bool = False,
    timeout: float = 60.0,
) -> Answer:
    """Run a view, a file or SPARQL text. Each of `params` restricts a variable to one value, or to a list of them.

    Raises UsageError for an update or SERVICE, and QueryTimeoutError after `timeout` seconds, which do not include
    reading the source. An `Endpoint` has its own timeout.
    """
    reading, text = reading_of(source), query_text(query, params or {})
    remote = reading.sole(Remote)
    answers.check(text, timeout)
    if remote and not infer:
        try:
            return answers.from_endpoint(with_usual_prefixes(text), remote.endpoint)
        except QueryFailedError as error:  # Virtuoso, for one, cannot run every path of SPARQL 1.1
            if query not in [view.name for view in all_views()]:
                raise
            reading.notify(Notice(Message("api.view-runs-here", error=error)))
    return answers.from_graph(text, graph_of(reading, inference().applied if infer else None), timeout)
