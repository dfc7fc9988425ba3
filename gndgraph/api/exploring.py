"""This module has the functions `headings`, `find`, `network`, `queries` and `query`."""

import os
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Literal, overload

from gndgraph.api.sources import Source, reading_of
from gndgraph.errors import UsageError, one_of
from gndgraph.matching.finding import identify, search
from gndgraph.messages import Message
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


def headings(source: Source, *, variants: bool = False) -> Iterator[Heading]:
    """Return the access points in the order of the input: each record's authorized one, and then its `variants`."""
    return chain.from_iterable(reading_of(source).run(partial(_headings, variants)))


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
def network(kind: Literal["pseudonyms"], source: Source, *, of: str | None = None) -> Iterator[Cluster]: ...
@overload
def network(
    kind: Literal["family", "all"], source: Source, *, of: _Who = None, to: _Who = None, depth: int | None = None
) -> Iterator[Link]: ...
def network(
    kind: str, source: Source, *, of: str | None = None, to: str | None = None, depth: int | None = None
) -> Iterator[Cluster] | Iterator[Link]:
    """Return pseudonym clusters, the links between kin, or all links between persons.

    `of` and `to` are GND numbers, IRIs or names. With `of`, links are followed for `depth` steps, by default 2.
    With `to` as well, the result is the shortest path, or empty. Raises UsageError if a name fits none or several.
    """
    reading = reading_of(source)
    one_of(Message("api.network"), kind, ("pseudonyms", *kin.PROPERTIES))
    if (to is not None or depth is not None) and (of is None or kind == "pseudonyms"):
        raise UsageError(Message("api.needs-start"))
    if depth is not None and depth < 1:
        raise UsageError(Message("api.depth-too-small"))

    def found_clusters() -> Iterator[Cluster]:
        with index_of(reading) as index:
            yield from clusters.all_clusters(index) if of is None else clusters.clusters_of(index, identify(index, of))

    def found_links() -> Iterator[Link]:
        with index_of(reading) as index:
            if of is None:
                yield from kin.all_links(index, kin.PROPERTIES[kind])
            elif to is None:
                yield from kin.around(index, identify(index, of), kin.PROPERTIES[kind], depth or DEFAULT_DEPTH)
            else:
                yield from kin.path(index, identify(index, of), identify(index, to), kin.PROPERTIES[kind], depth)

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
