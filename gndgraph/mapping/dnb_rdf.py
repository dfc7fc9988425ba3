"""The forms that the DNB's RDF has had over the years, brought into the one that shapes and views expect."""

from gndgraph.identifiers import GND, iri_of, parse_number
from gndgraph.mapping.kinship import agrelon_name
from gndgraph.mapping.labels import link_names, relation_nodes
from gndgraph.mapping.links import Entry
from gndgraph.rdf.terms import AGRELON, RDF, VOCABULARIES, agrelon, dnbt, gg, gndo, owl, rdf, text_of
from gndgraph.rdf.triples import Triple, Triples, join
from gndgraph.records.text import NON_SORT_BEGIN, NON_SORT_END, clean

_RESPELT = {
    gndo["hasRelation"]: gndo.hasRelationship,
    gndo["forname"]: gndo.forename,
    gndo["addition"]: gndo.nameAddition,
    gndo["relatedSubjecHeading"]: gndo.relatedSubjectHeading,
    gndo["broderTermGeneral"]: gndo.broaderTermGeneral,
    gndo["epithetGenericNameTitleOrTerritory"]: gndo.nameAddition,
    f"<{VOCABULARIES}Gender#": f"<{VOCABULARIES}gender#",
    "<https://id.loc.gov/vocabulary/iso639-2/": "<http://id.loc.gov/vocabulary/iso639-2/",
    "<https://d-nb.info/standards/elementset/agrelon.owl#": f"<{AGRELON}",
}
"""Terms, and the starts of terms."""
_NODE_DETAILS = (rdf.type, gndo.functionOrRoleAsLiteral, gndo.associatedDate)
_IDENTITIES = (owl.sameAs, dnbt.deprecatedUri, dnbt.canonicalUri)


def in_current_terms(record: str, stated: Triples) -> Triples:
    """Each step touches only the few triples that it is about, since a dump has billions."""
    triples = stated.cleaned(_clean)
    if triples.has(gg.recordType):
        return triples
    triples = _with_identities(record, _without_sequences(triples.respelt(_RESPELT)))
    if relations := triples.with_predicate(gndo.hasRelationship):
        said = triples.about({node for _, _, node in relations})
        triples = triples.changed(added=[new for who, _, node in relations for new in _direct(who, said[node])])
    return _with_coded_labels(record, triples) if gg.target in triples else triples


def _clean(text: str) -> str:
    """As the text of a catalogue record is cleaned."""
    return clean(text.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, ""))


def _without_sequences(triples: Triples) -> Triples:
    if not (sequences := triples.about(triples.subjects(rdf.type, rdf.Seq))):
        return triples
    leading = triples.leading_to(sequences)
    items = [
        (subject, predicate, item)
        for subject, predicate, node in leading
        for _, position, item in sorted(sequences[node], key=lambda each: (len(each[1]), each[1]))
        if position.startswith(f"<{RDF}_") and subject not in sequences
    ]
    return triples.changed(removed=leading + [each for said in sequences.values() for each in said], added=items)


def _with_identities(record: str, triples: Triples) -> Triples:
    """A retired number gets both its properties, and a record does not retire itself."""
    stated = [each for predicate in _IDENTITIES for each in triples.with_predicate(predicate) if "/gnd/" in each[2]]
    is_stub = any((subject, predicate) == (record, dnbt.canonicalUri) for subject, predicate, _ in stated)
    removed: list[Triple] = []
    added: list[Triple] = []
    for subject, predicate, value in stated:
        if not (iri := _gnd_iri(value)):
            continue
        is_itself = f"<{iri}>" == subject and predicate != dnbt.canonicalUri
        if "/about" in value and not is_itself:  # a document about another record is no number of this one
            continue
        removed.append((subject, predicate, value))
        forms = {each: (subject, each, f"<{iri}>" if each == owl.sameAs else f'"{iri}"') for each in _IDENTITIES}
        if not is_itself:
            is_retired = predicate != dnbt.canonicalUri and not is_stub and subject == record
            added += [forms[each] for each in (_IDENTITIES[:2] if is_retired else [predicate])]
    return triples.changed(removed=removed, added=added)


def _gnd_iri(value: str) -> str | None:
    """Older data has these as strings, and in http."""
    text = text_of(value).replace("http://", "https://")
    return iri_of(number) if text.startswith(GND) and (number := parse_number(text)) else None


def _direct(subject: str, relation: list[Triple]) -> list[Triple]:
    """What a relation node says, said of the record itself."""
    triples = [(subject, predicate, target) for _, predicate, target in relation if predicate not in _NODE_DETAILS]
    if not any(predicate.startswith(f"<{AGRELON}") for _, predicate, _ in triples):
        remarks = (text_of(value) for _, predicate, value in relation if predicate == gndo.functionOrRoleAsLiteral)
        kinds = dict.fromkeys(agrelon_name("bezf", remark) for remark in remarks)
        relatives = [target for _, predicate, target in relation if predicate == gndo.familialRelationship]
        triples += [(subject, agrelon[kind], target) for kind in kinds if kind for target in relatives]
    return triples


def _with_coded_labels(record: str, triples: Triples) -> Triples:
    """The reader of lobid knows a link's name, but not the field and code that its property stands for."""
    if triples.has(gg.field):
        return triples
    known = {f"<{iri}>": Entry(iri, False, "", name) for iri, name in link_names(triples).items()}
    plain = triples.without(set(triples.values(gg.relation)))
    return Triples(plain + join(relation_nodes(record, plain, known, (f"_:link{n}" for n in range(triples.size)))))
