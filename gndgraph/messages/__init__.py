"""This package is the catalogue of all that gndgraph says to its users, in English and in German.

The message with the id `store.locked` is the entry `locked` in `store.toml`:

    locked.en = "{store} is being written by {count} other {count:process|processes}"
    locked.de = "{store} wird von {count} anderen {count:Prozess|Prozessen} geschrieben"

A wording is a format string. `{count:one|many}` chooses between singular and plural, and `{count:,}` groups digits as
the language does. `locked.advice.en` and `.de` may add advice about the command line, which the site leaves out.
The rules have their own messages, in `shapes/`.
"""

import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

CATALOGUE = Path(__file__).parent
LANGUAGES = ("en", "de")


class Message(str):
    """A message is its English text, and remembers its id and arguments so that it can be translated later.

    An f-string or a `+` gives plain text again. To combine messages, pass one as an argument of another.
    """

    id: str
    arguments: dict[str, Any]

    def __new__(cls, id: str, /, **arguments: object) -> "Message":
        # Messages travel between processes, which an exception or a library's object might not survive.
        plain = {key: each if isinstance(each, int | float | tuple) else str(each) for key, each in arguments.items()}
        message = super().__new__(cls, _formatted(id, "en", plain, advice=True))
        message.id, message.arguments = id, plain
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.id,), self.arguments

    def __str__(self) -> str:
        # So `str(error)` of an exception that was raised with a message can still be translated.
        return self


def wording(id: str, language: str, /, **arguments: object) -> str:
    """Return the text of a message, for a caller that already knows the user's language."""
    return _formatted(id, language, arguments, advice=True)


def translated(text: object, language: str, *, advice: bool = True) -> str:
    """Return a message, or the message of an exception, in a language. Any other text comes back unchanged."""
    message = str(text)
    return _formatted(message.id, language, message.arguments, advice) if isinstance(message, Message) else message


def joined(parts: Iterable[object], separator: str = "; ") -> Message:
    """Return one message made of several, each of which can still be translated. Empty parts are left out."""
    return Message("common.joined", parts=tuple(str(part) for part in parts if part), separator=separator)


def located(place: object, text: object) -> Message:
    """Return `place: text`, such as a file and line before an error."""
    return joined((place, text), ": ")


def is_fully_translated(text: object, language: str) -> bool:
    """Return False if the translation leaves out an argument, such as what a parser has said in English."""
    message = str(text)
    if not isinstance(message, Message):
        return True
    entry = _entry(message.id)
    inner = (each for value in message.arguments.values() for each in (value if isinstance(value, tuple) else [value]))
    has_all_arguments = placeholders(entry["en"]) <= placeholders(entry[language])
    return has_all_arguments and all(is_fully_translated(each, language) for each in inner)


def placeholders(template: str) -> set[str]:
    """Return the names of the arguments that a wording uses."""
    return {name for _, name, _, _ in Formatter().parse(template) if name}


@cache
def topic(name: str) -> dict[str, dict[str, Any]]:
    """Return the entries of one file of the catalogue. A file is read only when one of its messages is needed."""
    return tomllib.loads((CATALOGUE / f"{name}.toml").read_text(encoding="utf-8"))


def _entry(id: str) -> dict[str, Any]:
    name, _, key = id.partition(".")
    return topic(name)[key]


class _LanguageFormatter(Formatter):
    def __init__(self, language: str, advice: bool, separator: object) -> None:
        self._language, self._advice, self._separator = language, advice, str(separator)

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if isinstance(value, Message):
            value = translated(value, self._language, advice=self._advice)
        elif isinstance(value, tuple):
            value = self._separator.join(str(self.convert_field(each, None)) for each in value)
        elif isinstance(value, BaseException):
            value = self.convert_field(str(value), None)
        return super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            singular, plural = format_spec.split("|")
            return singular if value == 1 else plural
        text = format(value, format_spec)
        return text.translate(_GERMAN_DIGITS) if "," in format_spec and self._language == "de" else text


_GERMAN_DIGITS = str.maketrans(",.", ".,")


def _formatted(id: str, language: str, arguments: dict[str, Any], advice: bool) -> str:
    entry = _entry(id)
    template: str = entry[language]
    if advice and "advice" in entry:
        template += f"; {entry['advice'][language]}"
    if "{" not in template:
        return template
    return _LanguageFormatter(language, advice, arguments.get("separator", ", ")).vformat(template, (), arguments)
