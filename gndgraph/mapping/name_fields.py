"""This module maps the names in 100, 400 and 700."""

import re
from functools import lru_cache

from gndgraph.formats.rdf.terms import TRUE, gg, gndo, iri_term, literal, owl, tagged_literal
from gndgraph.formats.records.fields import FIELDS
from gndgraph.formats.records.model import Name, Record
from gndgraph.mapping import codes
from gndgraph.mapping.additions import addition_parts, qualifier_parts
from gndgraph.mapping.builder import Builder, field_details, statements_from, texts
from gndgraph.mapping.codes import IDENTIFIER_IRIS, NAME_DETAILS, NAME_PARTS, OTHER_FILE, VARIANT_PROPERTIES
from gndgraph.messages import Message

_LC_NUMBER = re.compile(r"n[a-z]?[0-9]{8,10}")


def map_names(record: Record, graph: Builder, *, is_family: bool) -> None:
    add, life_years = graph.statements.append, record.life_years.replace(" ", "")
    kinds = codes.FAMILY_NAMES if is_family else codes.PERSON_NAMES
    for names, (as_text, as_node) in zip((record.preferred_names, record.variant_names), kinds, strict=True):
        for name in names:
            if not (label := name.label):
                record.notices.append((name.line, Message("mapping.empty-name")))
                continue
            text = _tagged(label, name)
            parts = _family_parts(name, record) if is_family else name_parts(name)
            if name.addition and names is record.preferred_names and not is_family:
                parts += addition_parts(name.addition)
                if name.numbering and _is_numbered_last(name, record):
                    parts.append(f"{gg.numberedLast} {TRUE}")
            parts += _details(name)
            # Dates that only repeat the life years are generated, and say nothing of their own.
            if name.dates and (is_family or name.dates.replace(" ", "") != life_years):
                parts.append(f"{gg.statedDates} {literal(name.dates)}")
            add(f"{as_text} {text}")
            add(f"{as_node} {graph.node(parts, name.line)}")
            if names is record.preferred_names:
                graph.identifying.append(text)
            elif name.code in VARIANT_PROPERTIES and not is_family:
                add(f"{VARIANT_PROPERTIES[name.code]} {text}")
            elif name.code and name.code not in VARIANT_PROPERTIES:
                record.unmapped.append(f"400 $4 {name.code}")
    for name in record.other_names:
        _map_other_name(name, graph, is_family=is_family)


def name_parts(name: Name) -> list[str]:
    return [f"{predicate} {literal(text)}" for predicate, part in NAME_PARTS.items() if (text := getattr(name, part))]


def _is_numbered_last(name: Name, record: Record) -> bool:
    """Return whether the numbering of the preferred name was entered after its addition."""
    tags = FIELDS["100"].pica.tag, FIELDS["100"].marc.tag
    fields = ([value for _, value in subfields] for tag, subfields, _ in record.fields if tag in tags)
    return any(name.addition in each and name.numbering in each[each.index(name.addition) :] for each in fields)


def _family_parts(name: Name, record: Record) -> list[str]:
    parts = texts(gg.familyName, [name.without_addition]) + texts(gg.qualifier, [name.addition])
    if name.surname or name.forename:
        parts.append(f"{gg.enteredAsSurname} {TRUE}")
    return parts + qualifier_parts(name, record)


def _details(name: Name) -> list[str]:
    statements = field_details(name)
    if name.script or name.language or name.further_additions or name.subdivisions:
        statements += statements_from(name, NAME_DETAILS)
    return statements


def _map_other_name(name: Name, graph: Builder, *, is_family: bool) -> None:
    statements = texts(gg.label, [name.label]) + _details(name) + statements_from(name, OTHER_FILE)
    graph.statements.append(f"{gg.otherName} {graph.node(statements, name.line)}")
    if is_family:
        return
    if name.label and "Original" in name.remarks:
        graph.statements.append(f"{gndo.originalScriptNameOfThePerson} {_tagged(name.label, name)}")
    number = name.authority_number.replace(" ", "")
    if name.authority == "DLC" and name.code in ("", "ftaa", "ftae") and _LC_NUMBER.fullmatch(number):
        graph.statements.append(f"{owl.sameAs} {iri_term(IDENTIFIER_IRIS['lccn'] + number)}")


def _tagged(text: str, name: Name) -> str:
    return tagged_literal(text, (name.script or name.language) and _language_tag(name.language, name.script))


@lru_cache(maxsize=1024)
def _language_tag(language: str, script: str) -> str:
    """Return `ru` for rus and Cyrl, or `und-Hans` for a script alone. A code that BCP 47 lacks is left out."""
    import langcodes

    def is_valid(tag: str) -> bool:
        return bool(re.fullmatch(r"[A-Za-z]{2,3}(-[A-Za-z]{4})?", tag)) and langcodes.tag_is_valid(tag)

    tag = language if "-" not in language and is_valid(language) else "und"
    if is_valid(f"{tag}-{script}"):
        tag += f"-{script}"
    tag = langcodes.standardize_tag(tag)
    return "" if tag == "und" else tag
