"""This module reads the fields of MARC 21 that hold a name or a link: 1XX, 400, 5XX, 682, 700 and 913."""

import re

from gndgraph.formats.records.model import (
    FAMILY_CODE,
    SPLIT_CODES,
    FormerHeading,
    Name,
    Record,
    Relation,
    Subfields,
    with_one_circa,
)
from gndgraph.formats.records.subfields import FORMER_HEADING, HEADING, SHARED, collect, first, split_heading
from gndgraph.formats.records.text import with_hyphens, without_marc_marks
from gndgraph.identifiers import bare_number, parse_number

UNKNOWN_PERSONAL_NAME = "P"
"""This indicator says that a format marks a personal name, but not whether it is a family's."""

MAPPING_CODES: dict[str, str] = {"=EQ": "ftae", "EQ": "ftaa", "~EQ": "ftai", "EQ|": "ftao"}
CHANGE_WORDS: dict[str, str] = {
    "Umlenkung": "u",
    "Loeschung": "d",
    "Aufspaltung-ohne-Umlenkung": "s",
    "Aufspaltung-mit-Umlenkung": "p",
    "Aufspaltung-mit-Teilumlenkung": "g",
}
NAME_PARTS: dict[str, str] = {
    "b": "numbering", "c": "addition", "d": "dates", "g": "further_additions", "x": "subdivisions",
    "U": "script", "L": "language",
}  # fmt: skip

CODE_LABELS = {
    "affi": "Affiliation", "akad": "Akademischer Grad", "berc": "Charakteristischer Beruf", "beru": "Beruf",
    "beza": "Bekanntschaft", "bezb": "Beziehung beruflich", "bezf": "Beziehung familiaer", "datl": "Lebensdaten",
    "datw": "Wirkungsdaten", "datx": "Exakte Lebensdaten", "nasp": "Spaeterer Name", "navo": "Vollstaendiger Name",
    "nawi": "Wirklicher Name", "ortg": "Geburtsort", "orts": "Sterbeort", "ortw": "Wirkungsort", "pseu": "Pseudonym",
    "rela": "Relation allgemein", "=EQ": "exakte Aequivalenz",
}  # fmt: skip
"""The DNB generates `$i` and `$e` from the relation code. These are the labels that its records have shown."""
_TARGET_NAME = NAME_PARTS | {"#": "", "a": "surname"}
_NAME = SHARED | _TARGET_NAME
_OTHER_NAME = _NAME | {"2": "vocabulary", "u": "urls", "S": "authority", "0": "authority_number"}
_CONFERENCE = HEADING | {"e": "unit"}

_TRAILING_PREFIX = re.compile(r"(?<=\S) ?(?:\x98([^\x98\x9c]*)\x9c|<<([^<>]*)>>)$")
_WITH_ISIL = re.compile(r"\(([^()]*)\) ?(.*)")
_ONTOLOGY_URI = ("http://", "https://")


def owner_and_number(text: str) -> tuple[str, str]:
    """Split `(DE-605)991234` into ISIL and number. The ISIL is empty if the text has none."""
    return (match[1], match[2]) if (match := _WITH_ISIL.match(text)) else ("", text)


def own_subfields(subfields: Subfields, tag: str, record: Record) -> Subfields:
    """Return the subfields without those that the relation code generates, and with hyphens in `$Z`.

    A `$w`, `$i` or `$e` that says anything else counts as unmapped.
    """
    own: Subfields = []
    for part in subfields:
        code, value = part
        if code not in "4Zwie":
            own.append(part)
        elif code == "Z":
            own.append((code, with_hyphens(value)))
        elif code == "4":
            if not value.startswith(_ONTOLOGY_URI):
                own.append(part)
        elif value and value != ("r" if code == "w" else CODE_LABELS.get(first(subfields, "4"))):
            record.unmapped.append(f"{tag} ${code}")
    return own


def _name(subfields: Subfields, table: dict[str, str], tag: str, record: Record, line: int) -> Name:
    name = Name(line=line, **collect(subfields, table, tag, record))
    text, name.surname = name.surname, ""
    if text.endswith(("\x9c", ">>")) and (prefix := _TRAILING_PREFIX.search(text)):
        text, name.prefix = text[: prefix.start()], (prefix[1] or prefix[2] or "").strip()
    text = without_marc_marks(text)
    if first(subfields, "#") in ("0", "3", UNKNOWN_PERSONAL_NAME):
        name.personal_name = text
    else:
        surname, _, name.forename = text.partition(", ")
        name.surname = surname.rstrip(",")
    if name.addition:
        name.addition = without_marc_marks(name.addition)
    name.dates = name.dates and with_one_circa(with_hyphens(name.dates))
    return name


def read_name(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    names = record.preferred_names if tag == "100" else record.variant_names
    names.append(_name(own_subfields(subfields, tag, record), _NAME, tag, record, line))
    if tag == "100" and not record.type and not record.entity_codes and first(subfields, "#") == "3":
        record.entity_codes = (FAMILY_CODE,)


def read_other_name(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    parts: Subfields = []
    number: Subfields = []
    for code, value in own_subfields(subfields, tag, record):
        if code == "0" and value.startswith(_ONTOLOGY_URI):
            parts.append(("u", value))
        elif code == "0" and (match := _WITH_ISIL.match(value)):
            # The DNB's own number of a concordance record comes first, then the other file's.
            record.unmapped += [f"{tag} $0 ({isil})" for _, isil in number[:1]]
            number = [("S", match[1]), ("0", match[2])]
        else:
            parts.append((code, MAPPING_CODES.get(value, value) if code == "4" else value))
    if number:
        parts = [part for part in parts if part[0] not in "S0"] + number
    record.other_names.append(_name(parts, _OTHER_NAME, tag, record, line))


def _link(relation: Relation, links: list[str], record: Record) -> None:
    relation.linked, others = bool(links), []
    for value in links:
        if value.endswith((".", "…")) or value in ("", "(DE-588)"):  # the guides' placeholder
            continue
        if value.startswith("(DE-101)"):
            relation.idn = bare_number(value[8:])
        elif value.startswith("(DE-588)") or "d-nb.info/gnd/" in value or _is_bare_gnd_number(value, record):
            relation.number = relation.number or bare_number(value)
        else:
            others.append(value)
    relation.other_numbers = tuple(others)


def _is_bare_gnd_number(value: str, record: Record) -> bool:
    """In another catalogue's record, plain digits are that catalogue's number. Aleph's own start with zeros."""
    if record.control_number:
        return "-" in value and bool(parse_number(value))
    return value[:1].isdigit() and not value.startswith("00")


def read_relation(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    own: Subfields = []
    target: Subfields = []
    links = []
    for part in subfields:
        code = part[0]
        if code == "0":
            links.append(part[1])
        elif code in SHARED or code in "wi" or (code == "e" and tag != "511"):
            own.append(part)
        else:
            target.append(part)
    relation = Relation(field=tag, line=line, **collect(own_subfields(own, tag, record), SHARED, tag, record))
    _link(relation, links, record)
    title_at = next((index for index, (code, _) in enumerate(target) if code == "t"), None) if tag < "530" else None
    if tag == "500" and title_at is None:
        relation.name = _name(target, _TARGET_NAME, tag, record, line)
        relation.to_family = {"3": True, "1": False, "0": False}.get(first(target, "#"))
    else:
        creator = ""
        if title_at is not None:
            relation.field = "530"
            creator = _name(target[:title_at], _TARGET_NAME, tag, record, line).label
            target = target[title_at:]
        target = [(code, without_marc_marks(value)) for code, value in target if code != "#"]
        heading, others = split_heading(target, _CONFERENCE if tag == "511" else HEADING)
        relation.heading = (("creator", creator), *heading) if creator else heading
        record.unmapped += [f"{tag} ${code}" for code, _ in others]
    record.relations.append(relation)


def read_successor(record: Record, tag: str, subfields: Subfields, line: int) -> None:
    word = first(subfields, "i")
    record.change_code = CHANGE_WORDS.get(word, word or "u")
    record.unmapped += [f"{tag} ${code}" for code, _ in subfields if code not in "#adi0v"]
    for parts in _by_target(subfields):
        successor = Relation(field="689" if record.change_code in SPLIT_CODES else "682", line=line)
        _link(successor, [value for code, value in parts if code == "0"], record)
        successor.remarks = tuple(value for code, value in parts if code == "v")
        if name := first(parts, "a"):
            successor.name = Name(personal_name=without_marc_marks(name), dates=first(parts, "d"))
        if successor.linked or successor.name:
            record.successors.append(successor)


def _by_target(subfields: Subfields) -> list[Subfields]:
    """Divide the 682 of a split. A further target starts where a name, or a number of the same owner, comes again."""
    targets: list[Subfields] = [[]]
    seen: set[str] = set()
    for code, value in subfields:
        kind = "a" if code == "a" else owner_and_number(value)[0] if code == "0" else ""
        if kind in seen:
            targets, seen = [*targets, []], set()
        targets[-1].append((code, value))
        seen |= {kind} - {""}
    return targets


def read_former_heading(record: Record, tag: str, subfields: Subfields, _line: int) -> None:
    former = FormerHeading(**collect(subfields, FORMER_HEADING | {"#": ""}, tag, record))
    former.text = without_marc_marks(former.text)
    if match := _WITH_ISIL.match(former.number):
        former.number = match[2]
    record.former_headings.append(former)


def read_heading(record: Record, tag: str, subfields: Subfields, _line: int) -> None:
    subfields = [(code, without_marc_marks(value)) for code, value in subfields]
    record.heading, _ = split_heading(subfields, _CONFERENCE if tag == "111" else HEADING)
