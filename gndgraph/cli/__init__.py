"""This package is the command line. Each command stands in the module that is named for its task."""

import gc
import io
import signal
import sys
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from gndgraph.cli import (
    checking,
    comparing,
    correcting,
    drafting,
    exploring,
    fetching,
    matching,
    publishing,
    references,
    storing,
    updating,
)
from gndgraph.cli.shared import EXAMPLES

_TASKS: dict[str, list[Any]] = {
    "Form, check and correct records": [
        drafting.draft, checking.validate, correcting.fix, checking.rules, matching.duplicates,
    ],
    "Check your own titles, editions and tables": [references.references],
    "Find persons and their relations": [
        exploring.find, matching.persons, matching.match, exploring.network, exploring.headings, exploring.query,
    ],
    "Get the GND and keep it current": [fetching.fetch, storing.load, updating.update, comparing.diff],
    "Convert and publish": [publishing.convert, publishing.publish, publishing.serve],
}  # fmt: skip
_RARELY_NEEDED = (
    "--engine", "--jobs", "--scheduler", "--timeout", "--from", "--encoding", "--table-encoding", "--base", "--infer",
    "--url", "--set", "--shapes", "--list-limit",
)  # fmt: skip


class _ByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for task, commands in _TASKS.items():
            with formatter.section(task):
                formatter.write_dl([(f"{each.__name__:<10}", (each.__doc__ or "").split("\n")[0]) for each in commands])


class _ExampleFirst(TyperCommand):
    """This command's help opens with its example, and sets apart the options that few users need."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write(f"Example:\n  gndgraph {EXAMPLES[self.name or '']}\n\n")
        super().format_help(ctx, formatter)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": [], "Rarely needed": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                title = "Rarely needed" if parameter.opts[0] in _RARELY_NEEDED else "Options"
                sections["Arguments" if parameter.param_type_name == "argument" else title].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


app = typer.Typer(
    cls=_ByTask,
    help="Persons and families of the GND: records to RDF, cataloguing rules, access points and networks.\n\n"
    "A SOURCE is a file of records or RDF, gzipped or not, a folder, a store, or - for standard input.\n\n"
    "Exit status: 0 done; 1 done, but with damaged records or findings; 2 not done.",
    epilog="Example: gndgraph validate draft.txt",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in chain.from_iterable(_TASKS.values()):
    app.command(cls=_ExampleFirst)(command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"gndgraph {version('gndgraph')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Unlike the default, this lets workers and temporary files be cleared away.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    # Preparing all commands, and searching what the imports made for cycles, would add a fifth to a draft's check.
    commands = app.registered_commands
    named = [each for each in commands if each.callback and [each.callback.__name__] == sys.argv[1:2]]
    app.registered_commands = named or commands
    gc.freeze()
    gc.set_threshold(50_000)
    try:
        app(prog_name="gndgraph")
    finally:
        gc.freeze()
