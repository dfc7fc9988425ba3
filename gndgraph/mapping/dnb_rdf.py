"""This module brings the forms that the DNB's RDF has had over the years into the one that shapes and views expect."""

from gndgraph.formats.rdf import terms
from gndgraph.formats.rdf.terms import agrelon, dnbt, gg, gndo, iri_term, is_in_namespace, literal, owl, rdf, text_of
from gndgraph.formats.rdf.triples import Triple, join
from gndgraph.identifiers import GND, iri_of, parse_number
from gndgraph.mapping.kinship import agrelon_name
from gndgraph.mapping.link_labels import link_names, relation_nodes
from gndgraph.mapping.links import DirectoryEntry

_NODE_DETAILS = (rdf.type, gndo.functionOrRoleAsLiteral, gndo.associatedDate)
_IDENTITIES = (owl.sameAs, dnbt.deprecatedUri, dnbt.canonicalUri)
_NOTABLE = frozenset([*_IDENTITIES, rdf.type, gndo.hasRelationship, gg.recordType, gg.target])

_Graph = dict[Triple, None]
"""A graph holds a record's triples, each once and in order."""


def _current_record(record: str, stated: list[Triple]) -> list[Triple]:
    """Return a record's triples in the current form. Each step touches few triples, as a dump has billions."""
    graph: _Graph = dict.fromkeys(stated)
    notable = [triple for triple in graph if triple[1] in _NOTABLE]
    predicates = {triple[1] for triple in notable}
    if gg.recordType in predicates:
        return list(graph)
    if sequences := [node for node, _, value in notable if value == rdf.Seq]:
        _dissolve(sequences, graph)
        notable = [triple for triple in graph if triple[1] in _NOTABLE]
    _complete_identities(record, notable, graph)
    if dnbt.canonicalUri in predicates:
        _mark_split(record, graph)
    if relations := [triple for triple in notable if triple[1] == gndo.hasRelationship]:
        by_subject = _by_subject([node for _, _, node in relations], graph)
        _change(graph, [], [new for subject, _, node in relations for new in _direct(subject, by_subject[node])])
    return _with_coded_labels(record, list(graph)) if gg.target in predicates else list(graph)


IN_CURRENT_TERMS = _current_record


def _by_subject(subjects: list[str], graph: _Graph) -> dict[str, list[Triple]]:
    by_subject: dict[str, list[Triple]] = {subject: [] for subject in subjects}
    for triple in graph:
        if triple[0] in by_subject:
            by_subject[triple[0]].append(triple)
    return by_subject


def _change(graph: _Graph, removed: list[Triple], added: list[Triple]) -> None:
    """Remove and add triples. A triple that is both removed and added stays where it is."""
    for triple in set(removed).difference(added):
        graph.pop(triple, None)
    graph.update(dict.fromkeys(added))


def _dissolve(nodes: list[str], graph: _Graph) -> None:
    sequences = _by_subject(nodes, graph)
    leading = [triple for triple in graph if triple[2] in sequences]
    items = [
        (subject, predicate, item)
        for subject, predicate, node in leading
        for _, position, item in sorted(sequences[node], key=lambda each: (len(each[1]), each[1]))
        if is_in_namespace(position, f"{terms.RDF}_") and subject not in sequences
    ]
    _change(graph, leading + [each for triples in sequences.values() for each in triples], items)


def _complete_identities(record: str, notable: list[Triple], graph: _Graph) -> None:
    """A retired number gets both its properties, and a record does not retire itself."""
    stated = [each for predicate in _IDENTITIES for each in notable if each[1] == predicate and "/gnd/" in each[2]]
    is_stub = any(subject == record and predicate == dnbt.canonicalUri for subject, predicate, _ in stated)
    removed: list[Triple] = []
    added: list[Triple] = []
    for subject, predicate, value in stated:
        if not (iri := _gnd_iri(value)):
            continue
        is_itself = iri_term(iri) == subject and predicate != dnbt.canonicalUri
        if "/about" in value and not is_itself:  # a document about another record is no number of this one
            continue
        removed.append((subject, predicate, value))
        if not is_itself:
            is_retired = predicate != dnbt.canonicalUri and not is_stub and subject == record
            for each in _IDENTITIES[:2] if is_retired else (predicate,):
                added.append((subject, each, iri_term(iri) if each == owl.sameAs else literal(iri)))
    _change(graph, removed, added)


def _mark_split(record: str, graph: _Graph) -> None:
    """The DNB's terms have none for a split, but a stub that leads to several records can be nothing else."""
    stated = (_gnd_iri(value) for subject, term, value in graph if (subject, term) == (record, dnbt.canonicalUri))
    if len(successors := sorted(set(filter(None, stated)))) > 1:
        graph[record, gg.split, terms.TRUE] = None
        graph.update({(record, gg.splitInto, iri_term(iri)): None for iri in successors})


def _gnd_iri(value: str) -> str | None:
    """Return the IRI of the GND record that a term names. Older data has it as a string, and with `http`."""
    text = text_of(value).replace("http://", "https://")
    return iri_of(number) if text.startswith(GND) and (number := parse_number(text)) else None


def _direct(subject: str, relation: list[Triple]) -> list[Triple]:
    """Return the links of a relation node as statements about the record itself."""
    triples = [(subject, predicate, target) for _, predicate, target in relation if predicate not in _NODE_DETAILS]
    if not any(is_in_namespace(predicate, terms.AGRELON) for _, predicate, _ in triples):
        remarks = (text_of(value) for _, predicate, value in relation if predicate == gndo.functionOrRoleAsLiteral)
        kinds = dict.fromkeys(agrelon_name("bezf", remark) for remark in remarks)
        relatives = [target for _, predicate, target in relation if predicate == gndo.familialRelationship]
        triples += [(subject, agrelon[kind], target) for kind in kinds if kind for target in relatives]
    return triples


def _with_coded_labels(record: str, stated: list[Triple]) -> list[Triple]:
    """Add field and code to the relation nodes from lobid, whose reader knows only the names of links."""
    if (triples := join(stated)).has(gg.field):
        return stated
    known = {iri_term(iri): DirectoryEntry(iri, False, "", name) for iri, name in link_names(triples).items()}
    plain = triples.without(set(triples.values(gg.relation)))
    labels = (terms.blank_node(f"link{n}") for n in range(len(stated)))
    return plain.statements() + relation_nodes(record, plain, known, labels)
