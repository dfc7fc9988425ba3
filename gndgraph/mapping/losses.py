"""This module finds what a conversion loses: from triples to a record, and from a record to a format."""

import re
from collections import Counter
from collections.abc import Callable
from copy import copy
from dataclasses import fields, replace
from functools import lru_cache
from operator import attrgetter

from gndgraph.errors import InputError
from gndgraph.formats.rdf import terms
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dcterms, foaf, gg, gndo, is_blank, is_literal, language_of, rdf, text_of, wdrs
from gndgraph.formats.rdf.triples import Triple
from gndgraph.formats.records.families import is_family
from gndgraph.formats.records.fields import SUCCESSOR_FIELDS, place_of
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.model import Date, Identifier, Name, Note, Record, Relation, Subfields
from gndgraph.formats.records.pica3_writer import Item, pica3_fields
from gndgraph.formats.records.subfields import first
from gndgraph.mapping.life import in_gnd_notation
from gndgraph.mapping.plain import without_scheme
from gndgraph.mapping.record import describe
from gndgraph.messages import Message

_PREFIXES = {**terms.PREFIXES, "foaf": terms.FOAF, "rdfs": terms.RDFS, "skos": terms.SKOS}
_ON_NODES = {gndo.functionOrRoleAsLiteral: gg.remark, gndo.associatedDate: gg.period, gndo.preferredName: gg.label}
"""The catalogue layer has other properties in place of these properties of a blank node."""
_WITH_OTHER_PREDICATE = frozenset([foaf.page, *_ON_NODES])
_LIFE_DATES = (gndo.dateOfBirth, gndo.dateOfDeath, gndo.dateOfBirthAndDeath)
_MADE_REGULAR = (gg.repeatedField, gg.repeatedSubfield, gg.otherTargetType, gg.withSortingMark)
"""A record that is written from the model no longer has these irregularities."""
_NOT_COMPARED = ("line", "name", "dates", "idn", "number", "other_numbers", "linked", "to_family")
_ATTRIBUTES: dict[type, Callable[[Item], object]] = {
    kind: attrgetter(*(field.name for field in fields(kind) if field.name not in _NOT_COMPARED))
    for kind in (Name, Date, Relation, Note, Identifier)
}
_Fields = list[tuple[str, Subfields]]
_NEARBY = 8
"""An equal field is looked for among so many, since both sides have one order. One that is missed does no harm."""
_NOT_SPELT_OUT = frozenset(["006", *SUCCESSOR_FIELDS])
_OF_A_LINK = frozenset(["9", "4", "Z"])
_SORTING_MARK = re.compile(r"(?<!\w)@\S|\A(?:\x98|<<)")
_WITHOUT_FACTS = (
    wdrs.describedby,
    gndo.hasRelationship,
    gg.individualIdentity,
    gg.identityDigest,
    gg.authorizedAccessPoint,
    gg.variantAccessPoint,
)
"""These properties only tie a record's triples together, or are derived from the others."""


def written(record: Record, description: Description, format: RecordFormat) -> tuple[bytes, list[str]]:
    """Return a record in a format, and the names of what that loses. To be sure of them, the text is read back."""
    assert format.write
    counted = len(record.unmapped)
    data = format.write(record, is_family(record))
    lost = record.unmapped[counted:]
    if record.notation == "marc" and format.kind != "lines":  # its fields are copied
        return data, lost
    if record.notation and description.triples.has(gg.irregularity):
        nodes = {node for node, _, _ in description.triples.with_predicates(_MADE_REGULAR)}
        numbers = (text_of(field) for node, _, field in description.triples.with_predicate(gg.field) if node in nodes)
        lost += [Message("mapping.irregular-entry", field=number) for number in numbers]
    if record.notation and description.triples.has(gg.numberedLast):
        lost.append(Message("mapping.irregular-entry", field="100"))
    lost += _with_sorting_marks(record)
    try:
        again = next(each for each in format.read(format.start + data + format.end, "", 1) if isinstance(each, Record))
    except (InputError, StopIteration):
        again = Record("", 0)
    one, other = _differing_fields(record, again)
    changed = _values(one) - _values(other)
    return data, lost + [_not_read_back(number, code, format.name) for number, code, _ in changed.elements()]


@lru_cache(maxsize=256)
def _not_read_back(number: str, code: str, format: str) -> Message:
    return Message("mapping.not-read-back", field=f"{number} ${code}", format=format)


def _differing_fields(record: Record, again: Record) -> tuple[_Fields, _Fields]:
    """Return the fields that only one of the records has. Spelling out all items would double the time."""
    one, other = copy(record), copy(again)
    for attribute in ("preferred_names", "variant_names", "other_names", "dates", "relations", "notes", "old_numbers"):
        if items := getattr(record, attribute):
            own = {_content(each): each for each in items}
            others = {_content(each): each for each in getattr(again, attribute)}
            setattr(one, attribute, [each for key, each in own.items() if key not in others])
            setattr(other, attribute, [each for key, each in others.items() if key not in own])
    only_own, only_others = [], pica3_fields(other)
    for field in pica3_fields(one):
        if field in only_others[:_NEARBY]:
            only_others.remove(field)
        else:
            only_own.append(field)
    return only_own, only_others


def _content(item: Item) -> object:
    name = item.name if isinstance(item, Relation) else None
    return _ATTRIBUTES[type(item)](item), name and _ATTRIBUTES[Name](name)


def _values(some: _Fields) -> Counter[tuple[str, str, str]]:
    """Return each value with its field and subfield, as far as all formats have it in the same form."""
    values: Counter[tuple[str, str, str]] = Counter()
    for number, subfields in some:
        if number == "548" and ("4", "datu") in subfields:  # a time code is one text, wherever its hyphen divides it
            values[number, "c", "".join(re.findall(r"\w", "".join(value for _, value in subfields)))] += 1
        # The writers report what they lose of a link, and the URI comes from the number.
        elif number not in _NOT_SPELT_OUT and any(code not in _OF_A_LINK for code, _ in subfields):
            is_stamp = number < "004"  # only PICA has the library before the date
            values.update((number, code, value[-8:] if is_stamp else value) for code, value in subfields if code != "9")
    return values


def _with_sorting_marks(record: Record) -> list[str]:
    """Return the titles and the other names that mark text as not sorting. The model has only their plain text."""
    if not (record.notes or record.other_names):
        return []
    tags = {place_of(number, record.notation).tag: number for number in ("672", "700")}
    texts = (
        (tags[tag], first(subfields, "a") or first(subfields, "P"))
        for tag, subfields, _ in record.fields
        if tag in tags
    )
    return [Message("mapping.sorting-mark", field=number) for number, text in texts if _SORTING_MARK.search(text)]


def losses(description: Description, record: Record) -> list[str]:
    """Return the property of each triple of the description that mapping the record does not give again."""
    again = describe(replace(record, unmapped=[], notices=[]), description.iri, {}).triples.statements()
    lost: list[str] = []
    if record.number and record.level and not description.has_catalogue_layer:  # it will be judged as a whole record
        lost.append(Message("mapping.not-in-plain-triples"))
    # Most triples come back as they were, so only the predicates of the others need a closer look.
    same = set(map(_unlabelled, again))
    triples = (each for each in description.triples.statements() if each[1] not in _WITHOUT_FACTS)
    doubtful = [each for each in triples if _unlabelled(each) not in same]
    predicates = {each[1] for each in doubtful} | {_fact(each)[0] for each in doubtful}
    again = [each for each in again if each[1] in predicates or each[1] in _WITH_OTHER_PREDICATE]
    preserved = set(map(_fact, again))
    preserved |= {(predicate, "") for predicate, _ in preserved}
    languages = {
        (predicate, text_of(value), language_of(value)[:2]) for _, predicate, value in again if is_literal(value)
    }
    for triple in doubtful:
        subject, predicate, value = triple
        if is_blank(subject) and predicate == rdf.type:
            continue
        if predicate == terms.rdfs.label and text_of(value) in _derived_labels(description):
            continue
        if _fact(triple) not in preserved:
            lost.append(_prefixed(predicate))
        elif (tag := language_of(value)[:2]) not in ("", "de") and (predicate, text_of(value), tag) not in languages:
            lost.append(Message("mapping.language-of", property=_prefixed(predicate)))
    return lost


def _derived_labels(description: Description) -> list[str]:
    return description.triples.texts(gg.authorizedAccessPoint) + description.triples.texts(gg.label)


def _unlabelled(triple: Triple) -> tuple[bool, str, str]:
    """Return all that `_fact` reads of a triple."""
    subject, predicate, value = triple
    return is_blank(subject), predicate, "" if is_blank(value) else value


def _fact(triple: Triple) -> tuple[str, str]:
    """Return a triple's predicate and value in a form that survives the round trip. A blank node has no value."""
    subject, predicate, value = triple
    if is_blank(value):
        return predicate, ""
    if predicate == foaf.page:
        predicate = gg.url
    elif is_blank(subject):
        predicate = _ON_NODES.get(predicate, predicate)
    text = text_of(value)
    if predicate in _LIFE_DATES:
        return predicate, " ".join(in_gnd_notation(text))
    return predicate, text[:19] if predicate == dcterms.modified else without_scheme(text)


def _prefixed(predicate: str) -> str:
    iri = text_of(predicate)
    names = (f"{prefix}:{iri.removeprefix(start)}" for prefix, start in _PREFIXES.items() if iri.startswith(start))
    return next(names, predicate)
