"""This module lists what programs can rely on. Run it at a release, and save its output as released-interface.txt."""

import dataclasses
import inspect

import typer.main

import gndgraph
from gndgraph.cli import app


def interface():
    """Yield one line for each public name, argument, field, command, option, rule and view."""
    for name in gndgraph.__all__:
        public = getattr(gndgraph, name)
        yield f"python {name}"
        if dataclasses.is_dataclass(public):
            for position, field in enumerate(dataclasses.fields(public)):
                if not field.name.startswith("_"):
                    yield f"python {name}.{field.name}" + f" at {position}" * (not field.kw_only)
        elif inspect.isfunction(public) or name == "Sources":
            for position, parameter in enumerate(inspect.signature(public).parameters.values()):
                is_positional = parameter.kind != parameter.KEYWORD_ONLY
                yield f"python {name}({parameter.name})" + f" at {position}" * is_positional
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts if flag.startswith("-"))
    yield from (f"rule {rule.rule}" for rule in gndgraph.rules())
    yield from (f"view {view.name}" for view in gndgraph.queries())


if __name__ == "__main__":
    print("\n".join(sorted(interface())))
