"""This module maps the relations in 500 to 551."""

from gndgraph.formats.rdf.terms import TRUE, agrelon, gg, gndo, iri_term, is_blank, literal
from gndgraph.formats.records.model import Record, Relation
from gndgraph.mapping.builder import Builder, field_details, texts, unmapped_code
from gndgraph.mapping.codes import RELATION_PROPERTIES
from gndgraph.mapping.kinship import agrelon_name
from gndgraph.mapping.links import Target
from gndgraph.mapping.name_fields import name_parts


def map_relation(relation: Relation, target: Target, record: Record, graph: Builder, *, is_family: bool) -> None:
    properties = RELATION_PROPERTIES.get((relation.field, relation.code))
    if not properties:
        record.unmapped.append(unmapped_code(relation.field, relation.code))
    label = relation.label
    node = _target_node(relation, label, target, graph)
    graph.statements.append(f"{gg.relation} {relation_node(relation, label, node, graph)}")
    graph.identifying.append(relation.code + (relation.number or relation.idn or label))

    if not properties:
        return
    if not node:
        if properties.unlinked and label:
            graph.statements.append(f"{properties.unlinked} {literal(label)}")
    elif relation.code == "mitg" and is_family and not target.is_family:
        graph.describe(node, [f"{gndo.memberOfTheFamily} {graph.subject}"])
    elif target.is_family and (relation.code == "rela" or (relation.code == "mitg" and is_family)):
        graph.statements.append(f"{gndo.relatedFamily} {node}")
    elif properties.linked:
        graph.statements.append(f"{properties.linked} {node}")
        for remark in relation.remarks:
            if name := agrelon_name(relation.code, remark):
                graph.statements.append(f"{agrelon[name]} {node}")


def _target_node(relation: Relation, label: str, target: Target, graph: Builder) -> str | None:
    """Return the target's IRI, a blank node for an unlinked person or unresolved link, or None for mere text."""
    if target.iri:
        return iri_term(target.iri)
    if not (relation.linked or relation.name):
        return None
    statements = [f"{gndo.preferredName} {literal(label)}"] if label else []
    return graph.node(statements + (name_parts(relation.name) if relation.name else []), relation.line)


def relation_node(relation: Relation, label: str, target: str | None, graph: Builder) -> str:
    statements = [f"{gg.field} {literal(relation.field)}", *field_details(relation)]
    if label:
        statements.append(f"{gg.label} {literal(label)}")
    if target:
        statements.append(f"{gg.target} {target}")
        if is_blank(target) and relation.linked:
            statements.append(f"{gg.unresolved} {TRUE}")
            if relation.idn:
                statements.append(f"{gg.idn} {literal(relation.idn)}")
    if relation.other_numbers:
        statements += texts(gg.otherNumber, relation.other_numbers)
    if relation.name and relation.name.dates:
        statements.append(f"{gg.targetDates} {literal(relation.name.dates)}")
    return graph.node(statements, relation.line)
