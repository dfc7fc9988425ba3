"""This module holds the facts that decide a person's name, and what forming the name adds to the record."""

from dataclasses import dataclass, field, replace

from gndgraph.drafting.dates import Span
from gndgraph.drafting.reasoning import Reasoning
from gndgraph.drafting.surnames import has_custom
from gndgraph.drafting.titles import RULING, Title, of_groups, precedence
from gndgraph.drafting.written_names import WrittenName
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

MONARCHIES_END, _MIDDLE_AGES_END = 1918, 1500


@dataclass
class Person:
    """A person has the facts that decide the name, and gathers what forming the name adds to the record."""

    written: WrittenName
    kinds: set[str]
    titles: list[Title]
    territories: list[str]
    reasoning: Reasoning
    language: str = ""
    gender: str = ""
    countries: tuple[str, ...] = ()
    life: Span = field(default_factory=Span)
    last_year: int | None = None
    """This is the latest year of the person's life or activity that the row names."""
    occupation: str = ""
    is_transition: bool = False

    variants: list[Name] = field(default_factory=list)
    subjects: list[tuple[str, str]] = field(default_factory=list)
    """Each subject is the text and code of a 550."""
    places: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def has(self, *groups: str) -> bool:
        return bool(of_groups(self.titles, *groups))

    @property
    def is_medieval(self) -> bool:
        year = self.life.start.latest or self.last_year
        return year < _MIDDLE_AGES_END if year else has_custom(self.language, "medieval")


def with_addition(name: Name, *additions: str) -> Name:
    """Return the name with these texts at the end of `$l`, each once. Empty ones are passed over."""
    parts = (*name.addition.split(", "), *additions)
    return replace(name, addition=", ".join(dict.fromkeys(filter(None, parts))))


def add_offices(person: Person, *, is_ruler: bool) -> None:
    """Give the person a 550 for each title of a pope, cleric, ruler or noble, with the code that it calls for."""
    offices = of_groups(person.titles, "pope", "cleric", *RULING)
    for title in offices if is_ruler else sorted(offices, key=lambda each: precedence(each.in_german)):
        text = title.in_german or title.text
        if title.group == "cleric":
            person.reasoning.follow(Message("drafting.why-cleric"))
            person.subjects.append((text, "berc"))
        elif title.group == "pope":
            person.reasoning.follow(Message("drafting.why-pope"))
            person.subjects.append((text, "obin"))
        elif is_ruler or title.group == "royal":
            person.subjects.append((text, "obin"))
        else:
            person.subjects += [(text, "adel"), ("Adel", "obin")]


def add_notes(person: Person, *groups: str) -> None:
    """Put the titles of these groups, which stay out of the name, into a note (678)."""
    if titles := of_groups(person.titles, *groups):
        person.reasoning.follow(Message("drafting.why-rank", titles=tuple(title.text for title in titles)))
        person.notes.append(", ".join(title.text for title in titles).replace("., ", ". "))
