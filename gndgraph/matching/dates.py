"""This module reads dates and life spans as people write them."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from gndgraph.formats.records.text import with_hyphens

_MONTH_NAMES = (
    "januar january jänner jaenner janvier gennaio enero januarii", "februar february feber février fevrier febbraio",
    "märz maerz mrz march mars marzo maart martii", "april avril aprile abril", "mai may maggio mayo mei",
    "juni june juin giugno junio", "juli july juillet luglio julio", "august août aout agosto augusti",
    "september septembre settembre", "oktober october octobre ottobre", "november novembre",
    "dezember december décembre decembre dicembre",
)  # fmt: skip
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
"""A month may be cut short after three letters. A longer word, such as Mainz, is no month."""
_MONTH = re.compile(rf"\b(?:{'|'.join(_MONTHS)})\b")
_TOKEN = re.compile(r"[^\W\d]+(?:-[^\W\d]+)*\.?|\d[\w:]*|[;*†✝+]| - ")
_BEFORE_YEAR = (
    r"ca|c|um|circa|etwa|about|around|vers|wohl|gegen|vor|before|nach|after|bis|fl|geb|gest|born|died|geboren"
)
_STARTS_DATE = re.compile(rf"(?:{_BEFORE_YEAR}|gestorben|{'|'.join(_MONTHS)})\.? ?\d")
_DATE_WORD = re.compile(
    rf"{_BEFORE_YEAR}|[ivx]+|\w|chr\w*|bce?|ad|ce|jh\w*|jahrh\w*|cent|century|hälfte|drittel|viertel|anfang|mitte|ende"
    r"|sommer|herbst|winter|frühjahr|jahre?|ebd|get|getauft|begr|jg|gestorben|erwähnt|tätig|active|wirkungs\w*|[ap]m|oder|or"
)
_WIKIDATA = re.compile(r"([+-]?\d{4})-(\d\d)-(\d\d)t[\d:]+z/(\d+)")
_LATE_IN_UTC = re.compile(r"(\d{4}-\d\d-\d\d)t2[23]:[\d:.]+z")
_EXPONENT = re.compile(r"[12][.,]\d{3}0*e\+?0?3")
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_YEAR_FIRST = re.compile(r"([+-]?\d{3,4})[-/.] ?(\d\d?)(?:[-/.] ?(\d\d?)\.?)?(?:[t ]\d\d:.*|z)?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(?<!\d)(?:([\dx]{1,2})([./-]) ?)?([\dxiv]{1,4})[./-] ?v?(\d{3,4})(?!\d)")
_AS_NUMBER = re.compile(r"([12][.,'’\s]\d{3}|-?\d{1,4})(?:[.,]00?)?")
"""This pattern matches a year that a spreadsheet has formatted, such as 1.749 or 1749,00."""
_TIME = re.compile(r",? \d\d?:\d\d(?::\d\d)?(?: [ap]m)?$")
_SHORT_DATE = re.compile(r"\d\d?[./-]\d\d?[./-]\d\d?")
_BEFORE_CHRIST = re.compile(r"\bv\d|\bv\. ?(?:chr|u)|vor chr|\bb\.? ?c\b|\bbce\b|^-\d")
_CENTURY = re.compile(r"jh|jahrh|\bcent")
_CENTURY_NUMBER = re.compile(r"(?<!\d)(\d\d?)(?!\d|\.? ?(?:h\b|hälfte|drittel|viertel))")
_YEAR = re.compile(r"(?<![\dx])(?:\d{3}[\dx]|\d\d[\dx]x?|\dxx|\d\d?(?![\d.]))(?![\dx])")
_ABOUT = re.compile(r"\b(?:ca|c|um|circa|etwa|about|around|vers|wohl|oder|or|gegen)\b|[?~]")
_BEFORE, _AFTER = re.compile(r"\b(?:vor|before)\b(?! chr)"), re.compile(r"\b(?:nach|after)\b(?! chr)")
_BORN, _DIED = r"\*|\b(?:geb|geboren|born|b)\b(?!\.? ?c\b)", r"†|✝|\+|\b(?:gest|gestorben|died|d)\b(?!\. ?\d\d?\. ?j)"
_ACTIVE = re.compile(r"\b(?:fl|erwähnt|tätig|active|wirkungs\w*)\b")
_ISO_DAY = re.compile(r"\+?(\d{4})-(\d\d)-(\d\d)(?:t[\d:]+z?(?:/\d\d?\b)?)?")
_LONGEST = 100


class When(NamedTuple):
    """A date is held as the first and last year that it may mean, with the month and day if they are known."""

    text: str
    first: int
    last: int
    month: int = 0
    day: int = 0

    @property
    def year(self) -> int | None:
        return self.first if self.first == self.last else None

    @property
    def is_new_year(self) -> bool:
        """Databases write 1 January where they know only the year."""
        return self.month == self.day == 1

    def years_from(self, other: "When") -> int:
        return max(self.first - other.last, other.first - self.last, 0)


class Life(NamedTuple):
    born: When | None = None
    died: When | None = None
    active: When | None = None


@lru_cache(maxsize=1 << 14)
def when(written: str) -> When | None:
    """Read a date, or return None if it has no year. Of an ambiguous 01/02/1900, only the year counts."""
    text = _plain_form(divided(written)[0].strip().strip("[]'"))
    if number := _AS_NUMBER.fullmatch(text):
        text = re.sub(r"[^\d-]", "", number[1])
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part or 0) for part in (match.groups()[:3] if match[1] else match.groups()[3:]))
        if month <= 12:
            return When(written, year, year, month, day if month and day <= 31 else 0) if year else None
    if re.fullmatch(r"-?0\d{3}", text):  # as RDF writes an early year
        written = str(int(text)).replace("-", "v")
    text = _TIME.sub("", text)
    if _SHORT_DATE.fullmatch(text):  # a spreadsheet has dropped the century
        return None
    sign = -1 if _BEFORE_CHRIST.search(text) else 1
    month, day, rest = _day_in(text)
    if not (years := [sign * year for year in _years_in(rest)]):
        return None
    first, last = min(years), max(years)
    if _BEFORE.search(text):
        return When(written, first - 20, last)
    if _AFTER.search(text):
        return When(written, first, last + 20)
    if _ABOUT.search(text):
        return When(written, first - 3, last + 3)
    return When(written, first, last, month, day) if first == last else When(written, first, last)


def divided(written: str) -> tuple[str, list[str]]:
    """Return a text such as `3.4.1858 in Mainz` in lower case without its places, and these places."""
    text, places, start = with_hyphens(written[:_LONGEST]), [], None
    rest = text.lower()
    for token in (*_TOKEN.finditer(text), None):
        at, word = (token.start(), token[0]) if token else (len(text), "")
        plain = word.lower().rstrip(".")
        if start is None:
            is_name = word[:1].isupper() and plain not in _MONTHS and not _DATE_WORD.fullmatch(plain)
            start = at if is_name or plain in ("in", "zu", "bei", "at") else None
        elif not word[:1].isalpha() or _STARTS_DATE.match(text[at:].lower()):
            places.append(re.sub(r"^(?:in|zu|bei|at)\b", "", text[start:at]).strip(" ,()"))
            rest, start = rest[:start] + " " * (at - start) + rest[at:], None
    return " ".join(rest.split()).strip(",( ") if places else rest, list(filter(None, places))


def _plain_form(text: str) -> str:
    """Return a date as people write it, where Wikidata, OpenRefine or a spreadsheet has written it."""
    if match := _WIKIDATA.fullmatch(text):
        year, precision = match[1].lstrip("+"), int(match[4])
        vague = year[: max(precision - 9, -3)].ljust(len(year), "x")
        return "-".join((year, *match.groups()[1 : min(precision - 8, 3)])) if precision > 8 else vague
    if match := _LATE_IN_UTC.fullmatch(text):  # midnight in Central Europe
        with suppress(ValueError, OverflowError):
            return str(date.fromisoformat(match[1]) + timedelta(1))
    return text[0] + text[2:5] if _EXPONENT.fullmatch(text) else text


def _day_in(text: str) -> tuple[int, int, str]:
    """Return the month and the day in a date, each 0 if unknown, and the text without them."""
    if name := _MONTH.search(text):
        before, after = text[: name.start()], text[name.end() :]
        if day := re.search(r"(?<!\d)(\d\d?)(?:\.|st|nd|rd|th|er)?[ -]?(?:of |de )?$", before):
            before = before[: day.start()]
        elif day := re.match(r"\.? (\d\d?)(?:st|nd|rd|th)?\b(?=,? \d)", after):
            after = after[day.end() :]
        is_short = re.fullmatch(r"-\d\d", after)
        return _MONTHS[name[0]], int(day[1]) if day else 0, "" if is_short else f"{before} {after}"
    if not (match := _YEAR_LAST.search(text)) or (len(match[3]) > 2 and match[3] not in _ROMAN_MONTHS):
        return 0, 0, text
    one, other = (
        int(part) if part.isdigit() else _ROMAN_MONTHS.index(part) + 1 if part in _ROMAN_MONTHS else 0
        for part in (match[1] or "", match[3])
    )
    rest = text[: match.start()] + text[match.start(4) :]
    if other > 12 >= one:
        one, other = other, one
    elif match[2] == "/" and one <= 12 and one != other:
        return 0, 0, rest
    return (other, one, rest) if 0 < other <= 12 and one <= 31 else (0, 0, rest)


def _years_in(text: str) -> list[int]:
    if _CENTURY.search(text):
        centuries = [int(number) for number in _CENTURY_NUMBER.findall(text) if 0 < int(number) < 23]
        if len(centuries) == 2 and abs(centuries[0] - centuries[1]) == 1:  # a life around the turn
            return [min(centuries) * 100 - 65, min(centuries) * 100 + 65]
        return [year for each in centuries for year in (each * 100 - 100, each * 100)]
    years: list[int] = []
    for match in _YEAR.finditer(text):
        digits = match[0]
        if years and text[match.start() - 1] in "/-" and len(digits) <= 2:  # 1749/50
            digits = str(years[-1])[: -len(digits)] + digits
        if text[match.end() :].startswith(("er", "s")):  # 1750er, 1750s
            digits = digits[:-1] + "x"
        years += [int(digits.replace("x", "0")), int(digits.replace("x", "9"))]
    years = [year for year in years if 0 < year < 3000]
    return [year for year in years if year > 99 or max(years) < 1000]  # the 9 of Wien 9 is no year


def life_in(written: str) -> Life:
    """Read a life span such as `1749-1832`, `* 1749; † 1832` or `gest. 1832`. Any other date counts as activity."""
    text = _ISO_DAY.sub(r"\3.\2.\1", divided(written)[0])
    if _CENTURY.search(text) or _ACTIVE.search(text):
        return Life(active=when(written))
    if len(ends := re.split(f"{_DIED}|-|\\bbis\\b", text, maxsplit=1)) == 1:
        return Life(born=when(text.strip("* "))) if re.search(_BORN, text) else Life(active=when(written))
    born, died = (when(end.strip(" *†+-;,.")) for end in ends)
    if born and born.year and born.year > 999 and re.fullmatch(r" ?\d\d", ends[1]):  # 1629-67
        year = born.year + (int(ends[1]) - born.year) % 100
        died = When(str(year), year, year) if int(ends[1]) > 12 else None  # 1858-02 may be a month
    if born and died and died.last < 0 < born.first:  # 100-44 v. Chr.
        born = born._replace(first=-born.last, last=-born.first)
    return Life(born, died)


def is_lone(date: When | None) -> bool:
    """Return whether what `life_in` has read as activity is one bare date, which may be of birth or of death."""
    return bool(date and date.last - date.first <= 6 and not _ACTIVE.search(date.text.lower()))
