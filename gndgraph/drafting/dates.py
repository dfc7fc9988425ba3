"""This module turns the dates of a row into fields 548."""

import re
from datetime import date
from typing import NamedTuple
from unicodedata import normalize

from gndgraph.drafting.columns import Facts
from gndgraph.drafting.reasoning import Reasoning, UnusableRowError
from gndgraph.formats.records.model import Date
from gndgraph.formats.records.text import with_hyphens
from gndgraph.matching.dates import when
from gndgraph.messages import Message

_LONGEST_LIFE = 110
_ISO_DAY = re.compile(r"\b(\d{4})-(\d\d)-(\d\d)\b")
_WITH_UNKNOWN_DIGITS = re.compile(r"v?\d{1,3}X{1,3}|XXXX")
_ABOUT = re.compile(r"^(?:ca\.?|c\.|um|circa|etwa|about|around|gegen|~) ?(?=v?\d)| ?\(?\?\)?$", re.IGNORECASE)
_CENTURY = re.compile(r"\.? ?(?:(?:st|nd|rd|th)[ -])?(?:Jahrhunderts?|Jahrh\b\.?|Jhd?t?\b\.?|century|cent\.)")
_SINCE = re.compile(r"(?:seit|ab|since|from) (.*)", re.IGNORECASE)
_SIGNS = re.compile(r"\*|\b(?:geb\.|fl\.|von(?= \d))")
_SECOND_END = re.compile(r"[,;]? ?(?:†|✝|\bgest\.|\bbis\b|\bto\b)")


class Moment(NamedTuple):
    """A moment is one end of a span, as 548 writes it."""

    year: str = ""
    day: str = ""
    is_vague: bool = False
    earliest: int | None = None
    latest: int | None = None


class Span(NamedTuple):
    start: Moment = Moment()
    end: Moment = Moment()
    is_point: bool = False

    @property
    def text(self) -> str:
        return self.start.year if self.is_point else f"{self.start.year}-{self.end.year}" if self else ""

    @property
    def last_year(self) -> int | None:
        """Return the latest year that the span names."""
        return self.end.latest or self.start.latest

    def __bool__(self) -> bool:
        return bool(self.start.year or self.end.year)

    def in_years(self, code: str) -> Date:
        if self.start.is_vague or self.end.is_vague:
            return Date(approximate=self.text, code=code)
        return self._field(self.start.year, self.end.year, code)

    def in_days(self, code: str) -> list[Date]:
        if not (self.start.day or self.end.day):
            return []
        start, end = (x.day or (f"XX.XX.{x.year}" if x.year and not x.is_vague else "") for x in (self.start, self.end))
        return [self._field(start, end, code)]

    def _field(self, start: str, end: str, code: str) -> Date:
        return Date(point=start, code=code) if self.is_point else Date(start=start, end=end, code=code)


def _moment(text: str, reasoning: Reasoning) -> Moment:
    if not (text := normalize("NFKC", text).strip(" *†+,;")) or text == "?":
        return Moment()
    bare = _ABOUT.sub("", text)
    read = when(bare)
    if _WITH_UNKNOWN_DIGITS.fullmatch(digits := bare.replace("x", "X")):
        return Moment(digits, "", False, read and read.first, read and read.last)
    if not read or read.first > date.today().year or re.search(r"\d{3} ?[-–] ?\d{3}", bare):
        reasoning.ask(Message("drafting.date-unreadable", text=text))
        return Moment()
    if read.year is None:
        return Moment(_CENTURY.sub(". Jh.", bare), "", True, read.first, read.last)
    year = str(read.year).replace("-", "v")
    day = f"{read.day or 'XX':0>2}.{read.month:02}.{year}" if read.month else ""
    if read.day and not _is_real_day(read.year, read.month, read.day):
        reasoning.ask(Message("drafting.no-such-day", text=text))
        day = ""
    elif not day and re.search(r"[1-9]\d?[./]\d\d?[./]\d", bare):
        reasoning.remark(Message("drafting.only-the-year", text=text))
    return Moment(year, day * (bare == text), bare != text, read.year, read.year)


def _is_real_day(year: int, month: int, day: int) -> bool:
    try:
        date(2001 if year % 4 and year > 0 else 2000, month, day)  # the Julian calendar has 29 February 1700
    except ValueError:
        return False
    return True


def span_in(text: str, reasoning: Reasoning) -> Span:
    """Read a span such as `1563-1596`, `seit 1500` or `19.-20. Jh.`, or a single date."""
    text = _ISO_DAY.sub(r"\3.\2.\1", with_hyphens(text)).strip("() ")
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)(?= ?[-/] ?\d)", ".", text)  # 14th-18th century
    is_open = bool(_SINCE.fullmatch(text)) or text.startswith(("*", "geb"))
    text = _SECOND_END.sub("-", _SIGNS.sub("", _SINCE.sub(r"\1", text))).strip()
    start, hyphen, end = (part.strip() for part in text.partition("-"))
    if (_CENTURY.search(end) and re.fullmatch(r"\d\d?\.?", start)) or not (hyphen or is_open):
        return Span(_moment(text, reasoning), is_point=True)
    if re.fullmatch(r"\d{4}", start) and re.fullmatch(r"\d\d", end):  # 1914-18
        end = start[:2] + end
    first, last = _moment(start, reasoning), _moment(end, reasoning)
    if first.year.isdigit() and last.year.startswith("v"):  # 100-44 v. Chr.
        first = _moment(f"v{first.year}", reasoning)
    return Span(first, last)


def life_of(facts: Facts, reasoning: Reasoning) -> Span:
    """Return the life span of a row. Raises UnusableRowError if it ends before it starts."""
    both = span_in(facts.one("life"), reasoning)
    if re.fullmatch(r"\d{3,4} ?[-–] ?\d{3,4}", facts.one("born")) and not (both or facts.one("died")):
        both, born = span_in(facts.one("born"), reasoning), Moment()
    else:
        born = _most_exact(facts.whole("born"), reasoning)
    died = _most_exact(facts.whole("died"), reasoning)
    life = Span(born if born.year else both.start, died if died.year else both.end)
    is_one_century = "Jh." in life.start.year and life.end.year in ("", life.start.year)
    if is_one_century or (both.is_point and both and not (born.year or died.year)):
        return Span(life.start, is_point=True)
    return _in_order(life)


def activity_of(facts: Facts, reasoning: Reasoning) -> list[Span]:
    return [_in_order(span) for text in facts.each("active") if (span := span_in(text, reasoning))]


def _most_exact(texts: list[str], reasoning: Reasoning) -> Moment:
    moments = [_moment(text, reasoning) for text in texts]
    if len({each.year for each in moments}) > 1:
        reasoning.ask(Message("drafting.dates-differ", texts=tuple(texts)))
    return max(moments, key=lambda each: each.day, default=Moment())


def _in_order(span: Span) -> Span:
    if span.start.earliest and span.end.latest and span.start.earliest > span.end.latest:
        raise UnusableRowError(Message("drafting.ends-before-start", span=span.text))
    return span


def is_too_long(life: Span) -> bool:
    """Return whether no real person has lived so long. A spreadsheet may have turned a day into its number."""
    return (life.end.earliest or -9999) - (life.start.latest or 9999) > _LONGEST_LIFE + 15


def may_be_alive(life: Span) -> bool:
    return not life.end.year and (life.start.latest or 0) >= date.today().year - _LONGEST_LIFE


def date_fields(
    life: Span, active: list[Span], reasoning: Reasoning, *, is_scripture: bool, hides_day: bool
) -> list[Date]:
    """Return a person's 548. `hides_day` leaves out the day of birth of a living person."""
    fields = []
    if life and is_scripture:
        reasoning.follow(Message("drafting.why-scripture-dates"))
        active = [life, *active]
    elif life:
        reasoning.follow(Message("drafting.why-life-dates"))
        fields.append(life.in_years("datl"))
        if hides_day and life.start.day and may_be_alive(life):
            reasoning.remark(Message("drafting.living-day", day=life.start.day))
        else:
            fields += life.in_days("datx")
    for span in active:
        reasoning.follow(Message("drafting.why-activity"))
        fields += [span.in_years("datw"), *span.in_days("datz")]
    return fields
