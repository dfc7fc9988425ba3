"""This module finds records by number or name."""

import re
from collections.abc import Iterator
from itertools import islice
from urllib.parse import unquote

from gndgraph.errors import UsageError
from gndgraph.formats.rdf.terms import owl
from gndgraph.formats.records.text import clean, with_hyphens
from gndgraph.identifiers import iri_of, number_of, parse_number
from gndgraph.mapping.search_words import name_words, words
from gndgraph.matching.facts import Statements
from gndgraph.matching.other_identifiers import Identifier, identifiers_in, named_identifiers, without_identifiers
from gndgraph.matching.register import Register
from gndgraph.matching.store_tables import PersonTables
from gndgraph.messages import Message, joined
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.store.index import Index
from gndgraph.store.state import State
from gndgraph.views.access_points import Heading

_RANKED = 200
"""This many records are compared closely. Beyond them, the rank in the index decides."""
_CANDIDATES_LISTED = 10
_BEFORE_A_NUMBER = re.compile(
    r"""(?:gnd|pnd|idn|nid)(?:[ -]?(?:id|nummer|number|nr|no))?[.:= ]*
    | (?:https?://)?(?:www\.)?(?:
        lobid\.org/gnd/ | d-nb\.info/ | explore\.gnd\.network/gnd/ | hub\.culturegraph\.org/entityfacts/
        | portal\.dnb\.de/\S*?\b(?:nid|idn)= | katalog\.dnb\.de/\S*?[?&]id= | viaf\.org/\S*?sourceID/DNB\|
        | deutsche-biographie\.de/pnd | kalliope-verbund\.info/gnd/)""",
    re.IGNORECASE | re.VERBOSE,
)


def iri_in(text: str) -> str | None:
    """Return the IRI that a text gives: a GND number in any spelling, a site's address for one, or any other IRI."""
    plain = unquote(text).strip("<> ")
    if start := _BEFORE_A_NUMBER.match(plain):
        plain = re.split(r"[./?&#]", plain[start.end() :])[0]
    if number := parse_number(text) or (start and parse_number(plain)):
        return iri_of(number)
    return text.strip("<> ") if re.fullmatch(r"\s*<?(https?|urn):[^\s<>\"{}|^`\\]+>?\s*", text) else None


def records_numbered(index: Index, text: str) -> list[str] | None:
    """Return the IRIs that a number or address leads to, or None if the text is neither. A split gives several."""
    iri, identifiers = iri_in(text), _other_identifiers(text)
    if identifiers and not (iri and index.known(iri)):
        return _identified(index, identifiers)
    if not (iri and (current := index.resolve(iri))):
        return [] if iri else None
    return list(dict.fromkeys([current, *(index.resolve(each) or each for each in index.split_into(current))]))


def _other_identifiers(text: str) -> list[Identifier]:
    """Return the identifier of VIAF, Wikidata, ORCID or ISNI that a text is. A bare number is one of the GND."""
    if re.fullmatch(r"\s*(Q\d+|(\d{4}[ -]){3}\d{3}[\dX])\s*", text):
        return identifiers_in(text)
    is_gnd = number_of(iri_in(text) or "")
    return [] if is_gnd or without_identifiers(text).strip("<> ") else named_identifiers(text)


def _identified(index: Index, identifiers: list[Identifier]) -> list[str]:
    has_tables = index.db.execute("SELECT 1 FROM sqlite_schema WHERE name = 'person_terms'").fetchone()
    if has_tables and State(index.db).is_current(PersonTables):
        return [each.iri for each in Register(index).identified(identifiers)]
    live = [record for (record,) in index.db.execute("SELECT id FROM records WHERE status = 'live'")]
    linked = (each for each, _ in index.descriptions(live) if each.triples.has(owl.sameAs))
    return [each.iri for each in linked if set(identifiers).intersection(Statements(each).identifiers)]


def what_became_of(index: Index, iri: str, text: str = "") -> str | None:
    """Return a sentence on a number that is not simply that of a live record."""
    text, current = text or number_of(iri) or iri, index.resolve(iri)
    if not current:
        return Message("matching.redirect-loop", text=text)
    found, successor = index.known(current), number_of(current) or current
    if found and found.is_split:
        parts = tuple(number_of(each) or each for each in index.split_into(current))
        return Message("finding.split-into" if parts else "finding.split", text=text, parts=parts)
    if found and found.status == "live":
        return None if current == iri else Message("finding.merged", text=text, successor=successor)
    is_deleted = bool(found and found.status == "deleted")
    if current == iri:
        return Message("matching.deleted" if is_deleted else "matching.absent", text=text)
    id = "matching.successor-deleted" if is_deleted else "matching.successor-absent"
    return Message(id, text=text, successor=successor)


def search(index: Index, text: str, limit: int | None, notify: Notify = lambda _: None) -> list[Heading]:
    """Return the best matching access point of each record that fits a name or number, best first."""
    text = clean(text)
    if (numbered := records_numbered(index, text)) is None:
        index.need_named(text, exactly=False)
        found = _by_name(index, text, limit)
        for each in found:
            if (its := index.known(each.iri)) and its.is_split:
                notify(Notice(what_became_of(index, each.iri) or ""))
        return found
    known = [(iri, its) for iri in numbered if (its := index.known(iri))]
    reason = what_became_of(index, iri, text) if (iri := iri_in(text)) else None
    if reason and getattr(reason, "id", "") not in ("finding.merged", "matching.absent"):
        notify(Notice(reason))
    found = [Heading(number_of(iri), iri, "authorized", each.heading) for iri, each in known if each.heading]
    return found[:limit]


def _by_name(index: Index, text: str, limit: int | None) -> list[Heading]:
    if not (wanted := words(text)):
        return []
    # Whole words come first; then the last one may be unfinished, as it is while somebody types.
    found: dict[str, Heading] = {}
    for is_unfinished in (False, True) if len(wanted[-1]) > 1 or len(wanted) > 1 else (False,):
        if limit is None or len(found) < limit:
            matches = _best_matches(index, text, wanted, limit and limit + len(found), is_unfinished=is_unfinished)
            found |= {match.iri: match for match in matches if match.iri not in found}
    return list(islice(found.values(), limit))


def _best_matches(
    index: Index, text: str, wanted: list[str], limit: int | None, *, is_unfinished: bool
) -> Iterator[Heading]:
    best: dict[str, tuple[tuple[int, ...], Heading]] = {}
    dates = "".join(re.findall(r"-\d+$|\d+-$", with_hyphens(text).rstrip(") ")))
    typed = set(re.findall(r"\w+", text.casefold()))
    for position, (iri, kind, heading, its_words) in enumerate(index.matches(wanted, is_unfinished=is_unfinished)):
        if limit and len(best) >= max(limit, _RANKED):
            break
        extra = len(name_words(its_words.split())) - len(name_words(wanted))
        differs_in_spelling = any(word not in heading.casefold() for word in typed)
        starts_otherwise = not its_words.startswith(" ".join(wanted))
        order: tuple[int, ...] = abs(extra), kind == "variant", differs_in_spelling, starts_otherwise, position
        order = (bool(dates) and dates not in heading, *order)
        if is_unfinished:  # who is still typing is more likely at the start of a name than near its end
            order = differs_in_spelling, starts_otherwise, *order
        if iri not in best or order < best[iri][0]:
            best[iri] = order, Heading(number_of(iri), iri, "variant" if kind == "variant" else "authorized", heading)
    return (heading for _, heading in sorted(best.values(), key=lambda pair: pair[0]))


def identify(index: Index, who: str) -> str:
    """Return the IRI of the one record that `who` means. Raises UsageError, listing any candidates, if unclear."""
    text = with_hyphens(clean(str(who)))
    if (identifiers := _other_identifiers(text)) and len(found := _identified(index, identifiers)) == 1:
        return found[0]
    if iri := iri_in(text):
        current = index.resolve(iri)
        known = index.known(current) if current else None
        if not current or (known.status != "live" if known else not index.links(current)):
            raise UsageError(what_became_of(index, iri, text))
        return current

    def is_exact(match: Heading) -> bool:
        rest = match.heading.removeprefix(text)
        return match.kind == "authorized" and (not rest or bool(re.fullmatch(r", [^,]*\d[^,]*", rest)))

    def has_just_the_words(match: Heading) -> bool:
        return sorted(name_words(words(match.heading))) == sorted(name_words(words(text)))

    index.need_named(text, exactly=True)
    if not any(map(is_exact, matches := _by_name(index, text, _RANKED))):
        index.need_named(text, exactly=False)
        matches = _by_name(index, text, _RANKED)
    same = list(filter(has_just_the_words, matches))
    authorized = [match for match in same if match.kind == "authorized"]
    candidates = list(filter(is_exact, same)) or authorized or same or matches
    if len(candidates) == 1:
        return candidates[0].iri
    if not candidates:
        raise UsageError(Message("matching.no-such-name", text=text))
    listed = [f"  {each.id or each.iri}  {each.heading}" for each in candidates[:_CANDIDATES_LISTED]]
    more = [Message("matching.more-candidates")] * (len(candidates) > _CANDIDATES_LISTED)
    raise UsageError(joined([Message("matching.ambiguous", text=text), *listed, *more], "\n"))


def live_record(index: Index, number: str) -> str:
    """Return the IRI that a number or IRI leads to. Raises UsageError if the index has no live record there."""
    iri = iri_in(number) or number
    current = index.resolve(iri)
    known = index.known(current) if current else None
    if not (current and known and known.status == "live"):
        raise UsageError(what_became_of(index, iri, number))
    return current
