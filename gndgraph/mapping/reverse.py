"""From triples back to a record, so that RDF sources can be exported as MARC 21.

The catalogue layer gives back the codes and remarks; plain GND triples give what the ontology can say.
"""

from urllib.parse import unquote

from gndgraph.identifiers import number_of
from gndgraph.mapping import codes
from gndgraph.rdf.description import Description
from gndgraph.rdf.terms import dcatde, dcterms, dnbt, gg, gndo, local_name, rdf, text_of, wdrs
from gndgraph.rdf.triples import Nodes
from gndgraph.records.model import Date, FormerHeading, Identifier, Name, Note, Record, Relation

_GENDER_CODES = {name: code for code, name in codes.GENDERS.items()}
_NAME_PARTS = {
    "surname": gndo.surname, "forename": gndo.forename, "personal_name": gndo.personalName, "prefix": gndo.prefix,
    "numbering": gndo.counting, "addition": gndo.nameAddition, "script": gg.script, "language": gg.language,
    "dates": gg.statedDates, "authority": gg.authority, "authority_number": gg.number, "vocabulary": gg.vocabulary,
}  # fmt: skip


def _codes(graph: Nodes, node: str, predicate: str) -> tuple[str, ...]:
    return tuple(unquote(local_name(iri)) for iri in graph.all(node, predicate))


def _read_details(graph: Nodes, field: Name | Date | Relation, node: str) -> None:
    field.code, field.period = graph.text(node, gg.code), graph.text(node, gg.period)
    field.remarks, field.institutions = graph.texts(node, gg.remark), graph.texts(node, gg.institution)
    field.contexts = graph.texts(node, gg.context)
    field.display_flag, field.mo_flag = graph.text(node, gg.displayFlag), graph.text(node, gg.moFlag)


def record_of(description: Description) -> Record:
    graph, subject = Nodes(description.triples), f"<{description.iri}>"
    record = Record(description.file or description.iri, description.line or 0)
    _read_codes(graph, subject, record, description)
    _read_names(graph, subject, record)
    _read_notes(graph, subject, record)
    if description.has_catalogue_layer:
        record.dates = [_date(graph, node) for node in graph.all(subject, gg.date)]
        record.relations = [_relation(graph, node) for node in graph.all(subject, gg.relation)]
        record.successors = [_relation(graph, node) for node in graph.all(subject, gg.successor)]
    else:
        _read_plain_dates(graph, subject, record)
        _read_plain_relations(graph, subject, record)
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
    record.uri, record.is_reference = graph.text(subject, gg.otherUri), bool(graph.all(subject, gg.referenceRecord))
    record.change_code = graph.text(subject, gg.changeCode) or {"redirect": "zu", "deleted": "zd"}.get(
        description.status, ""
    )
    record.created, record.modified = graph.text(about, gg.created), description.modified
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


def name_at(graph: Nodes, node: str) -> Name:
    name = Name(further_additions=graph.texts(node, gg.furtherAddition), subdivisions=graph.texts(node, gg.subdivision))
    for attribute, predicate in _NAME_PARTS.items():
        setattr(name, attribute, graph.text(node, predicate))
    if family_name := graph.text(node, gg.familyName):
        setattr(name, "surname" if graph.all(node, gg.enteredAsSurname) else "personal_name", family_name)
        name.addition = graph.text(node, gg.qualifier)
    elif label := graph.text(node, gg.label):
        _fill_from_label(name, label)
    name.urls = graph.texts(node, gg.url)
    _read_details(graph, name, node)
    return name


def _fill_from_label(name: Name, label: str, *, is_family: bool = False) -> Name:
    """Where the graph has a name only as one string, its first comma is all there is to go by."""
    head, comma, rest = label.partition(", ")
    if is_family or not comma:
        name.personal_name, name.addition = head, rest
    else:
        name.surname, name.forename = head, rest
    return name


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
        missing = [label for label in graph.texts(subject, as_texts) if label not in labels]
        if not names or names is record.variant_names:
            names += [_fill_from_label(Name(), label, is_family=is_family) for label in missing]
    record.other_names = [name_at(graph, node) for node in graph.all(subject, gg.otherName)]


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
    for field, predicate in (("672", gndo.publication), ("677", gndo.definition), ("680", gndo.usingInstructions)):
        record.notes += [Note(field=field, texts=(text,)) for text in graph.texts(subject, predicate)]
    biographies = graph.texts(subject, gndo.biographicalOrHistoricalInformation)
    record.notes += [Note(field="678", details=(text,)) for text in biographies]


def _date(graph: Nodes, node: str) -> Date:
    date = Date(start=graph.text(node, gg.start), end=graph.text(node, gg.end), point=graph.text(node, gg.point))
    date.approximate = graph.text(node, gg.approximate)
    _read_details(graph, date, node)
    return date


def _relation(graph: Nodes, node: str) -> Relation:
    target = graph.one(node, gg.target) or ""
    relation = _relation_to(graph, graph.text(node, gg.field), target, graph.text(node, gg.label))
    relation.idn = graph.text(node, gg.idn)
    relation.linked = relation.linked or bool(graph.all(node, gg.unresolved))
    if relation.name:
        relation.name.dates = graph.text(node, gg.targetDates)
    _read_details(graph, relation, node)
    return relation


def _relation_to(graph: Nodes, field: str, target: str, label: str) -> Relation:
    relation = Relation(field=field, linked=target.startswith("<"))
    if relation.linked:
        relation.number = number_of(text_of(target)) or ""
    if field not in ("500", "682", "689"):
        relation.heading = (("main", label),)
        return relation
    relation.name = name_at(graph, target) if target.startswith("_") else Name()
    if not relation.name.label:
        _fill_from_label(relation.name, label)
    return relation


def _read_plain_dates(graph: Nodes, subject: str, record: Record) -> None:
    birth, death = (_in_gnd_notation(graph.text(subject, term)) for term in (gndo.dateOfBirth, gndo.dateOfDeath))
    if birth[0] or death[0]:
        record.dates.append(Date(start=birth[0], end=death[0], code="datl"))
    if birth[1] or death[1]:
        record.dates.append(Date(start=birth[1], end=death[1], code="datx"))
    for text in graph.texts(subject, gndo.dateOfBirthAndDeath):
        record.dates.append(Date(point=_in_gnd_notation(text)[0], code="datl"))
    associated = "rela" if codes.FAMILY_CODE in record.entity_codes else "datl"
    for code, predicate in (("datw", gndo.periodOfActivity), ("datu", gndo.udkCode), (associated, gndo.associatedDate)):
        record.dates += [Date(point=text, code=code) for text in graph.texts(subject, predicate)]


def _in_gnd_notation(value: str) -> tuple[str, str]:
    """The year, and the exact date if there is one."""
    year, *rest = value.removeprefix("-").split("-")
    if not year.isdigit():
        return value.strip("[]"), ""
    year = ("v" if value.startswith("-") else "") + year.lstrip("0")
    return year, f"{rest[1] if rest[1:] else 'XX'}.{rest[0]}.{year}" if rest else ""


def _read_plain_relations(graph: Nodes, subject: str, record: Record) -> None:
    # Where several codes share a property, the first in the table stands for all; beru is the cautious occupation.
    fields = {
        predicate: (field, "beru" if code == "berc" else code)
        for (field, code), properties in reversed(codes.RELATION_PROPERTIES.items())
        for predicate in properties
        if predicate
    } | {gndo.relatedFamily: ("500", "rela"), gndo.topic: ("550", "them")}
    stated = [(fields[p], value) for p, values in graph.properties[subject].items() if p in fields for value in values]
    members = [s for s, properties in graph.properties.items() if subject in properties.get(gndo.memberOfTheFamily, ())]
    for (field, code), target in [*stated, *((("500", "mitg"), member) for member in members)]:
        label = text_of(target) if target[0] == '"' else graph.text(target, gndo.preferredName)
        record.relations.append(_relation_to(graph, field, target, label))
        record.relations[-1].code = code
    record.successors = [_relation_to(graph, "682", f"<{iri}>", "") for iri in graph.texts(subject, dnbt.canonicalUri)]
