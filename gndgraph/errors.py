"""The exceptions that gndgraph raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class GndgraphError(Exception):
    """The work was not done. The message is written for the user and names the file and position, if there is one."""


class InputError(GndgraphError):
    """A source cannot be read to its end."""


class UsageError(GndgraphError):
    """An argument is wrong: an unknown rule, a refused query, a name that fits no record or several."""


class QueryTimeoutError(GndgraphError):
    """A query was ended because its time was up."""


def did_you_mean(word: str, known: list[str]) -> str:
    """A suggestion to append to a message about a misspelt name; empty if nothing is close."""
    close = get_close_matches(word.lower(), known, n=3, cutoff=0.6)
    return f" Did you mean {' or '.join(close)}?" if close else ""


def one_of(what: str, word: str, known: Iterable[str]) -> str:
    """Raises UsageError unless the word is known."""
    if word not in (words := list(known)):
        hint = did_you_mean(word, words) or (f" Known: {', '.join(words)}." if len(words) < 20 else "")
        raise UsageError(f"there is no {what} {word!r}.{hint}")
    return word


def excerpt(text: str) -> str:
    """The start of some input, safe to quote in a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")
