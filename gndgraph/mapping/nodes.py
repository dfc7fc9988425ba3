"""The blank nodes of the graph as the fields of a record."""

from dataclasses import replace

from gndgraph.identifiers import number_of
from gndgraph.mapping.name_labels import GUESSED_PARTS, name_from_label
from gndgraph.rdf.terms import gg, gndo, text_of
from gndgraph.rdf.triples import Nodes
from gndgraph.records.model import Date, Name, Relation

_NAME_PARTS = {
    "surname": gndo.surname, "forename": gndo.forename, "personal_name": gndo.personalName, "prefix": gndo.prefix,
    "numbering": gndo.counting, "addition": gndo.nameAddition, "script": gg.script, "language": gg.language,
    "dates": gg.statedDates, "authority": gg.authority, "authority_number": gg.number, "vocabulary": gg.vocabulary,
}  # fmt: skip


def _read_details(graph: Nodes, field: Name | Date | Relation, node: str) -> None:
    field.code, field.period = graph.text(node, gg.code), graph.text(node, gg.period)
    field.remarks, field.institutions = graph.texts(node, gg.remark), graph.texts(node, gg.institution)
    field.contexts = graph.texts(node, gg.context)
    field.display_flag, field.mo_flag = graph.text(node, gg.displayFlag), graph.text(node, gg.moFlag)


def name_at(graph: Nodes, node: str) -> Name:
    name = Name(further_additions=graph.texts(node, gg.furtherAddition), subdivisions=graph.texts(node, gg.subdivision))
    for attribute, predicate in _NAME_PARTS.items():
        setattr(name, attribute, graph.text(node, predicate))
    if family_name := graph.text(node, gg.familyName):
        setattr(name, "surname" if graph.all(node, gg.enteredAsSurname) else "personal_name", family_name)
        name.addition = graph.text(node, gg.qualifier)
    elif label := graph.text(node, gg.label):
        guess = name_from_label(label)
        name = replace(name, **{part: getattr(guess, part) for part in GUESSED_PARTS})
    name.urls = graph.texts(node, gg.url)
    _read_details(graph, name, node)
    return name


def date_at(graph: Nodes, node: str) -> Date:
    date = Date(start=graph.text(node, gg.start), end=graph.text(node, gg.end), point=graph.text(node, gg.point))
    date.approximate = graph.text(node, gg.approximate)
    _read_details(graph, date, node)
    return date


def relation_at(graph: Nodes, node: str) -> Relation:
    target = graph.one(node, gg.target) or ""
    relation = relation_to(graph, graph.text(node, gg.field), target, graph.text(node, gg.label))
    relation.idn, relation.other_numbers = graph.text(node, gg.idn), graph.texts(node, gg.otherNumber)
    relation.linked = relation.linked or bool(graph.all(node, gg.unresolved))
    if relation.name:
        relation.name.dates = graph.text(node, gg.targetDates)
    _read_details(graph, relation, node)
    return relation


def relation_to(graph: Nodes, field: str, target: str, label: str) -> Relation:
    relation = Relation(field=field, linked=target.startswith("<"))
    if relation.linked:
        relation.number = number_of(text_of(target)) or ""
    if field not in ("500", "682", "689"):
        relation.heading = (("main", label),)
        return relation
    relation.name = name_at(graph, target) if target.startswith("_") else Name()
    if not relation.name.label:
        relation.name = name_from_label(label)
    return relation
