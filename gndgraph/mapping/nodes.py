"""This module reads the blank nodes of the graph back into the fields of a record."""

from dataclasses import replace

from gndgraph.formats.rdf.terms import gg, gndo, is_blank, is_iri, text_of
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.formats.records.fields import SUCCESSOR_FIELDS
from gndgraph.formats.records.model import Date, Name, Relation
from gndgraph.identifiers import number_of
from gndgraph.mapping.name_labels import GUESSED_PARTS, name_from_label

_TEXTS = {
    gg.code: "code", gg.period: "period", gg.displayFlag: "display_flag", gg.moFlag: "mo_flag",
}  # fmt: skip
_LISTS = {gg.remark: "remarks", gg.institution: "institutions", gg.context: "contexts"}
_NAME_TEXTS = _TEXTS | {
    gndo.surname: "surname", gndo.forename: "forename", gndo.personalName: "personal_name", gndo.prefix: "prefix",
    gndo.counting: "numbering", gndo.nameAddition: "addition", gg.script: "script", gg.language: "language",
    gg.statedDates: "dates", gg.authority: "authority", gg.number: "authority_number", gg.vocabulary: "vocabulary",
}  # fmt: skip
_NAME_LISTS = _LISTS | {gg.furtherAddition: "further_additions", gg.subdivision: "subdivisions", gg.url: "urls"}


def _read_details(
    graph: Nodes,
    field: Name | Date | Relation,
    node: str,
    texts: dict[str, str] = _TEXTS,
    lists: dict[str, str] = _LISTS,
) -> None:
    for predicate, values in graph.properties[node].items():
        if predicate in texts:
            setattr(field, texts[predicate], text_of(values[0]))
        elif predicate in lists:
            setattr(field, lists[predicate], tuple(map(text_of, values)))


def name_at(graph: Nodes, node: str) -> Name:
    name = Name()
    _read_details(graph, name, node, _NAME_TEXTS, _NAME_LISTS)
    if family_name := graph.text(node, gg.familyName):
        setattr(name, "surname" if graph.all(node, gg.enteredAsSurname) else "personal_name", family_name)
        name.addition = graph.text(node, gg.qualifier)
    elif label := graph.text(node, gg.label):
        guess = name_from_label(label)
        name = replace(name, **{part: getattr(guess, part) for part in GUESSED_PARTS})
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
    relation = Relation(field=field, linked=bool(target) and is_iri(target))
    if relation.linked:
        relation.number = number_of(text_of(target)) or ""
    if field not in ("500", *SUCCESSOR_FIELDS):
        relation.heading = (("main", label),)
        return relation
    relation.name = name_at(graph, target) if target and is_blank(target) else Name()
    if not relation.name.label:
        relation.name = name_from_label(label)
    return relation
