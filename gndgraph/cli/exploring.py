"""This module has the commands `headings`, `find`, `network` and `query`."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from typer import Argument, Option

import gndgraph
from gndgraph import Heading, Sources, UsageError
from gndgraph.cli import options
from gndgraph.cli.shared import emit, example, format_for, reads_sources, tell, typed
from gndgraph.messages import Message, wording
from gndgraph.reports import tables
from gndgraph.reports.answers import written_answer
from gndgraph.reports.networks import written_clusters, written_links
from gndgraph.runtime.terminal import printable

T = TypeVar("T")
_PICTURES = ("svg", "dot", "graphml")


@example("headings records.mrc --variants --format csv")
@reads_sources
def headings(
    sources: Sources,
    output: options.Output = None,
    format: options.RowFormat = None,
    variants: Annotated[bool, Option("--variants", help="The variant access points too.")] = False,
    ids: options.Ids = None,
    lang: options.Language = "en",
) -> None:
    """Derive the access points."""
    _emit_headings(gndgraph.headings(sources, variants=variants, ids=ids), format_for(format, output), output, lang)


@example('find "doenhoff marion" store')
@reads_sources
def find(
    sources: Sources,
    text: Annotated[str, Argument(metavar="TEXT", help="A GND number, or words of a preferred or variant name.")],
    output: options.Output = None,
    format: options.RowFormat = None,
    limit: Annotated[int, Option(min=0, metavar="N", help="The most records to give; 0 for all.")] = 50,
    lang: options.Language = "en",
) -> None:
    """Look a name or number up, best match first."""
    found = list(gndgraph.find(typed(text), sources, limit=limit + 1 if limit else None))
    _emit_headings(found[: limit or None], format_for(format, output), output, lang)
    if not found or len(found) > limit > 0:
        tell(Message("cli.first-only", limit=limit) if found else Message("cli.no-record-matches"), lang)


def _emit_headings(found: Iterable[Heading], format: str, output: Path | None, language: str) -> None:
    if format == "text":
        draft = wording("cli.draft", language)
        lines = (f"{each.id or draft:<10}  {'  = ' * (each.kind == 'variant')}{each.heading}" for each in found)
        emit((f"{printable(line)}\n".encode() for line in lines), output)
    else:
        keys = tables.keys_of(Heading)
        emit(tables.written(tables.as_rows(found, keys), keys, format), output)


@example('network family store --of "Dönhoff, Marion" --format svg -o kin.svg')
@reads_sources
def network(
    sources: Sources,
    kind: Annotated[Literal["pseudonyms", "family", "all"], Argument(metavar="pseudonyms|family|all")],
    of: Annotated[str | None, Option(metavar="WHO", help="Start at this GND number, IRI or name.")] = None,
    to: Annotated[
        str | None, Option(metavar="WHO", help="Give the kinship with this one, and the shortest path.")
    ] = None,
    depth: Annotated[int | None, Option(metavar="N", help="Steps from --of; by default 2, or any for a path.")] = None,
    output: options.Output = None,
    format: Annotated[Literal["text", "csv", "jsonl", "svg", "dot", "graphml"] | None, options.FORMAT] = None,
    ids: options.Ids = None,
    lang: options.Language = "en",
) -> None:
    """Show pseudonym clusters, kin, or all relations between persons."""
    start, end = of and typed(of), to and typed(to)
    written_as = format_for(format, output, *_PICTURES)
    if kind != "pseudonyms":
        is_drawn = written_as in _PICTURES
        links = gndgraph.network(kind, sources, of=start, to=end, depth=depth, ids=ids, cross_links=is_drawn, lang=lang)
        links = _or_else(links, Message("cli.no-path" if to else "cli.no-links"), lang)
        emit(written_links(links, written_as, is_path=bool(to), language=lang), output)
    elif to or depth:
        raise UsageError(Message("cli.not-for-pseudonyms"))
    else:
        clusters = gndgraph.network(kind, sources, of=start, ids=ids)
        emit(written_clusters(_or_else(clusters, Message("cli.no-clusters"), lang), written_as, lang), output)


def _or_else(items: Iterator[T], message: str, language: str) -> Iterator[T]:
    if (first := next(items, None)) is None:
        tell(message, language)
        return items
    return chain([first], items)


@example("query ancestors store --param person=118540238")
@reads_sources
def query(
    sources: Sources | None,
    view: Annotated[
        str | None, Argument(metavar="[VIEW|FILE]", help="Without one, the views are listed."), options.IS_READ
    ] = None,
    param: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="Restrict a variable; may be repeated.")
    ] = None,
    infer: options.Infer = False,
    timeout: Annotated[float, Option(metavar="SECONDS", help="End the query after this time.")] = 60.0,
    output: options.Output = None,
    format: options.RowFormat = None,
) -> None:
    """Run a view, or a file with a SELECT, ASK or CONSTRUCT query."""
    # The text of a CONSTRUCT is N-Triples.
    is_graph = bool(not format and view and output and {".nt", ".ttl"}.intersection(output.suffixes[-2:]))
    written_as = "text" if is_graph else format_for(format, output)
    if view is None:
        keys = ["name", "parameters", "summary"]
        views = tables.as_rows(gndgraph.queries(), keys)
        texts = (row | {"parameters": " ".join(row["parameters"])} for row in views)
        emit(tables.written(texts if written_as == "text" else views, keys, written_as), output)
        return
    params: dict[str, list[str]] = {}
    for name, equals, value in (typed(each).partition("=") for each in param or ()):
        if not equals:
            raise UsageError(Message("cli.wrong-param", text=name))
        params.setdefault(name, []).append(value)
    answer = gndgraph.query(view, sources or Sources(), params=params, infer=infer, timeout=timeout)
    emit(written_answer(answer, written_as if answer.form == "CONSTRUCT" else format_for(format, output)), output)
