"""The forms that the DNB's RDF has had over the years, brought into the one that shapes and views expect."""

from gndgraph.identifiers import GND, iri_of, parse_number
from gndgraph.mapping.kinship import agrelon_name
from gndgraph.rdf.terms import AGRELON, RDF, agrelon, dnbt, gndo, owl, rdf, text_of
from gndgraph.rdf.triples import Nodes, Triple, Triples, join

_RENAMED = {gndo["hasRelation"]: gndo.hasRelationship, gndo["forname"]: gndo.forename}
_NODE_DETAILS = (rdf.type, gndo.functionOrRoleAsLiteral, gndo.associatedDate)


def in_current_terms(record: str, stated: Triples) -> Triples:
    triples = [
        (subject, _RENAMED.get(predicate, predicate), value) for subject, predicate, value in stated.statements()
    ]
    nodes = Nodes(join(triples))
    sequences = {subject for subject, predicate, value in triples if (predicate, value) == (rdf.type, rdf.Seq)}
    is_stub = bool(nodes.all(record, dnbt.canonicalUri))
    current: list[Triple] = []
    for subject, predicate, value in triples:
        if subject in sequences:
            continue
        if value in sequences:
            items = (items for key, items in nodes.properties[value].items() if key.startswith(f"<{RDF}_"))
            current += [(subject, predicate, item) for group in items for item in group]
        elif predicate in (owl.sameAs, dnbt.deprecatedUri, dnbt.canonicalUri) and (iri := _gnd_iri(value)):
            current.append((subject, predicate, f"<{iri}>" if predicate == owl.sameAs else f'"{iri}"'))
            if predicate != dnbt.canonicalUri and not is_stub and subject == record:  # some have only one of the two
                current += [(subject, owl.sameAs, f"<{iri}>"), (subject, dnbt.deprecatedUri, f'"{iri}"')]
        else:
            current.append((subject, predicate, value))
            if predicate == gndo.hasRelationship:
                current += _direct_triples(subject, nodes.properties[value])
    return join(dict.fromkeys(current))


def _gnd_iri(value: str) -> str | None:
    """Older data has these as strings, and in http."""
    text = text_of(value).replace("http://", "https://")
    return iri_of(number) if text.startswith(GND) and (number := parse_number(text)) else None


def _direct_triples(subject: str, relation: dict[str, list[str]]) -> list[Triple]:
    """What a relation node says, said of the record itself."""
    triples = [
        (subject, key, target) for key, targets in relation.items() if key not in _NODE_DETAILS for target in targets
    ]
    if not any(predicate.startswith(f"<{AGRELON}") for _, predicate, _ in triples):
        kinds = (agrelon_name("bezf", text_of(remark)) for remark in relation.get(gndo.functionOrRoleAsLiteral, ()))
        relatives = relation.get(gndo.familialRelationship, ())
        triples += [(subject, agrelon[kind], target) for kind in kinds if kind for target in relatives]
    return triples
