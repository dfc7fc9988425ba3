"""This module maps what is unusual in the fields as they were entered, and would not show in the other triples."""

from collections import Counter
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from gndgraph.formats.rdf.terms import gg, literal
from gndgraph.formats.records import fields
from gndgraph.formats.records.fields import CODE_LISTS, NOTE_KINDS, PICA3_NUMBERS, TARGET_TYPES, rows, schedule
from gndgraph.formats.records.model import Record, Relation, Subfields
from gndgraph.formats.records.pica import SYSTEM_FIELDS, split_expansion
from gndgraph.formats.records.subfields import first
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END, without_marc_marks
from gndgraph.mapping.builder import Builder

_ALEPH_TYPES = {row.aleph.code: row.detail for row in rows("link")} | {"P": "Tp"}
"""In Aleph, the code of a link's first subfield says what it leads to."""
_ALEPH_NAME_CODES = {"a": "p", "b": "n", "g": "h"}
_MOVED = {tag: row.marc for tag, row in fields.ALEPH_MOVES.items() if row.marc.tag == "079" or row.kind in NOTE_KINDS}
_ALEPH_TAGS = {place.tag + place.code: tag for tag, place in _MOVED.items()}
_MADE_OF_SEVERAL = ("008", "040", "079")
"""Several fields of Aleph become each of these fields of MARC 21."""

_COMPARED = frozenset(["008", "024", "065", "375", "400", *TARGET_TYPES, "548", "670", "672", "678", "700"])
_WITH_CHECKED_VALUES = frozenset([*CODE_LISTS, "100", "400", *TARGET_TYPES, "678"])
_LINKING = frozenset([*TARGET_TYPES, "260", "372", *fields.SUCCESSOR_FIELDS])
_STAMPS = frozenset([*SYSTEM_FIELDS, "001U", "001X"])
"""The system sets these fields of PICA+ in every record."""
_OF_TARGET = "78VA0EGBCD6WwM3Padcnlgxbtfmprsohz"
"""A link copies these subfields from its target: type, numbers, dates and heading."""
_NAME_PARTS = attrgetter(
    "surname", "forename", "personal_name", "prefix", "numbering", "addition", "further_additions", "subdivisions",
    "script", "language",
)  # fmt: skip

_Irregularity = tuple[str, str, str, int]
"""An irregularity is the PICA3 number of the field, a predicate, its text, and the line."""


class _FieldStructure(NamedTuple):
    """The tag and the subfield codes of a field say this much, whatever its values are."""

    number: str
    faults: tuple[tuple[str, str], ...]
    unique_as: str
    """The record may have the field only once under this tag. It is empty if the field may repeat."""


def map_irregularities(record: Record, graph: Builder, misplaced: list[tuple[Relation, str]]) -> None:
    """Map a record's irregularities. Each link in `misplaced` comes with the field that its target belongs in."""
    found = _in_fields(record) + _in_variants(record)
    for link, field in misplaced:
        if (irregularity := (link.field, gg.otherTargetType, TARGET_TYPES[field], link.line)) not in found:
            found.append(irregularity)
    for number, predicate, text, line in found:
        node = graph.node([f"{gg.field} {literal(number)}", f"{predicate} {literal(text)}"], line)
        graph.statements.append(f"{gg.irregularity} {node}")


def _in_variants(record: Record) -> list[_Irregularity]:
    if not record.preferred_names:
        return []
    preferred = record.preferred_names[0]
    return [
        ("400", gg.sameAsPreferred, name.label, name.line)
        for name in record.variant_names
        if name.surname == preferred.surname and name.personal_name == preferred.personal_name  # that is quick to see
        if _NAME_PARTS(name) == _NAME_PARTS(preferred) and not (name.code or name.remarks)
    ]


def _in_fields(record: Record) -> list[_Irregularity]:
    notation = record.notation
    found: list[_Irregularity] = []
    seen: set[object] = set()
    for tag, subfields, line in record.fields:
        if tag in _STAMPS:
            continue
        codes = "".join([code for code, _ in subfields])
        number, faults, unique_as = _structure(notation, tag, codes)
        if faults:  # an empty subfield does not count, nor does the second $4 with which MARC 21 gives a code's URI
            given = [code for code, value in subfields if value and (code != "4" or not value.startswith("http"))]
            faults = _structure(notation, tag, "".join(given)).faults
            found += [(number, fault, text, line) for fault, text in faults]
        if unique_as:
            if unique_as in seen:
                found.append((number, gg.repeatedField, unique_as, line))
            seen.add(unique_as)
        elif number in _COMPARED:
            count = len(seen)
            seen.add((tag, tuple(subfields)))
            if len(seen) == count:
                found.append((number, gg.duplicate, _content(subfields), line))
                continue

        if number not in _WITH_CHECKED_VALUES:
            continue
        if number in TARGET_TYPES:
            if (kind := _target_type(subfields, codes, notation)) and kind != TARGET_TYPES[number]:
                found.append((number, gg.otherTargetType, kind, line))
        elif number in CODE_LISTS:
            if len(codes) > 1 and len(set(subfields)) < len(subfields):
                repeated = [value for (_, value), count in Counter(subfields).items() if value and count > 1]
                found += [(number, gg.repeatedCode, value, line) for value in repeated]
        elif number == "678":
            if not first(subfields, "b"):
                found.append((number, gg.withoutBiography, _content(subfields), line))
        else:
            for code, value in subfields:
                is_marked = "@" in value or "{" in value or "<" in value or NON_SORT_BEGIN in value
                if ("<<" in value or ">>" in value) and code in "Padcl" and notation.startswith("pica"):
                    found.append((number, gg.withMarcMarks, value, line))
                elif is_marked and code in "Padcl" and (text := _with_sorting_mark(value)):
                    found.append((number, gg.withSortingMark, text, line))
    return found


@lru_cache(maxsize=4096)
def _structure(notation: str, tag: str, codes: str) -> _FieldStructure:
    codes = codes.replace("#", "")
    if not (kind := schedule(notation).get(tag)):
        if notation == "aleph" and tag.isalpha():  # such as CAT, which the system keeps
            return _FieldStructure("", (), "")
        number = PICA3_NUMBERS.get(tag, tag)
        return _FieldStructure(number, ((gg.unknownField, number if notation == "pica3" else tag),), "")

    name = kind.number if notation == "pica3" else tag
    if notation == "aleph":
        name = _ALEPH_TAGS.get(tag + codes[:1], tag)
    marks_link = ("9", "8") if notation.startswith("pica") else ("0", "t")  # in MARC 21, a work follows its creator
    if kind.number in _LINKING and any(mark in codes for mark in marks_link):
        codes = "".join(code for code in codes if code not in _OF_TARGET)
    own = _ALEPH_NAME_CODES if notation == "aleph" and tag.endswith("00") else {}
    faults = [(gg.unknownSubfield, f"{name} ${code}") for code in dict.fromkeys(codes) if not kind.allows(code)]
    faults += [(gg.repeatedSubfield, f"{name} ${own.get(code, code)}") for code in kind.once if codes.count(code) > 1]

    may_repeat = (
        kind.is_repeatable
        or kind.number == "100"  # its triples show that
        or (kind.number == "043" and ("C" in codes or "5" in codes))  # each context may have its own
        or (notation == "aleph" and name in _MADE_OF_SEVERAL)
    )
    return _FieldStructure(kind.number, tuple(faults), "" if may_repeat else name)


def _target_type(subfields: Subfields, codes: str, notation: str) -> str:
    """Return the type that a link states for its target. MARC 21 never states one, PICA3 only from WinIBW."""
    if notation == "aleph":
        return "" if "a" in codes or "t" in codes else _ALEPH_TYPES.get(codes.lstrip("#")[:1], "")
    if "7" in codes and notation != "marc":  # a work's link names its creator first
        return first(subfields[::-1], "7")[:2]
    if "8" in codes and "[T" in (expansion := first(subfields, "8")):
        return first(split_expansion(expansion, is_name=False), "7")[:2]
    return ""


def _with_sorting_mark(value: str) -> str:
    """Return the value with its sorting marks made visible, or nothing if they only mark a prefix."""
    text = value.replace(NON_SORT_BEGIN, "<<").replace(NON_SORT_END, ">>")
    pairs = min(text.count("<<"), text.count(">>"))
    return text if "@" in text or "{" in text or pairs > text.endswith(">>") else ""


def _content(subfields: Subfields) -> str:
    """Return enough of a field's text to recognize the field."""
    for wanted in ("Pa8tdbcu", "09"):
        if values := [value for each in wanted for code, value in subfields if code == each and value]:
            return without_marc_marks(", ".join(values))
    return ""
