"""This module has what all commands share: the options for sources, messages, and the exit status."""

import inspect
import os
import sqlite3
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from itertools import chain
from pathlib import Path
from typing import IO, Annotated, Any, TypeVar

import typer
from typer import Argument, Option

from gndgraph import Endpoint, GndgraphError, Sources, Summary, UsageError
from gndgraph.api.sources import input_formats, reading_of
from gndgraph.cli.options import IS_READ, Jobs, Language
from gndgraph.cli.progress import progress_bar
from gndgraph.identifiers import DRAFT_BASE
from gndgraph.messages import Message, is_fully_translated, joined, located, translated
from gndgraph.runtime.output import format_by_name, refuse_overwriting, write
from gndgraph.runtime.progress import Progress
from gndgraph.runtime.terminal import printable
from gndgraph.runtime.workers import available_cores

Command = TypeVar("Command", bound=Callable[..., Any])
T = TypeVar("T")
EXAMPLES: dict[str, str] = {}
_FORMATS_HELP = f"If not detected: {', '.join(input_formats())}."
_EXTENSIONS = {
    "text": ("txt", "text"), "ids": ("txt", "ids"), "jsonl": ("jsonl", "ndjson"), "html": ("html", "htm"),
    "dot": ("dot", "gv"), "shacl": ("ttl", "nt"), "tei": ("xml", "tei"),
}  # fmt: skip
DONE, DONE_WITH_FAULTS, NOT_DONE, INTERRUPTED = 0, 1, 2, 130


def example(line: str) -> Callable[[Command], Command]:
    """Give a command the example that ends its help."""

    def remember(command: Command) -> Command:
        EXAMPLES[command.__name__] = line
        return command

    return remember


def default_of(function: Callable[..., Any], keyword: str) -> Any:
    """Return the default of a public function's keyword, so that a command has the same."""
    return inspect.signature(function).parameters[keyword].default


def tell(message: object, language: str = "en") -> None:
    """Print a message, notice or error on standard error. It stays English if its translation would say less."""
    text = translated(message, language) if is_fully_translated(message, language) else str(message)
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


def counted(items: Iterable[T], counts: Counter[str], kind: Callable[[T], str]) -> Iterator[T]:
    """Pass the items on, and count each under its kind."""
    for item in items:
        counts[kind(item)] += 1
        yield item


def commonest_first(counts: Counter[str]) -> Message:
    ordered = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
    return joined((Message("cli.name-and-count", name=name, count=count) for name, count in ordered), ", ")


def processes(jobs: int | None) -> int:
    return available_cores() if jobs is None else jobs


def typed(argument: str) -> str:
    """Return an argument as the user typed it. Bytes that the locale could not decode are read as UTF-8."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def destination(output: Path | None) -> Path | IO[bytes]:
    return sys.stdout.buffer if output is None or str(output) == "-" else output


def format_for(given: str | None, output: Path | None, *others: str) -> str:
    """Return the format that --format or -o asks for. `others` are the formats beside text, csv and jsonl."""
    offered = ("text", "csv", "jsonl", *others)
    format = given or format_by_name(output, {name: _EXTENSIONS.get(name, (name,)) for name in offered}, "--format")
    if format == "xlsx" and not isinstance(destination(output), Path) and sys.stdout.isatty():
        raise UsageError(Message("cli.workbook-in-terminal"))
    return format


def emit(chunks: Iterable[bytes], output: Path | None) -> None:
    write(chunks, destination(output))


@contextmanager
def reporting(language: str = "en") -> Iterator[None]:
    """Turn each way of failing into one line on standard error and an exit status."""
    try:
        yield
    except BrokenPipeError:  # whoever reads the output has seen enough
        _drop_output()
        raise typer.Exit(DONE) from None
    except KeyboardInterrupt:
        tell(located("gndgraph", Message("cli.interrupted")), language)
        raise typer.Exit(INTERRUPTED) from None
    except (GndgraphError, OSError, sqlite3.Error, MemoryError) as error:
        tell(located("gndgraph", str(error) or Message("cli.out-of-memory")), language)
        _drop_output()
        raise typer.Exit(NOT_DONE) from None


def _drop_output() -> None:
    """Discard output that cannot be written, on which Python would fail again at its exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _source_options(
    source: Annotated[list[str] | None, Argument(metavar="SOURCE", help="Files, folders, a store, or -.")] = None,
    endpoint: Annotated[str | None, Option(metavar="URL", help="A SPARQL endpoint as the source.")] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="For a request to the endpoint.")] = 60.0,
    from_: Annotated[str | None, Option("--from", metavar="FORMAT", help=_FORMATS_HELP)] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="If not detected, such as cp1252.")] = None,
    base: Annotated[str, Option(metavar="IRI", help="The start of the IRIs of drafts.")] = DRAFT_BASE,
    jobs: Jobs = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run the batches on this Dask cluster.")] = None,
    lang: Language = "en",
    *,
    progress: Progress,
) -> Sources:
    return Sources(
        *(source or ()),
        *([Endpoint(endpoint, timeout)] if endpoint else ()),
        format=from_,
        encoding=encoding,
        base=base,
        jobs=processes(jobs),
        scheduler=scheduler,
        progress=progress,
        on_notice=partial(tell, language=lang),
    )


def reads_sources(command: Callable[..., bool | None]) -> Callable[..., None]:
    """Give a command the source options in place of its parameter `sources`. A result of True means exit status 1."""
    shared = dict(inspect.signature(_source_options).parameters)
    own = dict(inspect.signature(command).parameters)
    is_optional = own["sources"].annotation is not Sources
    del shared["progress"], own["sources"]
    inputs = [name for name, each in own.items() if IS_READ in getattr(each.annotation, "__metadata__", ())]

    @wraps(command)
    def run(**arguments: Any) -> None:
        with reporting(language := arguments["lang"]):
            _refuse_swapped(arguments)
            with progress_bar(language) as progress:
                sources = None
                if arguments["source"] or arguments["endpoint"] or not is_optional:
                    options = {name: arguments[name] for name in shared}
                    sources = _source_options(**options, progress=progress)
                if "output" in own:
                    _protect_inputs(sources, arguments, inputs)
                has_faults = command(sources=sources, **{name: arguments[name] for name in own})
            summary = sources.summary if sources else Summary()
            _summarize(summary, language)
        raise typer.Exit(DONE_WITH_FAULTS if has_faults or summary.damaged else DONE)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (own | shared | own).values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _refuse_swapped(arguments: dict[str, Any]) -> None:
    """Refuse a source that stands before the text, view or table. A text or view may name a folder by chance."""
    exists, is_folder = os.path.exists, os.path.isdir  # unlike Path, these take any text
    missing = next((name for name in arguments["source"] or () if name != "-" and not exists(name)), None)
    for key, usage in (("text", "find TEXT"), ("view", "query VIEW"), ("table", "match TABLE")):
        if (first := arguments.get(key)) and is_folder(first) and (missing or key == "table"):
            fault = (
                Message("cli.no-such-file", file=missing)
                if missing
                else Message("cli.folder-is-no-table", folder=first)
            )
            raise UsageError(Message("cli.source-comes-last", fault=fault, source=first, usage=usage))


def _protect_inputs(sources: Sources | None, arguments: dict[str, Any], inputs: list[str]) -> None:
    output = destination(arguments["output"])
    given = (arguments[name] or [] for name in ("source", *inputs))
    names, *beside = (each if isinstance(each, list | tuple) else [each] for each in given)
    if list(map(str, chain(names, *beside))).count("-") > 1:
        raise UsageError(Message("cli.stdin-twice"))
    refuse_overwriting(output, *chain(*beside))
    if sources:
        reading_of(sources).will_write(output)


def _summarize(summary: Summary, language: str) -> None:
    for id, counts in (("cli.skipped", summary.skipped_types), ("cli.not-mapped", summary.unmapped)):
        if counts:
            tell(Message(id, counts=commonest_first(counts)), language)
    if summary.read:  # a store answers most questions from its index
        tell(summary, language)
