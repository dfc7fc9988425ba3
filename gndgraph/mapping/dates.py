"""This module maps 548: the parsed parts of each date, and the birth and death that the GND layer takes from them."""

import re
from calendar import monthrange
from functools import lru_cache
from typing import NamedTuple

from gndgraph.formats.rdf.terms import TRUE, gg, gndo, integer, literal, typed_literal, xsd
from gndgraph.formats.records.model import Date, Record
from gndgraph.mapping.builder import Builder, field_details, unmapped_code
from gndgraph.mapping.codes import DATE_PROPERTIES

_DATE = re.compile(r"(?:(?:([0-9]{1,2}|[0-9X]{2})\.)?([0-9]{1,2}|[0-9X]{2})\.)?(v?)([0-9]{1,4})")
_LIFE_CODES = ("datl", "datx")
_LIFE_PARTS = ((gndo.dateOfBirth, "start"), (gndo.dateOfDeath, "end"), (gndo.dateOfBirthAndDeath, "point"))


class Moment(NamedTuple):
    """A moment is a date as far as it is certain. `v44` is the year -44, since the GND has no year 0."""

    year: int
    month: int | None = None
    day: int | None = None

    @property
    def term(self) -> str:
        year = f"{'-' if self.year < 0 else ''}{abs(self.year):04}"
        if self.day:
            return typed_literal(f"{year}-{self.month:02}-{self.day:02}", xsd.date)
        if self.month:
            return typed_literal(f"{year}-{self.month:02}", xsd.gYearMonth)
        return typed_literal(year, xsd.gYear)


@lru_cache(maxsize=8192)
def parse_moment(text: str) -> Moment | None:
    """Parse a date such as `28.08.1749`. Return None for a vague date, since no year is ever guessed."""
    if not (match := _DATE.fullmatch(text)) or not int(match[4]):
        return None
    day, month, before_christ, digits = match.groups()
    year = -int(digits) if before_christ else int(digits)
    if not (month and month.isdigit() and 1 <= int(month) <= 12):
        return Moment(year)
    if not (day and day.isdigit()):
        return Moment(year, int(month))
    # A day that its month does not have casts doubt on the month too.
    return Moment(year, int(month), int(day)) if 1 <= int(day) <= monthrange(year, int(month))[1] else Moment(year)


def _moment(text: str, code: str) -> Moment | None:
    """Parse a date of a 548. In an exact date, a small number alone is a day that a stray hyphen has split off."""
    return None if code in ("datx", "datz") and len(text) < 3 and text.isdigit() else parse_moment(text)


def map_dates(record: Record, graph: Builder, *, is_family: bool) -> None:
    has_life_years = False
    for date in record.dates:
        text = literal(date.text)
        statements = [f"{gg.text} {text}", *field_details(date), *_date_statements(date)]
        if date.code == "datl":
            if has_life_years:
                statements.append(f"{gg.repeated} {TRUE}")
            has_life_years = True
        graph.statements.append(f"{gg.date} {graph.node(statements, date.line)}")
        graph.identifying.append(date.code + text)

        if date.code in _LIFE_CODES:
            if is_family or date.approximate:
                graph.statements.append(f"{gndo.associatedDate} {text}")
        elif predicate := DATE_PROPERTIES.get(date.code):
            graph.statements.append(f"{predicate} {text}")
        else:
            record.unmapped.append(unmapped_code("548", date.code))
    if record.dates and not is_family:
        _map_life(record, graph)


def _date_statements(date: Date) -> list[str]:
    statements = []
    for text, as_text, as_year, as_day in (
        (date.start, gg.start, gg.startYear, gg.startDay),
        (date.end, gg.end, gg.endYear, gg.endDay),
        (date.point, gg.point, gg.pointYear, None),
    ):
        if text:
            statements.append(f"{as_text} {literal(text)}")
            if moment := _moment(text, date.code):
                statements.append(f"{as_year} {integer(moment.year)}")
                if as_day and moment.month and moment.day:
                    statements.append(f"{as_day} {integer(moment.year * 10000 + moment.month * 100 + moment.day)}")
    if date.approximate:
        statements.append(f"{gg.approximate} {literal(date.approximate)}")
    return statements


def _map_life(record: Record, graph: Builder) -> None:
    """Give birth and death one value each. It is the year of the access point, with the day if a datx has that year."""
    for predicate, part in _LIFE_PARTS:
        texts = [
            (text, date.code) for date in record.dates if date.code in _LIFE_CODES if (text := getattr(date, part))
        ]
        if not texts:
            continue
        stated = next((text for text, code in texts if code == "datl"), "")
        year = parse_moment(stated)
        days = (_moment(text, code) for text, code in texts if code == "datx")
        moment = next((day for day in days if day and (not year or day.year == year.year)), year)
        graph.statements.append(f"{predicate} {moment.term if moment else literal(f'[{stated or texts[-1][0]}]')}")
