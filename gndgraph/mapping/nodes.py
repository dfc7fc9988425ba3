"""This module reads the blank nodes of the graph back into the fields of a record."""

from dataclasses import replace
from typing import TypeVar

from gndgraph.formats.rdf.terms import gg, is_blank, is_iri, text_of
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.formats.records.fields import SUCCESSOR_FIELDS
from gndgraph.formats.records.model import Date, Name, Relation
from gndgraph.identifiers import number_of
from gndgraph.mapping.codes import FIELD_DETAILS, NAME_DETAILS, NAME_PARTS, OTHER_FILE
from gndgraph.mapping.name_labels import GUESSED_PARTS, name_from_label

_FIELD = FIELD_DETAILS | {gg.code: "code", gg.remark: "remarks"}
_DATE = _FIELD | {gg.start: "start", gg.end: "end", gg.point: "point", gg.approximate: "approximate"}
_RELATION = _FIELD | {gg.idn: "idn", gg.otherNumber: "other_numbers"}
_NAME = _FIELD | NAME_PARTS | NAME_DETAILS | OTHER_FILE | {gg.statedDates: "dates"}

T = TypeVar("T")


def filled_from(graph: Nodes, node: str, target: T, table: dict[str, str]) -> T:
    """Return `target` with each of its attributes in the table set from the node's property."""
    for predicate, values in graph.properties[node].items():
        if attribute := table.get(predicate):
            is_repeatable = isinstance(getattr(target, attribute), tuple)
            setattr(target, attribute, tuple(map(text_of, values)) if is_repeatable else text_of(values[0]))
    return target


def name_at(graph: Nodes, node: str) -> Name:
    name = filled_from(graph, node, Name(), _NAME)
    if family_name := graph.text(node, gg.familyName):
        if graph.all(node, gg.enteredAsSurname):
            name.surname, _, name.forename = family_name.partition(", ")
        else:
            name.personal_name = family_name
        name.addition = graph.text(node, gg.qualifier)
    elif label := graph.text(node, gg.label):
        guess = name_from_label(label)
        name = replace(name, **{part: getattr(guess, part) for part in GUESSED_PARTS})
    return name


def date_at(graph: Nodes, node: str) -> Date:
    return filled_from(graph, node, Date(), _DATE)


def relation_at(graph: Nodes, node: str) -> Relation:
    target = graph.one(node, gg.target) or ""
    relation = relation_to(graph, graph.text(node, gg.field), target, graph.text(node, gg.label))
    relation.linked = relation.linked or bool(graph.all(node, gg.unresolved))
    if relation.name:
        relation.name.dates = graph.text(node, gg.targetDates)
    return filled_from(graph, node, relation, _RELATION)


def relation_to(graph: Nodes, field: str, target: str, label: str) -> Relation:
    relation = Relation(field=field, linked=bool(target) and is_iri(target))
    if relation.linked:
        relation.number = number_of(text_of(target)) or ""
    if field != "500" and field not in SUCCESSOR_FIELDS:
        relation.heading = (("main", label),)
        return relation
    name = name_at(graph, target) if target and is_blank(target) else Name()
    relation.name = name if name.label else name_from_label(label)
    return relation
