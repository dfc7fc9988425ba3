"""This module has the commands `convert`, `publish` and `serve`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

import gndgraph
from gndgraph import Sources
from gndgraph.cli import options
from gndgraph.cli.shared import default_of, destination, example, reads_sources, tell, typed
from gndgraph.messages import Message

_LICENSE = Option("--license", "--licence", metavar="URL|TEXT")
_Target = Literal["nt", "ttl", "jsonld", "rdfxml", "marcxml", "marc", "pica3", "aleph"]


@example("convert records.dat -o graph.ttl")
@reads_sources
def convert(
    sources: Sources,
    output: options.Output = None,
    to: Annotated[_Target | None, Option(help="By default what the extension of -o says, or else nt.")] = None,
    gnd_only: options.GndOnly = False,
    infer: options.Infer = False,
    ids: options.Ids = None,
) -> None:
    """Write RDF, MARC 21, PICA3 or Aleph."""
    gndgraph.convert(sources, destination(output), to=to, gnd_only=gnd_only, infer=infer, ids=ids)


@example("publish records.dat.gz -o out --to ttl")
@reads_sources
def publish(
    sources: Sources,
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write or replace.")],
    to: Annotated[list[str] | None, Option(metavar="ttl,jsonld,rdfxml", help="Syntaxes beside N-Triples.")] = None,
    gnd_only: options.GndOnly = False,
    ids: options.Ids = None,
    pages: Annotated[bool, Option("--pages", help="Add a page for each record, and an index by name.")] = False,
    include: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="RDF with your own statements about the persons."),
        options.IS_READ,
    ] = None,
    exclude: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="GND numbers to keep out, one a line; may be repeated."),
        options.IS_READ,
    ] = None,
    fail_on: Annotated[options.Level, Option(help="Publish nothing if there are findings at this level.")] = "never",
    title: Annotated[str, Option(metavar="TEXT")] = default_of(gndgraph.publish, "title"),
    description: Annotated[str | None, Option(metavar="TEXT", help="What the dataset is, in a sentence.")] = None,
    publisher: Annotated[str | None, Option(metavar="TEXT")] = None,
    license: Annotated[str, _LICENSE] = default_of(gndgraph.publish, "license"),
    base_url: Annotated[str | None, Option(metavar="URL", help="Where the folder will be served.")] = None,
    beacon_target: Annotated[str | None, Option(metavar="URL", help="Your page for a record, with {ID}.")] = None,
    profile: options.Profile = "rda",
    select: options.Select = None,
    ignore: options.Ignore = None,
    shapes: options.Shapes = None,
    lang: options.Language = "en",
) -> bool:
    """Write the graph, access points and findings as a folder for a web server."""
    result = gndgraph.publish(
        sources, output, to=to or (), gnd_only=gnd_only, exclude=exclude or (), fail_on=fail_on,
        title=typed(title), publisher=publisher and typed(publisher), license=typed(license), base_url=base_url,
        beacon_target=beacon_target, profile=profile, select=select or (), ignore=ignore or (), shapes=shapes or (),
        lang=lang, description=description and typed(description), ids=ids, pages=pages, include=include or (),
    )  # fmt: skip
    findings, page = Message("cli.finding-counts", **result.findings), output / "index.html"
    if result.published:
        counts = {"records": result.records, "triples": result.triples}
        tell(Message("cli.published", page=page, findings=findings, **counts), lang)
    else:
        tell(Message("cli.not-published", level=fail_on, findings=findings), lang)
    return not result.published


@example("serve store --port 8000")
@reads_sources
def serve(
    sources: Sources,
    host: Annotated[str, Option(metavar="ADDRESS", help="0.0.0.0 opens the site to other machines.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="0 takes any free one.")] = 8000,
    profile: options.Profile = "rda",
    timeout: Annotated[float, Option(metavar="SECONDS", help="For a SPARQL query or a check.")] = 15.0,
    allow_origin: Annotated[list[str] | None, Option(hidden=True)] = None,  # released, but has no effect any more
) -> None:
    """Serve pages, linked data, SPARQL and reconciliation, read-only."""
    gndgraph.serve(sources, host=host, port=port, profile=profile, timeout=timeout, allow_origin=allow_origin or ())
