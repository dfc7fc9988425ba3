"""This module turns triples back into a record, so that RDF sources can be exported as MARC 21 or PICA3.

The catalogue layer gives back the codes and remarks; plain GND triples give what the ontology can say.
"""

from urllib.parse import unquote

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dcatde, dcterms, dnbt, gg, gndo, local_name, rdf, wdrs
from gndgraph.formats.rdf.triples import Nodes, join
from gndgraph.formats.records.fields import LIST_FIELDS
from gndgraph.formats.records.model import FormerHeading, Identifier, Note, Record
from gndgraph.identifiers import number_of
from gndgraph.mapping import codes
from gndgraph.mapping.name_labels import name_from_label
from gndgraph.mapping.nodes import date_at, relation_at
from gndgraph.mapping.nodes import name_at as name_at
from gndgraph.mapping.plain import read_dates, read_plain

_GENDER_CODES = {name: code for code, name in codes.GENDERS.items()}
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
        read_plain(graph, subject, record)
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
    read_dates(graph, subject, record)
    return record


def _read_codes(graph: Nodes, subject: str, record: Record, description: Description) -> None:
    classes, about = graph.all(subject, rdf.type), graph.one(subject, wdrs.describedby) or subject
    if not graph.all(subject, gg.fragment):
        record.type = graph.text(subject, gg.recordType) or ("Tn" if gndo.UndifferentiatedPerson in classes else "Tp")
    record.entity_codes = graph.texts(subject, gg.entityCode)
    if not description.has_catalogue_layer and record.type == "Tp" and description.status == "live":
        special = tuple(code for code, name in codes.SPECIAL_CLASSES.items() if name in classes)
        record.entity_codes = (codes.FAMILY_CODE,) if gndo.Family in classes else special or ("piz",)
    record.number, record.idn = number_of(description.iri) or "", graph.text(subject, gg.idn)
    record.control_number = graph.text(subject, gg.controlNumber)
    record.other_numbers = graph.texts(subject, gg.otherNumber)
    record.uri, record.is_reference = graph.text(subject, gg.otherUri), bool(graph.all(subject, gg.referenceRecord))
    record.change_code = graph.text(subject, gg.changeCode) or {"redirect": "zu", "deleted": "zd"}.get(
        description.status, ""
    )
    record.created, record.modified = graph.text(about, gg.created), description.modified
    record.status_date = graph.text(about, gg.statusDate)
    record.level = "".join(_codes(graph, about, gndo.descriptionLevel)[:1])
    record.creating_agency = "".join(_codes(graph, about, dcterms.creator)[:1])
    record.maintaining_agency = "".join(_codes(graph, about, dcatde.maintainer)[:1])
    record.cataloguing_language = graph.text(subject, gg.cataloguingLanguage)
    record.subsets, record.usages = graph.texts(subject, gg.subset), graph.texts(subject, gg.usage)
    record.rules, record.subject_rules = (
        graph.texts(subject, gg.cataloguingRules),
        graph.texts(subject, gg.subjectRules),
    )
    record.countries = _codes(graph, subject, gndo.geographicAreaCode)
    record.categories = _codes(graph, subject, gndo.gndSubjectCategory)
    record.languages = _codes(graph, subject, gndo.languageCode)
    known = tuple(_GENDER_CODES[name] for name in _codes(graph, subject, gndo.gender) if name in _GENDER_CODES)
    record.genders = known + graph.texts(subject, gg.otherGenderCode)
    record.gender_remarks = graph.texts(subject, gg.genderRemark)
    record.old_uris = graph.texts(subject, dnbt.deprecatedUri)

    formerly_valid = graph.texts(subject, gg.formerlyValidNumber)
    for number in graph.texts(subject, gndo.oldAuthorityNumber):
        scheme, _, value = number.removeprefix("(").rpartition(")")
        record.old_numbers.append(Identifier(scheme=scheme, value=value, remarks=("zg",) * (number in formerly_valid)))
    for node in graph.all(subject, gg.otherIdentifier):
        scheme, value = graph.text(node, gg.scheme), graph.text(node, gg.number)
        record.identifiers.append(Identifier(scheme=scheme, value=value, remarks=graph.texts(node, gg.remark)))
    for node in graph.all(subject, gg.formerHeading):
        former = FormerHeading(file=graph.text(node, gg.formerFile), indicator=graph.text(node, gg.formerIndicator))
        former.text, former.number = graph.text(node, gg.formerText), graph.text(node, gg.number)
        record.former_headings.append(former)


def _read_names(graph: Nodes, subject: str, record: Record) -> None:
    is_family = gndo.Family in graph.all(subject, rdf.type)
    for names, as_nodes, as_texts in (
        (
            record.preferred_names,
            gg.preferredName if is_family else gndo.preferredNameEntityForThePerson,
            gndo.preferredNameForTheFamily if is_family else gndo.preferredNameForThePerson,
        ),
        (
            record.variant_names,
            gg.variantName if is_family else gndo.variantNameEntityForThePerson,
            gndo.variantNameForTheFamily if is_family else gndo.variantNameForThePerson,
        ),
    ):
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
    for node in graph.all(subject, gg.note):
        note = Note(field=graph.text(node, gg.field), texts=graph.texts(node, gg.text), urls=graph.texts(node, gg.url))
        note.details, note.year = graph.texts(node, gg.detail), graph.text(node, gg.year)
        note.identifiers, note.institutions = graph.texts(node, gg.number), graph.texts(node, gg.institution)
        note.remarks = graph.texts(node, gg.remark)
        record.notes.append(note)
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
