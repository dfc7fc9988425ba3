"""This package is the command line. Each command stands in the module that is named for its task."""

import gc
import io
import signal
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from gndgraph.runtime.compiled import is_in_use

_TASKS = {
    "Form, check and correct records": {
        "draft": "drafting", "validate": "checking", "fix": "correcting", "rules": "checking", "duplicates": "matching",
    },
    "Check your own titles, editions and tables": {"references": "references"},
    "Find persons and their relations": {
        "find": "exploring", "persons": "matching", "match": "matching", "network": "exploring",
        "headings": "exploring", "query": "exploring",
    },
    "Get the GND and keep it current": {
        "fetch": "fetching", "load": "storing", "update": "updating", "diff": "comparing",
    },
    "Convert and publish": {"convert": "publishing", "publish": "publishing", "serve": "publishing"},
}  # fmt: skip
"""Each task has commands, and each command has the module that it stands in."""
_MODULES = {name: module for commands in _TASKS.values() for name, module in commands.items()}
_RARELY_NEEDED = (
    "--engine", "--jobs", "--scheduler", "--timeout", "--from", "--encoding", "--table-encoding", "--base", "--infer",
    "--url", "--set", "--shapes", "--list-limit",
)  # fmt: skip


def _command(name: str) -> Any:
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


class _ByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for task, commands in _TASKS.items():
            with formatter.section(task):
                formatter.write_dl([(f"{name:<10}", _command(name).__doc__.split("\n")[0]) for name in commands])


class _ExampleFirst(TyperCommand):
    """This command's help opens with its example, and sets apart the options that few users need."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from gndgraph.cli.shared import EXAMPLES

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


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"gndgraph {version('gndgraph')} ({'compiled' if is_in_use() else 'plain Python'})")
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def application(commands: Iterable[str] = _MODULES) -> typer.Typer:
    """Return the command line with these commands, by default with all."""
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
    app.callback()(_options)
    for name in commands:
        app.command(cls=_ExampleFirst)(_command(name))
    return app


def __getattr__(name: str) -> typer.Typer:
    """Make `app`, which has all commands, only for a caller that asks for it."""
    if name != "app":
        raise AttributeError(name)
    return application()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Unlike the default, this lets workers and temporary files be cleared away.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    # Importing all commands, and searching what the imports made for cycles, would add half to a draft's check.
    gc.set_threshold(50_000)
    app = application([name for name in sys.argv[1:2] if name in _MODULES] or _MODULES)
    gc.freeze()
    try:
        app(prog_name="gndgraph")
    finally:
        gc.freeze()
