"""This module turns triples back into a record, so that RDF sources can be exported as MARC 21 or PICA3.

The catalogue layer gives back the codes and remarks; plain GND triples give what the ontology can say.
"""

from urllib.parse import unquote

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt, gg, gndo, local_name, rdf, wdrs
from gndgraph.formats.rdf.triples import Nodes, join
from gndgraph.formats.records.fields import LIST_FIELDS
from gndgraph.formats.records.model import FormerHeading, Identifier, Note, Record
from gndgraph.identifiers import number_of
from gndgraph.mapping import codes
from gndgraph.mapping.name_labels import name_from_label
from gndgraph.mapping.nodes import date_at, filled_from, relation_at
from gndgraph.mapping.nodes import name_at as name_at
from gndgraph.mapping.plain import read_dates, read_plain

_GENDER_CODES = {name: code for code, name in codes.GENDERS.items()}
_RECORD = codes.RECORD_LISTS | {
    gg.entityCode: "entity_codes", gg.idn: "idn", gg.controlNumber: "control_number", gg.otherNumber: "other_numbers",
    gg.otherUri: "uri", gg.changeCode: "change_code", gg.cataloguingLanguage: "cataloguing_language",
    dnbt.deprecatedUri: "old_uris",
}  # fmt: skip
_NOTE = codes.NOTE_DETAILS | {gg.field: "field", gg.text: "texts", gg.detail: "details", gg.year: "year"}
_OF_A_TARGET = (
    gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily, gndo.dateOfBirth, gndo.dateOfDeath,
    gndo.dateOfBirthAndDeath, gndo.associatedDate,
)  # fmt: skip


def _codes(graph: Nodes, node: str, predicate: str) -> tuple[str, ...]:
    return tuple(unquote(local_name(iri)) for iri in graph.all(node, predicate))


def record_of(description: Description) -> Record:
    graph, subject = Nodes(description.triples), description.subject
    record = Record(description.file or description.iri, description.line or 0)
    _read_codes(graph, subject, record, description)
    _read_names(graph, subject, record)
    _read_notes(graph, subject, record)
    if description.has_catalogue_layer:
        record.dates = [date_at(graph, node) for node in graph.all(subject, gg.date)]
        record.relations = [relation_at(graph, node) for node in graph.all(subject, gg.relation)]
        record.successors = [relation_at(graph, node) for node in graph.all(subject, gg.successor)]
    else:
        read_plain(description.triples, graph, subject, record)
    return record


def record_as_target(description: Description) -> Record:
    """Return a record with only what a link needs to know of its target, which is quicker to find."""
    triples, subject = description.triples, description.subject
    if description.has_catalogue_layer:
        return record_of(description)
    graph = Nodes(join(each for predicate in _OF_A_TARGET for each in triples.with_predicate(predicate)))
    record = Record("", 0, type="Tp", number=number_of(description.iri) or "")
    record.entity_codes = (codes.FAMILY_CODE,) * triples.has(rdf.type, gndo.Family)
    labels = graph.texts(subject, gndo.preferredNameForThePerson) + graph.texts(subject, gndo.preferredNameForTheFamily)
    record.preferred_names = [name_from_label(label, is_family=bool(record.entity_codes)) for label in labels]
    read_dates(triples, graph, subject, record)
    return record


def _read_codes(graph: Nodes, subject: str, record: Record, description: Description) -> None:
    classes, about = graph.all(subject, rdf.type), graph.one(subject, wdrs.describedby) or subject
    if not graph.all(subject, gg.fragment):
        record.type = graph.text(subject, gg.recordType) or ("Tn" if gndo.UndifferentiatedPerson in classes else "Tp")
    filled_from(graph, subject, record, _RECORD)
    if not description.has_catalogue_layer and record.type == "Tp" and description.status == "live":
        special = tuple(code for code, name in codes.SPECIAL_CLASSES.items() if name in classes)
        record.entity_codes = (codes.FAMILY_CODE,) if gndo.Family in classes else special or ("piz",)
    record.number, record.is_reference = number_of(description.iri) or "", bool(graph.all(subject, gg.referenceRecord))
    record.change_code = record.change_code or {"redirect": "zu", "deleted": "zd"}.get(description.status, "")
    record.created, record.modified = graph.text(about, gg.created), description.modified
    record.status_date = graph.text(about, gg.statusDate)
    for predicate, (attribute, _) in codes.ADMINISTRATIVE_CODES.items():
        setattr(record, attribute, "".join(_codes(graph, about, predicate)[:1]))
    for predicate, (attribute, _) in codes.CODE_PROPERTIES.items():
        setattr(record, attribute, _codes(graph, subject, predicate))
    known = tuple(_GENDER_CODES[name] for name in _codes(graph, subject, gndo.gender) if name in _GENDER_CODES)
    record.genders = known + graph.texts(subject, gg.otherGenderCode)

    formerly_valid = graph.texts(subject, gg.formerlyValidNumber)
    for number in graph.texts(subject, gndo.oldAuthorityNumber):
        scheme, _, value = number.removeprefix("(").rpartition(")")
        record.old_numbers.append(Identifier(scheme=scheme, value=value, remarks=("zg",) * (number in formerly_valid)))
    for node in graph.all(subject, gg.otherIdentifier):
        record.identifiers.append(filled_from(graph, node, Identifier(), codes.IDENTIFIER))
    for node in graph.all(subject, gg.formerHeading):
        record.former_headings.append(filled_from(graph, node, FormerHeading(), codes.FORMER_HEADING))


def _read_names(graph: Nodes, subject: str, record: Record) -> None:
    is_family = gndo.Family in graph.all(subject, rdf.type)
    properties = codes.FAMILY_NAMES if is_family else codes.PERSON_NAMES
    for names, (as_texts, as_nodes) in zip((record.preferred_names, record.variant_names), properties, strict=True):
        names += [name_at(graph, node) for node in graph.all(subject, as_nodes)]
        labels = {name.label for name in names}
        missing = [label for label in dict.fromkeys(graph.texts(subject, as_texts)) if label not in labels]
        if missing and names is record.variant_names:
            # The DNB puts some parts in another order. The access point is the literal, so that is the one to keep.
            stated, reordered = set(graph.texts(subject, as_texts)), set(map(_words, missing))
            names[:] = [name for name in names if name.label in stated or _words(name.label) not in reordered]
        if not names or names is record.variant_names:
            names += [name_from_label(label, is_family=is_family) for label in missing]
    record.other_names = [name_at(graph, node) for node in graph.all(subject, gg.otherName)]


def _words(label: str) -> frozenset[str]:
    return frozenset(label.replace(",", " ").split())


def _read_notes(graph: Nodes, subject: str, record: Record) -> None:
    record.notes += [filled_from(graph, node, Note(field=""), _NOTE) for node in graph.all(subject, gg.note)]
    if graph.all(subject, gg.basicHeading) and all(note.field != "667" for note in record.notes):
        record.notes.append(Note(field="667", texts=("Basic Heading",)))
    if urls := tuple(set(graph.texts(subject, gndo.homepage)) - {url for note in record.notes for url in note.urls}):
        record.notes.append(Note(field="670", texts=("Homepage",), urls=tuple(sorted(urls))))
    record.notes += [Note(field="672", texts=(title,)) for title in graph.texts(subject, gndo.publication)]
    for field, row in codes.TEXT_PROPERTIES.items():
        values = graph.texts(subject, row.predicate)
        for texts in [values] if values and field in LIST_FIELDS else [(value,) for value in values]:
            record.notes.append(note := Note(field=field))
            setattr(note, row.attribute, texts)
