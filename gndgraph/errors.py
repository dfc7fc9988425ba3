"""This module has the exceptions that gndgraph raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import reduce

from gndgraph.messages import Message


class GndgraphError(Exception):
    """The work was not done. The message is written for the user and names the file and position, if there is one."""


class InputError(GndgraphError):
    """A source cannot be read to its end."""


class UsageError(GndgraphError):
    """An argument is wrong: an unknown rule, a refused query, a name that fits no record or several."""


class QueryTimeoutError(GndgraphError):
    """A query was ended because its time was up."""


def did_you_mean(word: str, known: list[str]) -> str:
    """Return a suggestion for the end of a message about a misspelt name, or nothing if no name is close."""
    close = get_close_matches(word.lower(), known, n=3, cutoff=0.6)
    return Message("common.did-you-mean", close=reduce(_either, close)) if close else ""


def _either(others: str, last: str) -> str:
    return Message("common.alternatives", others=others, last=last)


def one_of(what: str, word: str, known: Iterable[str]) -> str:
    """Return the word if it is known, and raise UsageError if not. `what` is a message that names its kind."""
    if word not in (words := list(known)):
        hint = did_you_mean(word, words) or (Message("common.known", words=tuple(words)) if len(words) < 20 else "")
        raise UsageError(Message("common.no-such", what=what, word=word, hint=hint))
    return word


def excerpt(text: str) -> str:
    """Return the start of some input, in a form that is safe to quote in a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")
