"""This module reads dates and life spans as people write them."""

import re
from functools import lru_cache
from typing import NamedTuple

from gndgraph.formats.records.text import with_hyphens

_MONTHS = (
    "jan|jän|gen|ene", "feb|fév|fev", "mär|mar|mae|mrz", "apr|avr|abr", "mai|may|mag", "jun|juin|giu", "jul|juil|lug",
    "aug|aoû|aou|ago", "sep|set", "okt|oct|ott", "nov", "dez|dec|déc|dic",
)  # fmt: skip
_MONTH = re.compile(r"\b(?:" + "|".join(f"({names})" for names in _MONTHS) + r")[^\W\d]{0,6}\b")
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
_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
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

    def years_from(self, other: "When") -> int:
        return max(self.first - other.last, other.first - self.last, 0)


class Life(NamedTuple):
    born: When | None = None
    died: When | None = None
    active: When | None = None


@lru_cache(maxsize=1 << 14)
def when(written: str) -> When | None:
    """Read a date, or return None if it has no year. Of an ambiguous 01/02/1900, only the year counts."""
    text = with_hyphens(written[:_LONGEST]).lower().strip().strip("[]'")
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


def _day_in(text: str) -> tuple[int, int, str]:
    """Return the month and the day in a date, each 0 if unknown, and the text without them."""
    if name := _MONTH.search(text):
        before, after = text[: name.start()], text[name.end() :]
        if day := re.search(r"(?<!\d)(\d\d?)(?:\.|st|nd|rd|th|er)?[ -]?(?:of |de )?$", before):
            before = before[: day.start()]
        elif day := re.match(r"\.? (\d\d?)(?:st|nd|rd|th)?\b(?=,? \d)", after):
            after = after[day.end() :]
        is_short = re.fullmatch(r"-\d\d", after)
        return name.lastindex or 0, int(day[1]) if day else 0, "" if is_short else f"{before} {after}"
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
    return [year for year in years if 0 < year < 3000]


def life_in(written: str) -> Life:
    """Read a life span such as `1749-1832`, `* 1749; † 1832` or `gest. 1832`. Any other date counts as activity."""
    text = _ISO_DAY.sub(r"\3.\2.\1", with_hyphens(written[:_LONGEST]).lower())
    if _CENTURY.search(text) or _ACTIVE.search(text):
        return Life(active=when(written))
    if len(ends := re.split(f"{_DIED}|-|\\bbis\\b", text, maxsplit=1)) == 1:
        return Life(born=when(text.strip("* "))) if re.search(_BORN, text) else Life(active=when(written))
    born, died = (when(end.strip(" *†+-;,.")) for end in ends)
    if born and died and died.last < 0 < born.first:  # 100-44 v. Chr.
        born = born._replace(first=-born.last, last=-born.first)
    return Life(born, died)
