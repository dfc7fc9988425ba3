"""This module finds which IRI a record has, and where its links lead.

Most records settle both by themselves. A draft, a placeholder link and a link that gives only an IDN need to know
the rest of the input: `questions` says what a record has to ask, and `DirectoryEntry` is what each record can answer.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gndgraph.formats.records.families import has_family_type, is_family
from gndgraph.formats.records.fields import TARGET_TYPES
from gndgraph.formats.records.model import Record, Relation, heading_label
from gndgraph.identifiers import iri_of, number_of
from gndgraph.mapping.name_labels import name_from_label

_OTHER_TYPES = {field: kind for field, kind in TARGET_TYPES.items() if kind != "Tp"}
_FIELDS = {kind: field for field, kind in _OTHER_TYPES.items()}


class DirectoryEntry(NamedTuple):
    """An entry holds what a link needs to know of the record that it leads to."""

    iri: str
    is_family: bool
    life_years: str
    label: str = ""
    field: str = ""
    """A record links to the entry by this field. It is empty where a bare label does not tell."""
    idn: str = ""
    """PICA3 can link to a place, a subject or a body only by this number."""


class Target(NamedTuple):
    iri: str | None
    is_family: bool = False
    field: str = ""
    """A link to the target's record belongs in this field. It is empty if that record was not looked up."""


Answers = Mapping[str, list[DirectoryEntry]]


class Place(NamedTuple):
    """A record's place in the input is its piece, and its position in that piece."""

    piece: int
    position: int

    @property
    def key(self) -> str:
        return f"place {self.piece} {self.position}"


def number_key(number: str) -> str:
    return f"number {number}"


def label_key(number: str) -> str:
    """Return the key that asks for the name of a link's target. Persons do not answer: their headings are at hand."""
    return f"label {number}"


def linked_key(number: str) -> str:
    """Return the key that asks whether any link wants this name. Its answer is an empty list, or is missing."""
    return f"linked {number}"


def keys_of(record: Record, place: Place | None) -> Iterator[str]:
    """Yield the keys under which other records may ask for this record."""
    if record.number:
        yield number_key(record.number)
    elif place:
        yield place.key
    if record.idn:
        yield f"idn {record.idn}"
    for number in filter(None, (record.control_number, *record.other_numbers)):
        yield f"other {number}"
    if not record.is_person_or_family:
        yield f"name {record.type} {heading_label(record.heading)}"
        if record.number and record.heading:
            yield label_key(record.number)
    elif record.preferred_names and not record.is_reference:
        yield f"name Tp {record.preferred_names[0].label}"


def questions(record: Record, place: Place) -> Iterator[str]:
    if not record.number:
        yield place.key
    yield from link_questions(record)


def link_questions(record: Record) -> Iterator[str]:
    return filter(None, map(_question, (*record.relations, *record.successors)))


def _question(relation: Relation) -> str | None:
    """Return the key to look up for a link, or None if the link says enough. A lookup costs a scan of the input."""
    if number := relation.number or _person_number(relation):
        name = relation.name
        is_kind_known = relation.to_family is not None or (name and (name.forename or has_family_type(name)))
        return number_key(number) if name and relation.code in ("mitg", "rela") and not is_kind_known else None
    if relation.idn:
        return f"idn {relation.idn}"
    if relation.other_numbers:
        return f"other {relation.other_numbers[0]}"
    return f"name {_OTHER_TYPES.get(relation.field, 'Tp')} {relation.label}" if relation.linked else None


def _person_number(relation: Relation) -> str:
    """Return a linked person's IDN if it is the GND number too. One from the subject file (0…, 9…) is not."""
    return relation.idn if relation.field not in _OTHER_TYPES and relation.idn.startswith(("1", "3")) else ""


def own_iri(record: Record, place: Place, answers: Answers) -> str:
    return iri_of(record.number) if record.number else answers[place.key][0].iri


def entry_of(record: Record, iri: str) -> DirectoryEntry:
    if not record.is_person_or_family:
        return DirectoryEntry(iri, False, "", heading_label(record.heading), _FIELDS.get(record.type, ""), record.idn)
    label = record.preferred_names[0].label if record.preferred_names else ""
    return DirectoryEntry(iri, is_family(record), record.life_years, label, "500")


def resolve(relation: Relation, source: str, answers: Answers) -> Target:
    """Return a link's target, and complete the relation with its number, name and kind, as an export gives them."""
    key = _question(relation)
    target = _target(relation, source, answers.get(key, []) if key else [])
    relation.to_family = target.is_family
    if target.iri and not relation.number:
        relation.number = number_of(target.iri) or ""
    if target.iri and not relation.label:
        found = [each for each in answers.get(key or "", ()) if each.field != "500"]
        for entry in answers.get(label_key(relation.number)) or found:
            if entry.iri == target.iri and entry.label:
                give_name(relation, entry)
    return target


def give_name(relation: Relation, entry: DirectoryEntry) -> None:
    if relation.name:
        relation.name = name_from_label(entry.label, is_family=entry.is_family)
        relation.to_family = entry.is_family
        relation.name.dates = "" if entry.is_family else entry.life_years
    else:
        relation.heading, relation.idn = (("main", entry.label),), relation.idn or entry.idn


def _target(relation: Relation, source: str, candidates: list[DirectoryEntry]) -> Target:
    """Choose a link's target among the candidates. A name resolves only if exactly one record has it."""
    if candidates and not (relation.number or relation.idn or relation.other_numbers):
        if relation.name and relation.name.dates:
            candidates = [entry for entry in candidates if entry.life_years in ("", relation.name.dates)]
        if relation.code not in ("pseu", "nawi"):  # a relative of the same name is somebody else
            candidates = [entry for entry in candidates if entry.iri != source]
    if len(candidates) == 1:
        return Target(candidates[0].iri, candidates[0].is_family, candidates[0].field)
    to_family = bool(relation.name and (relation.to_family or has_family_type(relation.name)))
    # The IDN of a person or family is also its GND number; that of any other record may not be.
    number = relation.number or (relation.idn if relation.field not in _OTHER_TYPES else "")
    return Target(iri_of(number) if number else None, to_family)
