"""This module gives findings their corrections, after the rules have found them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from gndgraph.corrections.remedies import LINK_RULE, REMEDIES
from gndgraph.corrections.remedies.links import Redirect, relinked
from gndgraph.corrections.remedies.registry import MOST_ANSWERS
from gndgraph.corrections.restored_record import restored_record
from gndgraph.corrections.trials import Case, candidates, checked, key_of, successful_trials
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import text_of
from gndgraph.formats.records.edits import Correction
from gndgraph.formats.records.field_text import corrected_fields
from gndgraph.formats.records.model import Record, Relation
from gndgraph.identifiers import number_of
from gndgraph.mapping.reverse import record_of
from gndgraph.shacl.results import Result
from gndgraph.validation.checker import Corrector, whole_profile
from gndgraph.validation.explainer import Lookup
from gndgraph.validation.findings import OR, Finding, Found
from gndgraph.validation.rulebook import Choice


class _Offers(Corrector):
    def for_records(
        self, choice: Choice, found: Found, descriptions: list[Description], records: Sequence[Record | None] | None
    ) -> Found:
        whole = whole_profile(choice.profile)
        if is_whole := replace(choice, language=whole.language) == whole:
            whole = choice  # its shapes are compiled already
        findings: defaultdict[int, list[Finding]] = defaultdict(list)
        for position, finding in found:
            findings[position].append(finding)

        correctable = REMEDIES.keys() & whole.rules
        sources, corrections = {}, {}
        for position, own in findings.items():
            if rules := dict.fromkeys(finding.rule for finding in own if finding.rule in correctable):
                record = (records[position] if records else None) or restored_record(descriptions[position])
                if record and (some := list(candidates(record, rules))):
                    sources[position], corrections[position] = record, some

        # A trial is compared with all findings of the profile, so a record is checked again unless they are at hand.
        complete = {at for at in sources if is_whole and records and records[at]}
        others = [at for at in sources if at not in complete]
        cases = {at: Case(sources[at], findings[at].copy()) for at in complete}
        cases.update(zip(others, checked([sources[at] for at in others], whole), strict=True))

        for at, trials in successful_trials(cases, corrections, whole).items():
            places = defaultdict(list)
            for index, finding in enumerate(findings[at]):
                places[key_of(finding)].append(index)
            for trial in sorted(trials, key=lambda each: each.correction.is_proposal):
                correction = trial.correction
                for key, count in trial.resolved.items():
                    without_fix = (index for index in places[key] if not findings[at][index].fix)
                    for index in list(islice(without_fix, count)):
                        findings[at][index] = with_correction(findings[at][index], correction, trial.before.record)
        return [(position, finding) for position, own in findings.items() for finding in own]

    def for_links(self, found: Found, results: Iterable[Result], lookup: Lookup) -> Found:
        successors = _successors(results, lookup)
        return [(position, _with_new_link(finding, successors, lookup)) for position, finding in found]


OFFERS: Corrector = _Offers()
"""Pass this corrector to a check whose findings should come with their corrections."""


def with_correction(finding: Finding, correction: Correction, record: Record) -> Finding:
    """Return the finding with this fix, or with this proposal as a further answer."""
    if (text := corrected_fields(correction, record)) in finding.proposals or len(finding.proposals) == MOST_ANSWERS:
        return finding
    origin = finding._origin._replace(corrections=(*finding._origin.corrections, correction))
    if correction.is_proposal:
        return replace(finding, proposal=OR.join([*finding.proposals, text]), _origin=origin)
    return replace(finding, fix=text, _origin=origin)


def _successors(results: Iterable[Result], lookup: Lookup) -> dict[str, str]:
    """Map the term of each linked, retired record to the IRI of its successor, if just one is in use."""
    named: defaultdict[str, set[str]] = defaultdict(set)
    for result in results:
        if result.value and LINK_RULE in result.shape:
            named[result.value].add(result.bindings.get("successor", ""))
    unique = {old: text_of(new) for old, (new, *others) in named.items() if new and not others}
    return {old: new for old, new in unique.items() if _is_in_use(lookup, new)}


def _is_in_use(lookup: Lookup, iri: str) -> bool:
    if not (found := lookup(iri)):
        return bool(number_of(iri))
    return found.description.status == "live" and not record_of(found.description).change_code


def _with_new_link(finding: Finding, successors: dict[str, str], lookup: Lookup) -> Finding:
    retired = finding._origin.result.value or ""
    if finding.rule != LINK_RULE or retired not in successors or not (owner := lookup(finding.iri or "")):
        return finding
    old, new = number_of(text_of(retired)), number_of(successors[retired])
    if not (old and new and (record := restored_record(owner.description))):
        return finding
    successor = lookup(successors[retired])
    names = record_of(successor.description).preferred_names if successor else []
    correction = relinked(record, Redirect(old, new), next((name for name in names if name.label), None))
    return with_correction(finding, correction, record) if correction else finding


def redirect_of(finding: Finding) -> Redirect | None:
    """Return the old and the new GND number, if the finding's correction leads a link to a successor."""
    if finding.rule != LINK_RULE or not finding._origin.corrections:
        return None
    link = finding._origin.corrections[0].edits[0]
    assert isinstance(link.old, Relation) and isinstance(link.new, Relation)
    return Redirect(link.old.number, link.new.number)
