"""This module recognises a text after a spreadsheet has opened it and saved it again."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from anyascii import anyascii

_NUMBER = re.compile(r"\(?[+-]?\d{1,30}(?:[.,]\d{0,30})?(?:E[+-]?\d{1,2})?\)?", re.IGNORECASE)
_DATE = re.compile(r"(?:\d{1,4}|[^\W\d]{3,9})(?:[./ :T-]{1,2}(?:\d{1,4}|[^\W\d]{3,9})){1,6}\.?")
_MONTHS = "jan feb mar|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez".split()  # noqa: SIM905
_FORMULA_SIGNS = ("=", "+", "-", "@")
_ERROR = re.compile(r"#[A-ZÄÖÜ/0]+[?!]|(?:Err|Fehler): ?\d+")


def may_have_become(text: str, saved: str) -> bool:
    """Return whether a cell that held `text` may hold `saved` after a spreadsheet has saved it."""
    text, saved = map(_tidied, (text, saved))
    if text == saved:
        return True
    if text.startswith(_FORMULA_SIGNS) and (_ERROR.fullmatch(saved) or saved == "=" + text):
        return True
    return _is_same_number(text, saved) or _is_same_date(text, saved) or _is_in_code_page(text, saved)


def whole_number(saved: str) -> str:
    """Return the digits of a number that was saved as `118540238,00` or `118.540.238`. Other text stays as it is."""
    if re.fullmatch(r"\d{1,3}([., '\xa0])\d{3}(\1\d{3})+([.,]00?)?", saved):
        return re.sub(r"[.,]00?$|\D", "", saved)
    return re.sub(r"^'|(?<=\d)[.,]0+$", "", saved)


def lookup_keys(cells: Iterable[str]) -> set[tuple[str, ...]]:
    """Return keys for finding a row in a dict. The row shares one of them with what a spreadsheet makes of it."""
    stable = ["" if _may_change(text) else text for text in map(_tidied, cells)]
    return {tuple(map(anyascii, stable)), tuple(re.sub(r"[^ -~]|_", "?", text) for text in stable)}


def _tidied(cell: str) -> str:
    return unicodedata.normalize("NFC", " ".join(cell.split()).lstrip("' "))


def _may_change(text: str) -> bool:
    is_date = _DATE.fullmatch(text) and any(map(str.isdigit, text))
    return bool(is_date or text.startswith(_FORMULA_SIGNS) or _NUMBER.fullmatch(text) or _ERROR.fullmatch(text))


def _is_same_number(text: str, saved: str) -> bool:
    """Return whether `saved` is the number reformatted, as 8 for `008` or `1,13E+09` for `1127774069`."""
    if not (_NUMBER.fullmatch(text) and _NUMBER.fullmatch(saved)):
        return False
    one, other = (Decimal(each.strip("()").replace(",", ".")).copy_abs() for each in (text, saved))
    if "E" in saved.upper():
        return 2 * abs(one - other) <= Decimal(10) ** int(other.as_tuple().exponent)
    return one == other and text.startswith(("-", "(")) == saved.startswith(("-", "("))


def _is_same_date(text: str, saved: str) -> bool:
    """Return whether `saved` is the text read as a date, as `01.02.50` for `1.2.1950` or `12. Apr` for `12.4`."""
    if not (_DATE.fullmatch(text) and _DATE.fullmatch(saved)):
        return False
    parts, given = _date_parts(text), _date_parts(saved)
    is_date = 2 <= len(parts) <= 3 and 1 <= min(parts) <= 12 and sum(part > 31 for part in parts) <= 1
    if not is_date or _form(text) == _form(saved):  # a spreadsheet saves a date in another form than it has read
        return False
    if any(100 <= part < 1900 for part in parts):  # LibreOffice knows such days, and Excel does not
        return sorted(parts) == sorted(given) or sorted(part % 100 for part in parts) == sorted(given)
    return all(part % 100 in [n % 100 for n in given] for part in parts)


def _form(date: str) -> str:
    return re.sub(r"\d", "0", date)


def _date_parts(date: str) -> list[int]:
    """Return the numbers in a date. A month's name counts as its number, and any other word as 0."""
    return [
        int(word) if word.isdecimal() else next((n for n, name in enumerate(_MONTHS, 1) if re.match(name, word)), 0)
        for word in re.findall(r"\d+|[a-z]{3,}", anyascii(date).lower())
    ]


def _is_in_code_page(text: str, saved: str) -> bool:
    """Return whether `saved` is the text in a Western code page, where a rare letter is `?` or has no accent."""
    units = "".join(char * (1 + (char > "\uffff")) for char in text)  # Windows counts in UTF-16
    return any(
        len(each) == len(saved) and all(_may_stand_for(*pair) for pair in zip(each, saved, strict=True))
        for each in (text, units)
    )


def _may_stand_for(char: str, saved: str) -> bool:
    if char == saved or char.isascii():
        return char == saved
    return saved in "?_\ufffd" or (char > "\xff" and anyascii(char) == anyascii(saved))
