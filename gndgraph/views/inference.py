"""This module infers triples along subclass, subproperty, inverse and symmetric axioms.

owlrl closes the ontology together with one probe triple for each term. What it derives from a probe follows from any
triple with that term, so the data itself never goes through owlrl, which manages about two records a second.
"""

from dataclasses import dataclass
from functools import cache

from gndgraph.formats.rdf.graphs import from_rdflib, quiet_rdflib, to_rdflib
from gndgraph.formats.rdf.ontology import ontology
from gndgraph.formats.rdf.terms import iri_term, is_literal, owl, rdf, rdfs
from gndgraph.formats.rdf.triples import Triple, Triples, join

_PROBE = "urn:gndgraph:probe:"


@dataclass(frozen=True)
class Inference:
    classes: dict[str, list[str]]
    forward: dict[str, list[str]]
    backward: dict[str, list[str]]
    """Each property implies these properties from its object to its subject."""

    def applied(self, triples: Triples) -> Triples:
        stated = triples.statements()
        found: list[Triple] = []
        for subject, predicate, value in stated:
            if predicate == rdf.type:
                found += [(subject, predicate, name) for name in self.classes.get(value, ())]
            elif predicate in self.forward:
                found += [(subject, other, value) for other in self.forward[predicate]]
                found += [(value, other, subject) for other in self.backward[predicate] if not is_literal(value)]
        return join(dict.fromkeys(stated + found))


def axioms() -> list[Triple]:
    triples = sorted((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in ontology())
    kinds = (rdfs.subClassOf, rdfs.subPropertyOf, owl.inverseOf)
    return [triple for triple in triples if triple[1] in kinds or triple[2] == owl.SymmetricProperty]


@cache
def inference() -> Inference:
    import owlrl

    classes = sorted({subject for subject, predicate, _ in axioms() if predicate == rdfs.subClassOf})
    terms = {term for one, predicate, other in axioms() for term in (one, other) if predicate != rdfs.subClassOf}
    properties = sorted(terms - {owl.SymmetricProperty})
    probes = [(iri_term(f"{_PROBE}class{at}"), rdf.type, name) for at, name in enumerate(classes)]
    probes += [(iri_term(f"{_PROBE}from{at}"), name, iri_term(f"{_PROBE}to{at}")) for at, name in enumerate(properties)]
    graph = to_rdflib([join(axioms() + probes)])
    with quiet_rdflib():
        owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    derived = sorted((from_rdflib(s), from_rdflib(p), from_rdflib(o)) for s, p, o in graph if _PROBE in str(s))

    def between(start: str, end: str) -> list[str]:
        return [predicate for subject, predicate, value in derived if (subject, value) == (start, end)]

    return Inference(
        {name: [o for s, p, o in derived if (s, p) == (start, rdf.type)] for start, _, name in probes[: len(classes)]},
        {name: between(start, end) for start, name, end in probes[len(classes) :]},
        {name: between(end, start) for start, name, end in probes[len(classes) :]},
    )
