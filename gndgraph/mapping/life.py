"""This module reads a person's life dates from triples. Access points, matching and exports all take them from here.

`queries/access-points.rq` says the same in SPARQL, and a test holds the two equal.
"""

import re
from typing import NamedTuple

from gndgraph.formats.rdf.terms import gg, gndo, is_literal, literal, text_of
from gndgraph.formats.rdf.triples import Triples
from gndgraph.formats.records.model import with_one_circa

_CALENDAR_DATE = re.compile(r"(-?)0*([0-9]{1,4})(?:-([0-9]{2})(?:-([0-9]{2}))?)?(?:T.*|Z|[+-][0-9]{2}:[0-9]{2})?")
_IN_BRACKETS = re.compile(r"\A\[(.*)\]\Z")
_HYPHEN = re.compile(" *- *")
_LIFE_YEARS = literal("datl")


class LifeDates(NamedTuple):
    """Birth and death are as the graph has them: `1749-08-28`, `-0044` or `[16XX]`. A missing date is empty."""

    born: str
    died: str
    approximate: str
    """This text stands for the whole life, as `4. Jh.` or `ca. 1560-1634` does."""


def life_dates(triples: Triples, subject: str) -> LifeDates:
    """Return a record's life dates. Of two years, it is the one that the access point shows, in its most exact form."""
    born, died = (_most_exact(_texts(triples, subject, each)) for each in (gndo.dateOfBirth, gndo.dateOfDeath))
    whole = [each.strip("[]") for each in _texts(triples, subject, gndo.dateOfBirthAndDeath)]
    associated = [with_one_circa(each) for each in _texts(triples, subject, gndo.associatedDate)]
    vague = whole + sorted(associated, key=lambda text: not text.startswith("ca. "))
    if len(vague) > 1 and (years := life_years(triples, subject)) in vague:
        return LifeDates(born, died, years)
    return LifeDates(born, died, vague[0] if vague else "")


def life_years(triples: Triples, subject: str) -> str:
    """Return the years of a person's access point, such as `1749-1832`. Of several values, the least text counts."""
    if triples.has(gg.recordType):
        if not (nodes := triples.subjects(gg.code, _LIFE_YEARS)):
            return ""
        nodes = nodes.intersection(triples.values(gg.date)) - {
            node for node, _, _ in triples.with_predicate(gg.repeated)
        }
        texts = (text_of(text) for node, _, text in triples.with_predicate(gg.text) if node in nodes)
        return with_one_circa(min(texts, default=""))
    born, died = (_least_year(triples, subject, each) for each in (gndo.dateOfBirth, gndo.dateOfDeath))
    if born or died:
        return with_one_circa(f"{born}-{died}")
    rough = (each for each in _texts(triples, subject, gndo.associatedDate) if each.startswith("ca. "))
    return with_one_circa(_least_year(triples, subject, gndo.dateOfBirthAndDeath) or next(rough, ""))


def in_gnd_notation(value: str) -> tuple[str, str]:
    """Return a date of the graph as 548 writes it: the year, and the exact date if there is one."""
    if not (match := _CALENDAR_DATE.fullmatch(value)):
        return _HYPHEN.sub("-", _IN_BRACKETS.sub(r"\1", value)), ""  # a span is written without blanks
    before_christ, digits, month, day = match.groups()
    year = "v" * bool(before_christ) + digits
    return year, f"{day or 'XX'}.{month}.{year}" if month else ""


def _texts(triples: Triples, subject: str, predicate: str) -> list[str]:
    values = (value for its, _, value in triples.with_predicate(predicate) if its == subject and is_literal(value))
    return sorted(filter(None, map(text_of, values)))


def _least_year(triples: Triples, subject: str, predicate: str) -> str:
    return in_gnd_notation(texts[0])[0] if (texts := _texts(triples, subject, predicate)) else ""


def _most_exact(texts: list[str]) -> str:
    """Return the longest text that starts with the first one, since the DNB's RDF may give both year and day."""
    return max((text for text in texts if text == texts[0] or text.startswith(f"{texts[0]}-")), key=len, default="")
