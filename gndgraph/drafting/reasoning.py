"""This module keeps the reasons for a draft's choices, and follows every reading where the guides allow several."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")


class UnusableRowError(Exception):
    """No record can be formed from a row. The message gives the cause."""


@dataclass
class Reasoning:
    """A reasoning holds the messages of one way through a row."""

    turns: tuple[bool, ...] = ()
    """At each fork in turn, True takes the second reading. Further forks take the first."""
    forks: list[str] = field(default_factory=list)
    """The user answers the question of a fork by choosing a form."""
    questions: list[str] = field(default_factory=list)
    """These questions ask for a fact, which only the row can supply."""
    remarks: list[str] = field(default_factory=list)
    passages: list[str] = field(default_factory=list)
    """Each passage gives a choice and its place in the guides."""

    def either(self, question: str, first: T, second: T) -> T:
        self.forks.append(question)
        return second if any(self.turns[len(self.forks) - 1 : len(self.forks)]) else first

    def ask(self, question: str) -> None:
        _add(self.questions, question)

    def remark(self, remark: str) -> None:
        _add(self.remarks, remark)

    def follow(self, passage: str) -> None:
        _add(self.passages, passage)


def _add(messages: list[str], message: str) -> None:
    if message not in messages:
        messages.append(message)


def every_reading(form: Callable[[Reasoning], T], turns: tuple[bool, ...] = ()) -> Iterator[tuple[T, Reasoning]]:
    """Yield the result of each way through the forks, the likeliest first."""
    reasoning = Reasoning(turns)
    yield form(reasoning), reasoning
    for fork in range(len(turns), len(reasoning.forks)):
        yield from every_reading(form, (*turns, *[False] * (fork - len(turns)), True))
