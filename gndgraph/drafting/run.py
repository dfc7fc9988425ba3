"""This module takes the rows of a table through all steps: forming, matching, linking and checking.

Rows name each other, so all of them are held in memory.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import accumulate

from gndgraph.drafting import existing
from gndgraph.drafting.clusters import identity_links
from gndgraph.drafting.entries import Entry
from gndgraph.drafting.levels import level_of
from gndgraph.drafting.links import Linker
from gndgraph.drafting.namesakes import distinguish_families
from gndgraph.drafting.output import in_notation
from gndgraph.drafting.records import access_point
from gndgraph.drafting.rows import IDENTITIES, KINSHIP, Rows
from gndgraph.matching.register import Register
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.runtime.progress import Progress, counted
from gndgraph.store.index import Index
from gndgraph.validation.findings import Finding

Check = Callable[[str], Iterable[Finding]]
"""A check returns the findings of records in PICA3."""

FORMING = passes.Pass(Message("drafting.forming"), 30, "passes.rows")


def draft_entries(entries: list[Entry], profile: str, check: Check, index: Index | None, progress: Progress) -> None:
    """Give each entry its record and status. No record with an error under the profile stays `drafted`."""
    rows, register = Rows(entries), Register(index) if index else None
    pseudonyms = {target for _, target in rows.pairs(entries, "pseudonyms")}
    compared = {}
    for entry in counted(progress, FORMING, entries, lambda: len(entries)):
        entry.form(profile, is_pseudonym=entry in pseudonyms)
        existing.take_given_number(entry, register)
        if not entry.refusal:
            rows.add_name(entry, entry.record.preferred_names[0].label)
            rows.add_name(entry, access_point(entry.record))
            compared[entry] = existing.comparable(entry)
            if register and not entry.existing:
                existing.match(entry, compared[entry], register)

    formed, linker = list(compared), Linker(rows, index)
    distinguish_families(formed, linker, index)
    identities = identity_links(formed, rows, profile)
    related = [*rows.pairs(formed, *KINSHIP, *IDENTITIES), *((x, y) for x in identities for y in identities[x])]
    existing.notice_twins(compared, set(map(frozenset, related)))
    new = [each for each in formed if not each.existing]

    def link(some: Iterable[Entry]) -> None:
        for entry in some:
            linker.link(entry, identities.get(entry, []))
            entry.record.level = level_of(entry.record, is_family=entry.is_family)[0]

    def relink() -> None:
        """A row that has turned out to need review is not written, so no placeholder may lead to it."""
        link([each for each in new if any(target.status != "drafted" for target in each.links)])

    link(new)
    relink()
    _check([each for each in new if each.status == "drafted" or each.is_surely_new], check)
    relink()


def _check(entries: list[Entry], check: Check) -> None:
    """Give each entry its findings. An error becomes a question, unless the row has one that may be its cause."""
    texts = [in_notation(each, "pica3").decode() for each in entries]
    starts = list(accumulate((text.count("\n") for text in texts), initial=1))
    for finding in check("".join(texts)) if texts else ():
        entry = entries[bisect_right(starts, finding.line or 1) - 1]
        entry.findings.append(finding)
    for entry in entries:
        errors = [each for each in entry.findings if each.severity == "error"]
        if errors and not entry.reasoning.questions:
            entry.reasoning.questions += [Message("drafting.finding", rule=x.rule, message=x.message) for x in errors]
