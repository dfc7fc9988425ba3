"""These remedies change how a date in 548 is written or coded, and only propose to change the date itself."""

import re
from dataclasses import replace

from gndgraph.corrections.remedies.common import additions, doubt_if, matching, subjects
from gndgraph.corrections.remedies.registry import DOUBT, OTHERWISE, Edits, dates, names, remedy
from gndgraph.formats.records.edits import add, change
from gndgraph.formats.records.families import has_family_type, is_family
from gndgraph.formats.records.marc import read_span
from gndgraph.formats.records.model import Date, Name, Record
from gndgraph.mapping.dates import parse_moment

_MONTHS = (
    "jan(?:uar)?|jänner|january", "feb(?:ruar)?|february", "märz|mrz|march", "apr(?:il)?", "mai|may", "jun[ie]?",
    "jul[iy]?", "aug(?:ust)?", "sept?|september", "okt(?:ober)?|october", "nov(?:ember)?", "dez(?:ember)?|december",
)  # fmt: skip
_YEAR = re.compile(r"(v)?0*([1-9][0-9Xx]{0,3}|[Xx]{4})( ?v\. ?Chr\.?)?")
_DAY = re.compile(r"(?:([0-9Xx]{1,2})\. ?)?([0-9Xx]{1,2})\. ?(.+)")
_DAY_IN_WORDS = re.compile(r"([0-9]{1,2})\.? ?([^\W\d]+)\.? (.+)")
_ISO_DAY = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_LAST_YEAR_OF_SCRIPTURE = 200


def _year(text: str) -> str | None:
    """Return the year in its right form, or None if the text is not just a year. In "v. 870", v. may mean "vor"."""
    if found := _YEAR.fullmatch(text):
        return "v" * bool(found[1] or found[3]) + found[2].upper()
    return None if text else ""


def _day(text: str) -> str | None:
    """Return the day or month as DD.MM.YYYY, or None if the text is neither or may lack its century."""
    if found := _DAY_IN_WORDS.fullmatch(text):
        month = next((n for n, name in enumerate(_MONTHS, 1) if re.fullmatch(name, found[2].lower())), "")
        text = f"{found[1]}.{month}.{found[3]}"
    if not (found := _DAY.fullmatch(text)) or not (year := _year(found[3])) or (len(year) < 3 and year[0] != "v"):
        return None
    if not found[1] and len(year) < 4:  # 1.769 is a year with a stop in it
        return None
    day, month = ((part or "X").upper() for part in found.groups()[:2])
    return f"{day.rjust(2, 'X' if day == 'X' else '0')}.{month.rjust(2, 'X' if month == 'X' else '0')}.{year}"


def _split_at_hyphen(date: Date) -> Date:
    """Return the date with its end in a subfield of its own, if the end was typed after a hyphen."""
    if date.approximate or date.text not in (date.point, date.start, f"{date.start}-{date.end}"):
        return date
    text = _ISO_DAY.sub(r"\3.\2.\1", date.text)
    if text.count("-") > 1 or text.startswith("ca. "):
        return date
    if text != date.text and "-" not in text and not date.point:
        if date.end:  # MARC 21 and Aleph do not show whether a lone 1801-03-04 is a birth or a death
            return date
        text += "-"
    span = read_span(text)
    if len(span.end) < min(len(span.start), 3) and span.end.isdigit() and span.start[:1] != "v":  # 1769-99
        return date
    return replace(date, start=span.start.lstrip("* "), end=span.end.lstrip("†+ "), point=span.point)


def _ends(date: Date) -> tuple[str, str, str]:
    return date.start, date.end, date.point


def _with_ends(date: Date, ends: list[str | None]) -> Date | None:
    """Return the date with new ends, or None if one is unreadable or they are out of order, as in 1928-0991."""
    start, end, point = ends
    if start is None or end is None or point is None:
        return None
    first, last = parse_moment(start), parse_moment(end)
    return None if first and last and first.year > last.year else replace(date, start=start, end=end, point=point)


def _in_years(date: Date) -> Date | None:
    return _with_ends(date, [day[6:] if (day := _day(text)) else _year(text) for text in _ends(_split_at_hyphen(date))])


def _in_days(date: Date) -> Date | None:
    """Return the date in exact form, or None if it has only years: then its code may be what is wrong."""
    texts = _ends(_split_at_hyphen(date))
    if not any(map(_day, texts)):
        return None
    years = [year and (f"XX.XX.{year}" if len(year) > 2 else None) for year in map(_year, texts)]
    return _with_ends(date, [_day(text) or year for text, year in zip(texts, years, strict=True)])


def _coded(record: Record, code: str) -> list[Date]:
    return [date for date in record.dates if date.code == code]


def _change_to(date: Date, new: Date | None, **values: str) -> Edits:
    if new:
        yield change(date, start=new.start, end=new.end, point=new.point, **values)


@remedy(dates, "life-dates-form", "life-dates-once", "activity-dates-form", "activity-date-code")
def _years_in_their_form(date: Date, record: Record) -> Edits:
    years, days = _in_years(date), _in_days(date)
    if date.code not in ("datl", "datw") or not years:
        return
    if not days:
        if not any(map(_day, _ends(_split_at_hyphen(date)))):  # else a day would be lost
            yield from _change_to(date, years)
        return
    if date.code == "datw":
        yield from _change_to(date, days, code="datz")
        return
    exact = {(_in_days(other) or other).text for other in _coded(record, "datx")[:2]}
    if len(life_dates := _coded(record, "datl")) == 1:
        yield from _change_to(date, years)
        if days.text not in exact:
            yield add("548", Date(start=days.start, end=days.end, point=days.point, code="datx"))
    elif any(other.text == years.text for other in life_dates):
        yield from _change_to(date, days, code="datx")
    yield from doubt_if(exact - {days.text})  # other days are there already, and either may be wrong


@remedy(dates, "exact-date-form")
def _days_in_their_form(date: Date, _record: Record) -> Edits:
    if date.code in ("datx", "datz"):
        yield from _change_to(date, _in_days(date))


@remedy(dates, "exact-dates-need-years")
def _years_beside_days(date: Date, record: Record) -> Edits:
    """No life years are added if another date, except one of activity, may be them under a wrong code."""
    if date.code != "datx" or any(other.code not in ("datw", "datz") for other in record.dates if other is not date):
        return
    years = _in_years(date)
    if not years or years.point or years.approximate or years.text in (d.text for d in record.dates if d is not date):
        return
    if _in_days(date):
        yield add("548", Date(start=years.start, end=years.end, code="datl"))
    elif all(len(year) > 2 for year in (years.start, years.end) if year):  # else it may be a day
        yield from _change_to(date, years, code="datl")


@remedy(dates, "exact-dates-agree")
def _year_that_only_the_days_have(date: Date, record: Record) -> Edits:
    """If the years differ, either those of datl or those of datx may be right."""
    exact = _coded(record, "datx") if date.code == "datl" and not (date.point or date.approximate) else []
    days = _in_days(exact[0]) if len(exact) == 1 else None
    if not days or not (years := _in_years(days)) or years.point:
        return
    pairs = [(date.start, years.start), (date.end, years.end)]
    if all(own == other or not (own and other) for own, other in pairs):
        yield change(date, start=date.start or years.start, end=date.end or years.end)
    elif all(year.isdigit() for pair in pairs for year in pair if year):
        yield change(date, start=years.start or date.start, end=years.end or date.end)
        yield OTHERWISE
        start, end = (
            day and day[:6] + (year or day[6:]) for day, year in ((days.start, date.start), (days.end, date.end))
        )
        yield change(exact[0], start=start, end=end)


@remedy(dates, "relation-code-missing")
def _code_of_exact_life_dates(date: Date, record: Record) -> Edits:
    if not date.code and _in_days(date) and (years := _in_years(date)) and years.text == record.life_years:
        yield change(date, code="datx")


@remedy(dates, "birth-placeholder")
def _no_unknown_birth(date: Date, _record: Record) -> Edits:
    if date.start and not date.start.strip("X.") and date.end.strip("X."):
        yield change(date, start="")


@remedy(names, "heading-dates")
def _years_as_in_548(name: Name, record: Record) -> Edits:
    stated = read_span(name.dates)
    if name.dates and not _in_days(stated) and (years := _in_years(stated)) and years.text == record.life_years:
        yield change(name, dates=years.text)


@remedy(dates, "scripture-dates")
def _activity_in_scripture(date: Date, record: Record) -> Edits:
    """Only early dates get the code datw, since a Prophet or Apostel may be somebody of later times."""
    if date.code != "datl":
        return
    designations = [
        *subjects(record, "obin", "berc", "beru"),
        *(part for name in record.preferred_names for part in additions(name)),
    ]
    is_early = "v" in date.text or all(int(n) < _LAST_YEAR_OF_SCRIPTURE for n in re.findall("[0-9]{1,4}", date.text))
    is_late_century = "v" not in date.text and re.search(r"([3-9]|[12][0-9])\. ?J", date.text)
    if matching("{Scripture}", designations) and is_early and not is_late_century:
        yield change(date, code="datw")
        yield DOUBT


@remedy(dates, "family-no-life-dates")
def _time_of_a_family(date: Date, record: Record) -> Edits:
    if date.code == "datl" and is_family(record):
        yield change(date, code="rela")
        yield from doubt_if(not any(map(has_family_type, record.preferred_names)))  # 008 may be what is wrong
