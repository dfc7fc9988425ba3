"""This module holds what the publisher says about a publication, and the counts of what it contains."""

from collections import Counter
from dataclasses import dataclass, field

from pyoxigraph import NamedNode

from gndgraph.errors import UsageError
from gndgraph.identifiers import parse_number
from gndgraph.mapping.notes import is_web_address
from gndgraph.messages import Message

CC0 = "https://creativecommons.org/publicdomain/zero/1.0/"

BEACON, VOID, ADDITIONS = "beacon.txt", "void.ttl", "additions"
PAGES = "gnd"


@dataclass(frozen=True)
class About:
    title: str
    publisher: str | None
    license: str
    base_url: str | None
    beacon_target: str | None
    description: str | None = None

    def __post_init__(self) -> None:
        if self.base_url and not is_web_address(self.base_url):
            raise UsageError(Message("publishing.base-url", url=self.base_url))
        if self.beacon_target:
            _check_beacon_target(self.beacon_target)

    def url(self, name: str) -> str:
        """Return the URL of a published file. It is relative unless the publication's address is known."""
        return f"{self.base_url.rstrip('/')}/{name}" if self.base_url else name


def _check_beacon_target(target: str) -> None:
    # BEACON appends the number where the target does not say where it goes.
    sample = target.replace("{ID}", "118540238").replace("{+ID}", "118540238") + "118540238" * ("ID}" not in target)
    try:
        NamedNode(sample)
    except ValueError:
        raise UsageError(Message("publishing.beacon-target", target=target)) from None
    if parse_number(sample):
        raise UsageError(Message("publishing.beacon-target-is-gnd"))


@dataclass
class Contents:
    records: int = 0
    triples: int = 0
    classes: Counter[str] = field(default_factory=Counter)
    modified: str = ""
    """The newest change to any record was made at this time."""
    sources: dict[str, str] = field(default_factory=dict)
    """Each source has its public name, which may be empty, and the day of the newest change in it."""
    own_triples: int = 0
    own_files: tuple[str, ...] = ()
