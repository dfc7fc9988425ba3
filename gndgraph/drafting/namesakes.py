"""This module tells families of one name, type and date apart by their place or a member (RDA 10.11)."""

from collections import defaultdict

from gndgraph.drafting.entries import Entry
from gndgraph.drafting.families import qualify
from gndgraph.drafting.links import Linker
from gndgraph.drafting.records import access_point
from gndgraph.matching.finding import search
from gndgraph.messages import Message
from gndgraph.store.index import Index

_MOST_NAMESAKES = 200


def distinguish_families(entries: list[Entry], linker: Linker, index: Index | None) -> None:
    """Add a place, or else a member, to each family whose access point another row or a record has too."""
    families = [each for each in entries if each.is_family and not each.existing]
    in_source = {each: _headings_like(each, index) for each in families} if index else {}
    additions = {each: list(filter(None, (_place(each), _member(each, linker)))) for each in families}
    for _ in ("place or member", "member too"):
        for heading, namesakes in _by_heading(families).items():
            for entry in namesakes:
                is_taken = any(each.startswith((heading, f"{heading[:-1]} : ")) for each in in_source.get(entry, ()))
                if (len(namesakes) > 1 or is_taken) and additions[entry]:
                    addition = additions[entry].pop(0)
                    entry.reasoning.follow(Message("drafting.why-family-namesake", addition=addition))
                    qualify(entry.record, addition)
    for heading, (first, *others) in _by_heading(families).items():
        for entry in others:
            entry.reasoning.ask(Message("drafting.same-family-as-row", line=first.line))
        if heading in in_source.get(first, ()):
            first.reasoning.ask(Message("drafting.family-in-source"))


def _by_heading(families: list[Entry]) -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for entry in families:
        found[access_point(entry.record)].append(entry)
    return found


def _headings_like(entry: Entry, index: Index) -> list[str]:
    hits = search(index, access_point(entry.record), _MOST_NAMESAKES, lambda _: None)
    return [known.heading for hit in hits if (known := index.known(hit.iri)) and known.heading]


def _place(entry: Entry) -> str:
    return next((each.label for each in entry.record.relations if each.code == "ortc"), "")


def _member(entry: Entry, linker: Linker) -> str:
    cells = entry.facts.each("prominent_member")[:1]
    names = [each.name for text in cells for each in linker.relative(entry, text, "prominent_member") if each.name]
    return ", ".join(part for name in names for part in (name.label, name.dates) if part)
