"""The messages of the readers and of HTTP errors, in the user's language.

Readers word their messages in English, wherever they find a fault. `messages.de.json` has the German for each such
wording, with `{}` for what varies. A test finds the wordings in the readers' code, and fails for one without German.
"""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gndgraph.messages import Message, is_fully_translated, translated
from gndgraph.reports.german import translator

CATALOGUE = Path(__file__).parent / "templates" / "messages.de.json"
_OPTIONS = ("--from", "--encoding")
_DEEPEST = 3


class Worded(NamedTuple):
    text: str
    original: str = ""
    """The English, if it says more: the German leaves out what a parser has said in its own words."""


@cache
def _wordings() -> list[tuple[list[str], str]]:
    """The fixed parts of each English wording, and its German. The most exact come first."""
    pairs = [(english.split("{}"), german) for english, german in json.loads(CATALOGUE.read_bytes()).items()]
    return sorted(pairs, key=lambda pair: -sum(map(len, pair[0])))


def worded(message: str, language: str) -> Worded:
    """Without the advice on options that only the command line has."""
    text, is_whole = _in_german(message, _DEEPEST) if language == "de" else (message, True)
    start, _, advice = text.rpartition("; ")
    text = start if start and any(option in advice for option in _OPTIONS) else text
    return Worded(text, "" if is_whole else message)


def for_terminal(message: str, language: str) -> str:
    """With the advice on options, and in English where the German would say less."""
    text, is_whole = _in_german(message, _DEEPEST) if language == "de" else (message, True)
    return text if is_whole else message


def _in_german(message: str, depth: int) -> tuple[str, bool]:
    if isinstance(message, Message):
        return translated(message, "de"), is_fully_translated(message, "de")
    if (whole := translator("de")(message)) != message and depth == _DEEPEST:
        return whole, True
    for parts, german in _wordings() if depth else ():
        if (values := _values(message, parts)) is not None:
            inner = [(each, True) if _is_quoted(each) else _in_german(each, depth - 1) for each in values]
            is_whole = all(whole and f"{{{at}}}" in german for at, (_, whole) in enumerate(inner))
            return german.format(*(text for text, _ in inner)), is_whole
    return message, True


def _is_quoted(text: str) -> bool:
    return text[:1] + text[-1:] in ("''", '""')


def _values(message: str, parts: list[str]) -> list[str] | None:
    """What stands between the parts, if the message has them all."""
    if len(parts) == 1:
        return [] if message == parts[0] else None
    if not (message.startswith(parts[0]) and message[len(parts[0]) :].endswith(parts[-1])):
        return None
    rest, values = message[len(parts[0]) :].removesuffix(parts[-1]), []
    for part in parts[1:-1]:
        value, found, rest = rest.partition(part)
        if not found:
            return None
        values.append(value)
    return [*values, rest]
