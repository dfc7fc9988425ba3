"""The account of a run: every record that was read is mapped, skipped or damaged."""

from collections import Counter
from dataclasses import dataclass, field

from gndgraph.runtime.notices import Notice


@dataclass
class Summary:
    mapped: int = 0
    """Persons, families and names, with the stubs of their redirects and deletions."""
    redirects: int = 0
    deletions: int = 0
    plain: int = 0
    """How many of the mapped records came as plain GND triples, without the catalogue layer."""
    damaged: int = 0
    skipped_types: Counter[str] = field(default_factory=Counter)
    unmapped: Counter[str] = field(default_factory=Counter)
    """Fields, subfields and codes for which the mapping has no term."""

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
        stubs = [_counted(self.redirects, "redirect"), _counted(self.deletions, "deletion")]
        detail = ", ".join([f"{self.live} live", *filter(None, stubs)])
        return (
            f"{self.read} record{'s' * (self.read != 1)} read = {self.mapped} mapped + {self.skipped} skipped + "
            f"{self.damaged} damaged" + (f" (mapped: {detail})" if any(stubs) else "")
        )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}" if count else ""


@dataclass
class Tally(Summary):
    """A summary in the making, with what the user has to be told."""

    notices: list[Notice] = field(default_factory=list)
    recent: int = 0
    """How many of the mapped records were last changed after 2016."""

    def add(self, other: "Tally") -> None:
        self.mapped += other.mapped
        self.redirects += other.redirects
        self.deletions += other.deletions
        self.damaged += other.damaged
        self.plain += other.plain
        self.recent += other.recent
        self.skipped_types += other.skipped_types
        self.unmapped += other.unmapped

    def note(self, file: str, line: int | None, text: str) -> None:
        self.notices.append(Notice(text, file, line or None))

    def damage(self, file: str, line: int | None, reason: str) -> None:
        self.damaged += 1
        self.notices.append(Notice(reason, file, line or None, "damage"))
