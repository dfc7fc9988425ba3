"""Remedies use these functions to match vocabulary words, to edit the additions in `$l`, and to link subjects."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from gndgraph.corrections.remedies.registry import DOUBT, Edits
from gndgraph.formats.records.edits import Edit, add, change, remove
from gndgraph.formats.records.model import Name, Record, Relation
from gndgraph.formats.vocabularies import with_word_lists

_SUBJECTS = {
    "Adel": ("040004643", "4000464-8"),
    "Familie": ("040163970", "4016397-0"),
    "Fiktive Gestalt": ("043067468", "4306746-3"),
    "Freiherr": ("040183335", "4018333-6"),
    "Gott": ("040216624", "4021662-7"),
    "Graf": ("040217787", "4021778-4"),
    "Literarische Gestalt": ("041402200", "4140220-0"),
    "Papst": ("040445615", "4044561-6"),
    "Sagengestalt": ("042218616", "4221861-5"),
}
"""A correction can link these subjects, by IDN and GND number. It enters any other subject as text."""

ENTITY_CODES = {"Fiktive Gestalt": "pxl", "Gott": "pxg", "Göttin": "pxg", "Geist": "pxs"}
"""Each of these designations in a name goes with this code in 008."""


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(with_word_lists(pattern))


def match(pattern: str, text: str) -> re.Match[str] | None:
    """Match the whole text against a pattern, in which each `{Kind}` of the vocabularies is a group."""
    return _compiled(pattern).fullmatch(text)


def additions(name: Name) -> list[str]:
    return name.addition.split(", ") if name.addition else []


def matching(pattern: str, texts: Iterable[str]) -> list[str]:
    return [text for text in texts if match(pattern, text)]


def with_additions(name: Name, new: Iterable[str], **values: str) -> Edit:
    return change(name, addition=", ".join(dict.fromkeys(new)), **values)


def without(pattern: str, name: Name) -> list[str]:
    return [part for part in additions(name) if not match(pattern, part)]


def gendered(record: Record, masculine: str, feminine: str) -> str:
    """Return the word for the gender in 375, or an empty string if that field does not tell."""
    return {"m": masculine, "f": feminine}.get("".join(record.genders), "")


def subjects(record: Record, *codes: str) -> list[str]:
    return [each.label for each in record.relations if each.field == "550" and each.code in codes]


def add_as_variant(name: Name, record: Record) -> Edits:
    if all(name.label != variant.label for variant in record.variant_names):
        yield add("400", replace(name, line=0))


def in_550(label: str, code: str, record: Record) -> Edits:
    """Yield the edit that gives a subject this code, or adds it. A topic (`them`) of the same name stays."""
    same = [each for each in record.relations if each.field == "550" and each.label == label and each.code != "them"]
    if not same:
        idn, number = _SUBJECTS.get(label, ("", ""))
        if record.control_number:  # that catalogue links by numbers of its own
            idn, number = "", number * (record.notation != "pica3")
        heading = (("main", label),)
        yield add("550", Relation(field="550", code=code, heading=heading, linked=bool(number), idn=idn, number=number))
    elif all(each.code != code for each in same):
        yield change(same[0], code=code)
        yield from doubt_if(same[0].code not in ("", "obin", "adel", "berc", "beru"))


def out_of_550(pattern: str, record: Record) -> Edits:
    """Yield the edits that remove the subjects which say what the person is, and match the pattern."""
    own = (each for each in record.relations if each.field == "550" and each.code in ("obin", "adel", "berc", "beru"))
    yield from (remove(each) for each in own if match(pattern, each.label))


def states(pattern: str, record: Record) -> bool:
    """Return whether a 550 says that the person is what the pattern matches."""
    return any(out_of_550(pattern, record))


def doubt_if(condition: object) -> list[Edit]:
    return [DOUBT] if condition else []
