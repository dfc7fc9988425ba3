"""Which IRI a record has, and where its links lead.

Most records settle both by themselves. A draft, a placeholder link and a link that gives only an IDN need to know
the rest of the input: `questions` says what a record has to ask, and `Entry` is what each record can answer.
"""

from collections.abc import Iterator, Mapping
from hashlib import blake2b
from typing import NamedTuple

from gndgraph.identifiers import iri_of, number_of
from gndgraph.mapping.families import has_family_type, is_family
from gndgraph.records.model import Record, Relation, heading_label

_TARGET_TYPES = {"510": "Tb", "511": "Tf", "530": "Tu", "550": "Ts", "551": "Tg"}


class Entry(NamedTuple):
    """A record as the target of links."""

    iri: str
    is_family: bool
    life_years: str


class Target(NamedTuple):
    iri: str | None
    is_family: bool = False


Answers = Mapping[str, list[Entry]]


class Place(NamedTuple):
    """Where a record stands in the input: its piece, and its position in that."""

    piece: int
    position: int

    @property
    def key(self) -> str:
        return f"place {self.piece} {self.position}"


def keys_of(record: Record, place: Place | None) -> Iterator[str]:
    """The keys under which others may ask for this record."""
    if record.number:
        yield f"number {record.number}"
    elif place:
        yield place.key
    if record.idn:
        yield f"idn {record.idn}"
    if not record.is_person_or_family:
        yield f"name {record.type} {heading_label(record.heading)}"
    elif record.preferred_names and not record.is_reference:
        yield f"name Tp {record.preferred_names[0].label}"


def draft_name(record: Record) -> str:
    """A hash of what a draft says, wherever it stands."""
    names = [(name.label, name.code) for name in (*record.preferred_names, *record.variant_names)]
    dates = [(date.text, date.code) for date in record.dates]
    notes = sorted((note.field, note.texts, note.details) for note in record.notes)
    related = sorted((each.field, each.code, each.label, each.remarks) for each in record.relations)
    codes = record.idn, record.entity_codes, record.countries, record.genders, record.languages, record.subsets
    return blake2b(repr((names, dates, notes, related, codes)).encode(), digest_size=8).hexdigest()


def questions(record: Record, place: Place) -> Iterator[str]:
    if not record.number:
        yield place.key
    for relation in (*record.relations, *record.successors):
        if key := _question(relation):
            yield key


def _question(relation: Relation) -> str | None:
    """None wherever the link can tell by itself, since one question costs a scan of the whole input."""
    if number := relation.number or _person_number(relation):
        name = relation.name
        is_told = relation.to_family is not None or (name and (name.forename or has_family_type(name)))
        return f"number {number}" if name and relation.code in ("mitg", "rela") and not is_told else None
    if relation.idn:
        return f"idn {relation.idn}"
    return f"name {_TARGET_TYPES.get(relation.field, 'Tp')} {relation.label}" if relation.linked else None


def _person_number(relation: Relation) -> str:
    """A person's IDN is the GND number, unless the record came from the subject file and starts with 0 or 9."""
    return relation.idn if relation.field not in _TARGET_TYPES and relation.idn.startswith(("1", "3")) else ""


def own_iri(record: Record, place: Place, answers: Answers) -> str:
    return iri_of(record.number) if record.number else answers[place.key][0].iri


def entry_of(record: Record, iri: str) -> Entry:
    return Entry(iri, is_family(record), record.life_years)


def resolve(relation: Relation, source: str, answers: Answers) -> Target:
    """Finds the target, and completes the relation with its number and kind, as an export should give them."""
    target = _target(relation, source, answers)
    relation.to_family = target.is_family
    if target.iri and not relation.number:
        relation.number = number_of(target.iri) or ""
    return target


def _target(relation: Relation, source: str, answers: Answers) -> Target:
    """Never guesses: a name resolves only if exactly one record in the input has it."""
    candidates = answers.get(key, []) if (key := _question(relation)) else []
    if candidates and not (relation.number or relation.idn):
        if relation.name and relation.name.dates:
            candidates = [entry for entry in candidates if entry.life_years in ("", relation.name.dates)]
        if relation.code not in ("pseu", "nawi"):  # a relative of the same name is somebody else
            candidates = [entry for entry in candidates if entry.iri != source]
    if len(candidates) == 1:
        return Target(candidates[0].iri, candidates[0].is_family)
    to_family = bool(relation.name and (relation.to_family or has_family_type(relation.name)))
    # The IDN of a person or family is also its GND number; that of any other record may not be.
    number = relation.number or (relation.idn if relation.field not in _TARGET_TYPES else "")
    return Target(iri_of(number) if number else None, to_family)
