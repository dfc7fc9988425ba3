"""This module finds the records that a draft may repeat, so that the rule `possible-duplicate` can report them."""

from collections.abc import Iterator
from dataclasses import replace

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import blank_node, gg, iri_term, is_blank, literal
from gndgraph.formats.rdf.triples import join, together
from gndgraph.identifiers import GND
from gndgraph.matching.duplicates import as_duplicates
from gndgraph.matching.facts import OTHER_IDENTITY, facts_of
from gndgraph.matching.matcher import candidates_for
from gndgraph.matching.name_parsing import parsed
from gndgraph.matching.register import Register, RegisterEntry
from gndgraph.matching.scorer import Sought, Verdict
from gndgraph.store.entries import entry_of
from gndgraph.store.index import Index
from gndgraph.validation.checker import checker
from gndgraph.validation.explainer import CheckedRecord
from gndgraph.validation.findings import Finding, in_language, quoted
from gndgraph.validation.rulebook import DUPLICATE_RULE, Choice

_MOST_NAMED, _NAMES_ASKED = 5, 4


def possible_duplicates(index: Index, drafts: list[CheckedRecord], choice: Choice) -> Iterator[Finding]:
    """Yield a finding for each indexed record that a draft may repeat, unless a draft replaces that record."""
    if DUPLICATE_RULE not in choice.rules:
        return
    register, own = Register(index), {each.description.iri for each in drafts}
    marked = []
    for draft in (each.description for each in drafts):
        if repeated := _repeated(register, draft, own):
            marked.append(_marked(draft, repeated, choice.language))
    found, _ = checker(replace(choice, rules=(DUPLICATE_RULE,))).check_records(marked)
    yield from (in_language(_unquoted(finding), choice.language) for _, finding in found)


def _unquoted(finding: Finding) -> Finding:
    """Return the finding without quotation marks round its number and reasons, which are not the draft's words."""
    result = finding._origin.result
    plain = {key: result.bindings[key].strip(quoted("")) for key in ("value", "reasons")}
    return replace(
        finding, _origin=finding._origin._replace(result=result._replace(bindings={**result.bindings, **plain}))
    )


def _repeated(register: Register, draft: Description, own: set[str]) -> list[tuple[RegisterEntry, Verdict]]:
    if not (facts := facts_of(draft)) or not facts.names:
        return []
    sought = Sought.like(facts)
    sought.names = [parsed(name) for name in facts.names[:_NAMES_ASKED] if name.rank != OTHER_IDENTITY]
    index = register.index
    linked = {index.resolve(iri) for iri in draft.triples.iris() if iri.startswith(GND)}
    linked |= {end for _, link in index.links(draft.iri) for end in (link.subject, link.object)}
    # A link may give a relative or another identity by name alone.
    named = [link.label for link in entry_of(draft, []).links if is_blank(link.subject) or is_blank(link.object)]
    found = [
        (entry, verdict)
        for entry in candidates_for(register, sought)
        if entry.iri not in own and entry.iri not in linked and entry.heading not in named
        if (verdict := as_duplicates(facts, entry.facts, register.rarity)) and _is_worth_reporting(verdict)
    ]
    return sorted(found, key=lambda pair: (-pair[1].bits, pair[0].iri))[:_MOST_NAMED]


def _is_worth_reporting(verdict: Verdict) -> bool:
    """Return whether the record is a sure match, or a namesake that nothing tells from the draft."""
    is_namesake = verdict.has("name") and not verdict.doubt and not verdict.has("further")
    return (verdict.is_sure or is_namesake) and not verdict.has("forename")


def _marked(draft: Description, repeated: list[tuple[RegisterEntry, Verdict]], language: str) -> Description:
    statements = []
    for position, (entry, verdict) in enumerate(repeated):
        node = blank_node(f"duplicate{draft.label_prefix}{position}")
        reasons = "; ".join(reason.text(language) for reason in verdict.reasons)
        statements += [
            (draft.subject, gg.possibleDuplicate, node),
            (node, gg.target, iri_term(entry.iri)),
            (node, gg.label, literal(entry.heading or "")),
            (node, gg.remark, literal(reasons)),
        ]
    return replace(draft, triples=together([draft.triples, join(statements)]))
