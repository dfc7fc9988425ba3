"""This module maps one record to its triples, in the GND layer and the catalogue layer."""

import re

from gndgraph.formats.rdf import terms
from gndgraph.formats.rdf.description import Description, Status, with_labels
from gndgraph.formats.rdf.terms import TRUE, dcterms, dnbt, gg, gndo, iri_term, literal, owl, rdf, typed_literal, xsd
from gndgraph.formats.records.families import is_family
from gndgraph.formats.records.fields import place_of
from gndgraph.formats.records.model import Record, Relation
from gndgraph.formats.records.subfields import first
from gndgraph.identifiers import bare_number, iri_of
from gndgraph.mapping import codes
from gndgraph.mapping.builder import Builder, digest, statements_from, texts
from gndgraph.mapping.dates import map_dates
from gndgraph.mapping.irregularities import map_irregularities
from gndgraph.mapping.links import Answers, resolve
from gndgraph.mapping.name_fields import map_names
from gndgraph.mapping.notes import map_note
from gndgraph.mapping.relations import map_relation, relation_node
from gndgraph.messages import Message

VERSION = 3
"""The version rises whenever a record maps to other triples, so that a store knows its mapping is older."""

_LICENCE = f"{dcterms.license} {iri_term('http://creativecommons.org/publicdomain/zero/1.0/')}"
_PLAIN_IDENTIFIER = re.compile(r"[A-Za-z0-9-]+")


def describe(record: Record, iri: str, answers: Answers) -> Description:
    """Map a record. A code without a property is added to `record.unmapped`, and stays in the catalogue layer."""
    graph = Builder(iri)
    graph.lines.update(record.lines)
    family = is_family(record)
    status: Status = "live"
    if record.is_stub:
        status = "deleted" if record.change_code in ("d", "zd") else "redirect"
        if record.preferred_names or record.variant_names or record.other_names:
            record.unmapped.append(Message("mapping.names-of-stub"))
    else:
        _map_classes(record, graph, family)
        if record.number:
            graph.statements.append(f"{gndo.gndIdentifier} {literal(record.number)}")
        map_names(record, graph, is_family=family)

    map_dates(record, graph, is_family=family)
    misplaced: list[tuple[Relation, str]] = []
    for relation in record.relations:
        map_relation(relation, target := resolve(relation, iri, answers), record, graph, is_family=family)
        if target.field not in ("", "500", relation.field):
            misplaced.append((relation, target.field))
    for note in record.notes:
        map_note(note, record, graph)
    _map_codes(record, graph)
    _map_numbers(record, graph)
    _map_changes(record, graph, iri, answers, status)
    if status == "live":
        if not family and record.type != "Tn":
            _map_person(record, graph)
        map_irregularities(record, graph, misplaced)
    _map_administration(record, graph, iri)
    return Description(
        iri, with_labels(graph.text()), status, record.modified, record.file, record.line, graph.lines, record.notation
    )


def _map_classes(record: Record, graph: Builder, family: bool) -> None:
    if family:
        classes = [gndo.Family]
    elif record.type == "Tn":
        classes = [gndo.UndifferentiatedPerson]
    else:
        special = (codes.SPECIAL_CLASSES[code] for code in record.entity_codes if code in codes.SPECIAL_CLASSES)
        classes = [gndo.DifferentiatedPerson, *special]
    graph.statements += [f"{rdf.type} {name}" for name in classes]


def _map_person(record: Record, graph: Builder) -> None:
    add = graph.statements.append
    if not any(code in codes.GENDERS for code in record.genders):
        add(f"{gndo.gender} {codes.GENDER_VALUES.notKnown}")
    if codes.COLLECTIVE_CODE not in record.entity_codes:
        add(f"{gg.individualIdentity} {graph.subject}")
    if record.preferred_names and not record.is_reference:
        facts = [*graph.identifying, *record.countries, *record.languages, *record.genders]
        add(f"{gg.identityDigest} {digest(facts)}")


def _map_codes(record: Record, graph: Builder) -> None:
    add = graph.statements.append
    add(f"{gg.recordType} {literal(record.type or 'Tp')}")
    if not (record.type or record.entity_codes):
        add(f"{gg.fragment} {TRUE}")
    if record.is_reference:
        add(f"{gg.referenceRecord} {TRUE}")
    for code in record.entity_codes:
        add(f"{gg.entityCode} {literal(code)}")
        if code not in codes.ENTITY_CODES:
            record.unmapped.append(f"008 {code}")
    for code in record.genders:
        known = codes.GENDERS.get(code)
        add(f"{gndo.gender} {codes.GENDER_VALUES[known]}" if known else f"{gg.otherGenderCode} {literal(code)}")
    for predicate, (attribute, vocabulary) in codes.CODE_PROPERTIES.items():
        for code in getattr(record, attribute):
            add(f"{predicate} {vocabulary[code]}")
    for predicate, attribute in codes.RECORD_LISTS.items():
        for value in getattr(record, attribute):
            add(f"{predicate} {literal(value)}")
    if record.cataloguing_language not in ("", "ger"):  # German is the default, which only MARC 21 spells out
        add(f"{gg.cataloguingLanguage} {literal(record.cataloguing_language)}")


def _map_numbers(record: Record, graph: Builder) -> None:
    add = graph.statements.append
    if record.idn and record.idn != record.number:
        add(f"{gg.idn} {literal(record.idn)}")
    if record.uri and bare_number(record.uri) != record.number:
        add(f"{gg.otherUri} {literal(record.uri)}")

    graph.statements += texts(gg.controlNumber, [record.control_number]) + texts(gg.otherNumber, record.other_numbers)

    retired = [bare_number(uri) for uri in record.old_uris]
    for old in record.old_numbers:
        number = literal(f"({old.scheme}){old.value}")
        add(f"{gndo.oldAuthorityNumber} {number}")
        if old.scheme == "DE-588":
            retired.append(old.value)
        if "zg" in old.remarks:
            add(f"{gg.formerlyValidNumber} {number}")
        record.unmapped += ["039 $v" for remark in old.remarks if remark != "zg"]
    for iri in (iri_of(number) for number in retired if number != record.number):  # some list their own
        add(f"{owl.sameAs} {iri_term(iri)}")
        add(f"{dnbt.deprecatedUri} {literal(iri)}")

    lines = _lines_of_identifiers(record) if record.identifiers else {}
    for other in record.identifiers:
        parts = statements_from(other, codes.IDENTIFIER)
        add(f"{gg.otherIdentifier} {graph.node(parts, lines.get((other.scheme, other.value), 0))}")
        base, value = codes.IDENTIFIER_IRIS.get(other.scheme.lower()), other.value.replace(" ", "")
        if base and _PLAIN_IDENTIFIER.fullmatch(value):
            add(f"{owl.sameAs} {iri_term(base + value)}")
    for former in record.former_headings:
        add(f"{gg.formerHeading} {graph.node(statements_from(former, codes.FORMER_HEADING))}")


def _lines_of_identifiers(record: Record) -> dict[tuple[str, str], int]:
    """Return the line of each 024, by its scheme and number."""
    tag, _, number, _ = place_of("024", record.notation)
    scheme = "S" if record.notation.startswith("pica") else "2"
    return {(first(parts, scheme), first(parts, number)): line for its, parts, line in record.fields if its == tag}


def _map_changes(record: Record, graph: Builder, iri: str, answers: Answers, status: Status) -> None:
    add = graph.statements.append
    if record.change_code or status != "live":
        add(f"{gg.changeCode} {literal(record.change_code or 'zu')}")
    if status == "deleted":
        add(f"{rdf.type} {dnbt.DeletedResource}")
    if is_split := record.is_split:
        add(f"{gg.split} {TRUE}")
    for successor in record.successors:
        target = resolve(successor, iri, answers).iri
        add(f"{gg.successor} {relation_node(successor, successor.label, target and iri_term(target), graph)}")
        if target and is_split:
            add(f"{gg.splitInto} {iri_term(target)}")
        if target and status == "redirect" and successor.field == "682":
            add(f"{owl.sameAs} {iri_term(target)}")
            add(f"{dnbt.canonicalUri} {literal(target)}")


def _map_administration(record: Record, graph: Builder, iri: str) -> None:
    """Map what is said of the record rather than of the person. A draft has no licence yet."""
    statements = [_LICENCE] if record.number else []
    if record.modified:
        moment = (record.modified + "T00:00:00")[:19] + ".000"
        statements.append(f"{dcterms.modified} {typed_literal(moment, xsd.dateTime)}")
    for predicate, (attribute, vocabulary) in codes.ADMINISTRATIVE_CODES.items():
        if code := getattr(record, attribute):
            statements.append(f"{predicate} {vocabulary[code]}")
    days = (gg.created, record.created), (gg.statusDate, record.status_date)
    statements += [f"{predicate} {typed_literal(day[:10], xsd.date)}" for predicate, day in days if day]
    if statements:
        about = iri_term(f"{iri}/about")
        graph.statements.append(f"{terms.wdrs.describedby} {about}")
        graph.describe(about, statements)
