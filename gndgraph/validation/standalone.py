"""This module writes the rules of one profile as one file of plain SHACL, for other engines.

gndgraph fills the placeholders of every message. SHACL does so only for the variables of a SPARQL constraint, and gives
any other value beside the message. So an ellipsis in quotation marks stands for the remaining placeholders.
"""

import re
from collections.abc import Iterator

from gndgraph.formats.rdf.graphs import to_rdflib
from gndgraph.formats.rdf.terms import gg, literal, rdfs, sh, tagged_literal
from gndgraph.formats.rdf.triples import Triple, join
from gndgraph.shacl.shapes_graph import TARGETS, ShapesGraph
from gndgraph.validation.rulebook import WITH_WORDS, Choice, builtin_files, rulebook

_FOR_GNDGRAPH = {
    *WITH_WORDS, sh.deactivated, gg.profile, gg.shows, gg.cyclesOf, gg.nearestOf, gg.marcMessage, gg.wrong, gg.right,
    gg.exceptInProfile, gg.readsOtherThan,
}  # fmt: skip
_PREFIX = re.compile(rb"(?m)^@prefix (\w+): <([^>]*)>")
_PROJECTION = re.compile(r"(?s)SELECT\b(.*?)\bWHERE\b")
_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")
_QUOTED = {"en": '"{}"', "de": "„{}“"}


def as_turtle(choice: Choice) -> bytes:
    """Return the chosen rules with the vocabularies' words filled in, and messages in the chosen language only."""
    book = rulebook()
    active = [shape for name in choice.rules for shape in book.shapes_of(name, choice.profile)]
    graph = to_rdflib([join(_triples(book.shapes, active, choice.language))])
    for file in builtin_files():
        for prefix, namespace in _PREFIX.findall(file.data):
            graph.bind(prefix.decode(), namespace.decode())
    head = (
        f"# The rules of gndgraph's profile {choice.profile}, for the triples that `gndgraph convert` writes.\n"
        "# A shape with gg:partOf reports for the rule that it names.\n\n"
    )
    return (head + graph.serialize(format="turtle")).encode()


def _triples(shapes: ShapesGraph, active: list[str], language: str) -> Iterator[Triple]:
    """Yield the triples of the active shapes, and of all nodes that they lead to."""
    queries: dict[str, str] = {}
    waiting = dict.fromkeys(active)
    for subject in (order := list(waiting)):
        properties = {
            key: values for key, values in shapes.properties.get(subject, {}).items() if key not in _FOR_GNDGRAPH
        }
        if subject not in active and any(target in properties for target in TARGETS):  # a part has taken its place
            properties = {
                key: properties[key] for key in (rdfs.comment, gg.group, gg.source, gg.field) if key in properties
            }
        for key in (rdfs.comment, gg.reason, gg.source):
            if text := shapes.in_language(subject, key, language):
                properties[key] = [tagged_literal(text, language)]
        if sh.message in properties:
            message = shapes.in_language(subject, sh.message, language) or ""
            # A rule that shows something else than the query's value has no variable for it.
            if (constraint := shapes.one(subject, sh.sparql)) and not shapes.one(subject, gg.shows):
                message, queries[constraint] = _with_texts(message, shapes.text(constraint, sh.select) or "", language)
            else:
                message = _PLACEHOLDER.sub(_QUOTED[language].format("…"), message)
            properties[sh.message] = [tagged_literal(message, language)]
        if subject in queries:
            properties[sh.select] = [literal(queries[subject])]
        for predicate, values in properties.items():
            for value in values:
                yield subject, predicate, value
                if value in shapes.properties and value not in waiting:
                    waiting[value] = None
                    order.append(value)


def _with_texts(message: str, query: str, language: str) -> tuple[str, str]:
    """Return a message and its query, changed so that each placeholder names a variable that is always bound.

    pySHACL leaves the placeholder of an unbound variable standing, and fails on a value with a backslash.
    """
    projection = _PROJECTION.search(query)
    assert projection
    texts = "".join(
        f'(COALESCE(IF(isBlank(?{name}), "…", REPLACE(STR(?{name}), "\\\\\\\\", "\uff3c")), "") AS ?{name}Text) '
        for name in dict.fromkeys(_PLACEHOLDER.findall(message))
    )
    message = _PLACEHOLDER.sub(lambda match: _QUOTED[language].format(f"{{?{match[1]}Text}}"), message)
    return message, query[: projection.end(1)] + texts + query[projection.end(1) :]
