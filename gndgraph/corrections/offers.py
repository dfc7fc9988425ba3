"""This module gives findings their corrections, after the rules have found them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gndgraph.corrections.corrected_record import with_raw_fields
from gndgraph.corrections.remedies import LINK_RULE, REMEDIES
from gndgraph.corrections.remedies.links import Redirect, relinked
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
from gndgraph.validation.findings import Finding, Found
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
                record = (records[position] if records else None) or _record_behind(descriptions[position])
                if record and (some := candidates(record, rules)):
                    sources[position], corrections[position] = record, some

        # A trial is compared with all findings of the profile, so a record is checked again unless they are at hand.
        complete = {at for at in sources if is_whole and records and records[at]}
        others = [at for at in sources if at not in complete]
        cases = {at: Case(sources[at], findings[at].copy()) for at in complete}
        cases.update(zip(others, checked([sources[at] for at in others], whole), strict=True))

        for at, trials in successful_trials(cases, corrections, whole).items():
            length = 4 if at in complete else 3  # a record that was made from triples does not know its lines
            for trial in trials:
                resolved = Counter(key[:length] for key in trial.resolved.elements())
                for index, finding in enumerate(findings[at]):
                    if resolved[key := key_of(finding)[:length]] > 0 and not finding._origin.correction:
                        resolved[key] -= 1
                        findings[at][index] = _with_correction(finding, trial.correction, sources[at])
        return [(position, finding) for position, own in findings.items() for finding in own]

    def for_links(self, found: Found, results: Iterable[Result], lookup: Lookup) -> Found:
        successors = _successors(results, lookup)
        return [(position, _with_new_link(finding, successors, lookup)) for position, finding in found]


OFFERS: Corrector = _Offers()
"""Pass this corrector to a check whose findings should come with their corrections."""


def _with_correction(finding: Finding, correction: Correction, record: Record) -> Finding:
    origin = finding._origin._replace(correction=correction)
    return replace(finding, fix=corrected_fields(correction, record), _origin=origin)


def _record_behind(description: Description) -> Record | None:
    """Return the record that triples were made from, or None for plain GND triples, which say too little."""
    if not description.has_catalogue_layer:
        return None
    return with_raw_fields(replace(record_of(description), notation=description.notation or "pica3"))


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
    if not (old and new and (record := _record_behind(owner.description))):
        return finding
    successor = lookup(successors[retired])
    names = record_of(successor.description).preferred_names if successor else []
    correction = relinked(record, Redirect(old, new), next((name for name in names if name.label), None))
    return _with_correction(finding, correction, record) if correction else finding


def redirect_of(finding: Finding) -> Redirect | None:
    """Return the old and the new GND number, if the finding's correction leads a link to a successor."""
    if finding.rule != LINK_RULE or not finding._origin.correction:
        return None
    link = finding._origin.correction.edits[0]
    assert isinstance(link.old, Relation) and isinstance(link.new, Relation)
    return Redirect(link.old.number, link.new.number)
