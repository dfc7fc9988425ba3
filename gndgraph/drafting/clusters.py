"""This module decides which of a person's identities link to each other, and which is the Basic Heading."""

from collections import defaultdict
from itertools import permutations

from gndgraph.drafting.entries import Entry
from gndgraph.drafting.rows import Rows
from gndgraph.formats.records.model import Note
from gndgraph.messages import Message

_BASIC_HEADING = Note(field="667", texts=("Basic Heading",))


def identity_links(entries: list[Entry], rows: Rows, profile: str) -> dict[Entry, list[Entry]]:
    """Return the identities to which each entry links, and give each Basic Heading its note (RDA 9.2.2.8)."""
    named: defaultdict[Entry, dict[Entry, None]] = defaultdict(dict)
    for one, other in rows.pairs(entries, "real_name", "pseudonyms"):
        named[one][other] = named[other][one] = None
    links: defaultdict[Entry, list[Entry]] = defaultdict(list)
    seen: set[Entry] = set()
    for start in named:
        if start in seen or _is_collective(start):
            continue
        cluster = [start]
        for member in cluster:
            cluster += [each for each in named[member] if each not in cluster and not _is_collective(each)]
        seen.update(cluster)
        shared = list(dict.fromkeys(each for member in cluster for each in named[member] if _is_collective(each)))
        basic = _basic_heading(cluster, profile)
        pairs = [*permutations(cluster, 2)]
        if basic and profile == "rda":
            pairs = [pair for pair in pairs if basic in pair]
        for collective in shared:
            users = [basic] if basic and profile == "rda" else [each for each in cluster if collective in named[each]]
            pairs += [pair for user in users for pair in ((user, collective), (collective, user))]
        for one, other in pairs:
            links[one].append(other)
            one.reasoning.follow(Message("drafting.why-star" if profile == "rda" else "drafting.why-all-linked"))
    for entry in entries:
        if entry.facts.is_basic_heading and entry not in seen and _BASIC_HEADING not in entry.record.notes:
            entry.record.notes.append(_BASIC_HEADING)
    return links


def _is_collective(entry: Entry) -> bool:
    return entry.record.entity_codes == ("pis",)


def _basic_heading(cluster: list[Entry], profile: str) -> Entry | None:
    marked = [each for each in cluster if each.facts.is_basic_heading]
    if len(marked) == 1 or (len(cluster) == 1 and profile == "rda"):
        (basic,) = marked or cluster
        basic.record.notes.append(_BASIC_HEADING)
        return basic
    if marked or profile == "rda":
        names = tuple(each.facts.name for each in marked or cluster)
        for entry in cluster:
            entry.reasoning.ask(Message("drafting.which-basic-heading", names=names, separator=" / "))
    return None
