"""This module reads the views in `queries/` and a user's own queries, and binds their parameters."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from pyoxigraph import Literal, NamedNode

from gndgraph.errors import InputError, UsageError, did_you_mean
from gndgraph.formats.inputs import Input
from gndgraph.formats.rdf.sparql import with_values
from gndgraph.formats.rdf.terms import integer, iri_term
from gndgraph.formats.records.text import clean
from gndgraph.identifiers import iri_of, parse_number
from gndgraph.messages import Message, located
from gndgraph.runtime import limits
from gndgraph.runtime.resources import QUERIES

Parameters = Mapping[str, str | int | Iterable[str | int]]


@dataclass(frozen=True, slots=True)
class View:
    """A view is a SPARQL query that comes with gndgraph. `parameters` are the variables that are worth restricting."""

    name: str
    summary: str
    parameters: tuple[str, ...]
    text: str


def all_views() -> list[View]:
    texts = ((path.stem, path.read_text(encoding="utf-8")) for path in sorted(QUERIES.glob("*.rq")))
    return [
        View(name, text.partition("\n")[0].removeprefix("# "), tuple(re.findall(r"(?m)^# \?(\w+)", text)), text)
        for name, text in texts
    ]


def query_text(query: str | os.PathLike[str], parameters: Parameters) -> str:
    """Return the SPARQL of a view, a file or a text, with its parameters bound. Raise UsageError for anything else."""
    views = {view.name: view.text for view in all_views()}
    if isinstance(query, str) and query in views:
        text = views[query]
    elif isinstance(query, str) and "{" in query and not os.path.exists(query):  # noqa: PTH110 - too long for Path
        text = query
    elif Path(query).exists():
        source = Input(Path(query))
        try:
            text = next(source.chunks(limits.RECORD_BYTES), b"").decode()
        except UnicodeError:
            raise InputError(located(source.name, Message("views.not-utf-8"))) from None
    else:
        hint = did_you_mean(str(query), list(views)) or Message("views.known", names=tuple(views))
        raise UsageError(Message("views.unknown", name=os.fspath(query), hint=hint))
    return with_values(text, {name.lstrip("?$"): _terms(given) for name, given in parameters.items()})


def _terms(given: str | int | Iterable[str | int]) -> list[str]:
    terms = []
    for value in [given] if isinstance(given, str | int) else given:
        # No name consists of GND numbers and commas, so that can only be a list.
        items = re.split(r"[,\s]+", str(value).strip())
        terms += [_term(item) for item in (items if all(map(_is_record, items)) else [str(value)])]
    return terms


def _is_record(text: str) -> bool:
    return bool(parse_number(text) or text.startswith(("http://", "https://")))


def _term(text: str) -> str:
    """Return an IRI for a GND number or URL, an integer for a short number, and else, or if quoted, a text."""
    if number := parse_number(text):
        return iri_term(iri_of(number))
    if re.fullmatch(r"-?[0-9]{1,8}", text):
        return integer(int(text))
    if re.fullmatch(r"https?://\S+|<[a-z]+:\S+>", text):
        try:
            return str(NamedNode(text.removeprefix("<").removesuffix(">")))
        except ValueError:
            raise UsageError(Message("views.bad-iri", text=text)) from None
    is_quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return str(Literal(clean(text[1:-1] if is_quoted else text)))
