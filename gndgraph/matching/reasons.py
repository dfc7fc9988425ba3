"""Why two persons are taken for one, or not, in words."""

from typing import NamedTuple

from gndgraph.messages import wording

NO_DOUBT, DOUBT, CONTRADICTION = range(3)
"""A doubt gives way to a day, or to both years, that agree. A contradiction gives way to nothing."""


class Reason(NamedTuple):
    code: str
    bits: float = 0
    """How much likelier it makes one person than two: each bit doubles the odds."""
    asked: str = ""
    found: str = ""
    doubt: int = NO_DOUBT

    def text(self, language: str = "en") -> str:
        return wording(f"matching.reason-{self.code.replace(' ', '-')}", language, asked=self.asked, found=self.found)
