"""This module counts the records of a run: every record that was read is mapped, skipped or damaged."""

from collections import Counter
from dataclasses import dataclass, field

from gndgraph.messages import Message, joined
from gndgraph.runtime.notices import Notice


@dataclass
class Summary:
    mapped: int = 0
    """These records are persons, families and names, or the stubs of their redirects and deletions."""
    redirects: int = 0
    deletions: int = 0
    plain: int = 0
    """So many of the mapped records came as plain GND triples, without the catalogue layer."""
    damaged: int = 0
    skipped_types: Counter[str] = field(default_factory=Counter)
    unmapped: Counter[str] = field(default_factory=Counter)
    """The mapping has no term for these fields, subfields and codes."""

    @property
    def skipped(self) -> int:
        return self.skipped_types.total()

    @property
    def live(self) -> int:
        return self.mapped - self.redirects - self.deletions

    @property
    def read(self) -> int:
        return self.mapped + self.skipped + self.damaged

    def __str__(self) -> str:
        counts = Message(
            "runtime.summary", **{key: getattr(self, key) for key in ("read", "mapped", "skipped", "damaged")}
        )
        redirects = Message("runtime.redirects", count=self.redirects) if self.redirects else ""
        deletions = Message("runtime.deletions", count=self.deletions) if self.deletions else ""
        if not (stubs := joined((redirects, deletions), ", ")):
            return counts
        return Message("runtime.summary-with-stubs", counts=counts, live=self.live, stubs=stubs)


@dataclass
class Tally(Summary):
    """A tally is a summary that is still being counted, together with the notices for the user."""

    notices: list[Notice] = field(default_factory=list)
    recent: int = 0
    """So many of the mapped records were last changed after 2016."""

    def add(self, other: "Tally") -> None:
        for name in vars(self).keys() - {"notices"}:
            setattr(self, name, getattr(self, name) + getattr(other, name))

    def note(self, file: str, line: int | None, text: str) -> None:
        self.notices.append(Notice(text, file, line or None))

    def damage(self, file: str, line: int | None, reason: str) -> None:
        self.damaged += 1
        self.notices.append(Notice(reason, file, line or None, "damage"))
