"""This module has the reasons for and against taking two persons for one. Their words are in `matching.toml`."""

from typing import NamedTuple

from gndgraph.messages import wording

NO_DOUBT, DOUBT, CONTRADICTION = range(3)
"""A doubt is overcome if a day agrees, or both years. A contradiction always rules out a match."""
MORE_DATES = 3


class Reason(NamedTuple):
    code: str
    bits: float = 0
    """Each bit doubles the odds that the two are one person, and each negative bit halves them."""
    asked: str = ""
    found: str = ""
    doubt: int = NO_DOUBT
    needs_date: int = 0
    """A difference that also lies between namesakes needs a date (1), or more than one year (`MORE_DATES`)."""

    def text(self, language: str = "en") -> str:
        return wording(f"matching.reason-{self.code.replace(' ', '-')}", language, asked=self.asked, found=self.found)
