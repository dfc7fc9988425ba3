"""This module renders HTML templates. Every value that is put into one is escaped."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from gndgraph.messages import wording

TEMPLATES = Path(__file__).parent / "templates"


@cache
def _environment(language: str, folder: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=lambda value: "" if value is None else value,
    )

    def say(id: str, /, **arguments: object) -> str:
        return wording(id, language, **arguments)

    separator = "." if language == "de" else ","
    environment.filters["number"] = lambda count: f"{count:,}".replace(",", separator)
    environment.globals |= {"say": say, "language": language, "asset": _asset}
    return environment


def _asset(name: str) -> Markup:
    return Markup((TEMPLATES / name).read_text(encoding="utf-8"))


def render(template: str, language: str, folder: Path = TEMPLATES, /, **values: Any) -> str:
    return _environment(language, folder).get_template(template).render(**values)
