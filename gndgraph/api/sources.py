"""This module takes the sources of a command as the user gives them."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from pyoxigraph import NamedNode

from gndgraph.errors import UsageError, one_of
from gndgraph.formats.tables.reading import TableFile
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notify, log_notice
from gndgraph.runtime.progress import unwatched
from gndgraph.runtime.tally import Summary
from gndgraph.sources.files import INPUT_FORMATS
from gndgraph.sources.pieces import Origin
from gndgraph.sources.reading import Reading
from gndgraph.sources.remote.sparql import as_endpoint
from gndgraph.sources.resolver import Named, SourceResolver
from gndgraph.store.folder import store_in

if TYPE_CHECKING:
    from SPARQLWrapper import SPARQLWrapper

Source: TypeAlias = "Named | SPARQLWrapper | Iterable[Named | SPARQLWrapper] | Sources"
Ids: TypeAlias = TableFile | Iterable[str] | None
"""Ids are GND numbers, or a file or folder that has some, such as a list, title records or an edition."""


class Sources:
    """Sources say what to read, and how. Every function takes them in place of a bare path, stream or graph.

    Each item is a file, a folder, a store's folder, `"-"` for standard input, an open stream, an `rdflib.Graph`, an
    `Endpoint` or a `SPARQLWrapper`. `format` and `encoding` override what is detected. `base` starts the IRIs of
    drafts. With `jobs` above 1, batches run in other processes; with `scheduler`, they run on that Dask cluster.
    `progress` is called with the records done and their share of all, if known; both start again with each pass.

    `on_notice` is called with each `Notice`, such as that of a damaged record. Without it, they go to the logger
    `gndgraph`.
    """

    def __init__(
        self,
        *items: "Named | SPARQLWrapper",
        format: str | None = None,
        encoding: str | None = None,
        base: str = DRAFT_BASE,
        jobs: int = 1,
        scheduler: str | None = None,
        progress: Callable[[int, float | None], None] | None = None,
        on_notice: Notify | None = None,
    ) -> None:
        if not items:
            raise UsageError(Message("sources.no-source"))
        if format is not None:
            one_of(Message("sources.input-format"), format, INPUT_FORMATS)
        if jobs < 1:
            raise UsageError(Message("sources.jobs"))
        try:
            NamedNode(base + "0")
        except ValueError:
            raise UsageError(Message("sources.base", example=DRAFT_BASE, base=base)) from None
        notify = on_notice or log_notice
        resolver = SourceResolver(notify, format, encoding, partial(_own_folder, notify))
        named: list[Any] = list(map(as_endpoint, items))
        self._reading = Reading(named, resolver, base, jobs, scheduler, progress or unwatched)

    @property
    def summary(self) -> Summary:
        """The summary has the counts of the latest pass over the sources."""
        return self._reading.tally


def as_sources(source: Source) -> Sources:
    if isinstance(source, Sources):
        return source
    is_one = isinstance(source, str | os.PathLike) or hasattr(source, "read") or hasattr(source, "triples")
    return Sources(*source) if isinstance(source, Iterable) and not is_one else Sources(source)  # type: ignore[arg-type]


def reading_of(source: Source, ids: Ids = None) -> Reading:
    """Return the `Reading` of any source, which the packages below the API work with. `ids` select some records."""
    reading = as_sources(source)._reading
    if ids is None:
        return reading
    # These import the readers of titles and the matching, which would slow the start of every command.
    from gndgraph.references.number_lists import numbers_in
    from gndgraph.store.selecting import selected

    return selected(reading, numbers_in(ids, reading.notify))


def input_formats() -> list[str]:
    """Return the names that `format` of Sources takes."""
    return list(INPUT_FORMATS)


def _own_folder(notify: Notify, folder: Path) -> Origin | Path | None:
    from gndgraph.publishing.description import published_graph  # it imports the rules

    return store_in(folder, notify) or published_graph(folder)
