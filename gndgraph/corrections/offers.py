"""Gives findings their corrections as text."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace

from gndgraph.corrections.corrected_record import with_fields
from gndgraph.corrections.remedies import LINK_RULE, REMEDIES
from gndgraph.corrections.remedies.links import Redirect, relinked
from gndgraph.corrections.trials import Case, Check, checked, key_of, proposed, tried
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import text_of
from gndgraph.formats.records.field_text import corrected_fields
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import number_of
from gndgraph.mapping.reverse import record_of
from gndgraph.shacl.results import Result
from gndgraph.validation.explainer import Lookup
from gndgraph.validation.findings import Finding

_SUCCESSOR, _FIX_IN = "@successor", "@fix in "
"""What a finding's bindings hold beside variables."""


def fixes(
    found: Sequence[tuple[int, Finding]],
    rules: Container[str],
    record_at: Callable[[int], Record | None],
    check: Check,
    complete: Container[int],
) -> dict[int, str]:
    """The corrected fields for some of the findings, by their index.

    `complete` are the positions of the records in which `check` would find just what is given here.
    """
    indexes: defaultdict[int, list[int]] = defaultdict(list)
    for index, (position, _) in enumerate(found):
        indexes[position].append(index)
    records, proposals = {}, {}
    for position, own in indexes.items():
        broken = dict.fromkeys(rule for index in own if (rule := found[index][1].rule) in REMEDIES and rule in rules)
        if broken and (record := record_at(position)) and (some := proposed(record, broken)):
            records[position], proposals[position] = record, some
    cases = {at: Case(records[at], [found[index][1] for index in indexes[at]]) for at in records if at in complete}
    others = [at for at in records if at not in cases]
    cases.update(zip(others, checked([records[at] for at in others], check), strict=True))

    position_of = {id(case): position for position, case in cases.items()}
    texts: dict[int, str] = {}
    for trial in tried(((cases[at], each) for at, some in proposals.items() for each in some), check):
        position = position_of[id(trial.before)]
        length = 4 if position in complete else 3  # a record that was made from triples does not know its lines
        ended = Counter(key[:length] for key in trial.ended.elements())
        for index in indexes[position]:
            key = key_of(found[index][1])[:length]
            if ended[key] > 0 and index not in texts:
                ended[key] -= 1
                texts[index] = corrected_fields(trial.correction, trial.before.record)
    return texts


def with_fix_of(profile: str, finding: Finding, fix: str) -> Finding:
    """For a finding that is kept for all profiles, since a correction that stands in one may not in another."""
    return _with_binding(finding, _FIX_IN + profile, fix)


def in_profile(finding: Finding, profile: str) -> Finding:
    fix = finding._origin.result.bindings.get(_FIX_IN + profile)
    return replace(finding, fix=fix) if fix else finding


def _with_binding(finding: Finding, key: str, value: str) -> Finding:
    result = finding._origin.result
    result = result._replace(bindings={**result.bindings, key: value})
    return replace(finding, _origin=finding._origin._replace(result=result))


def record_behind(description: Description) -> Record | None:
    """Plain GND triples do not say enough about the fields."""
    if not description.has_catalogue_layer:
        return None
    return with_fields(replace(record_of(description), notation=description.notation or "pica3"))


def successors(results: Iterable[Result], lookup: Lookup) -> dict[str, str]:
    """The record in use for each retired one that a link leads to, as terms, where there is just one."""
    named: defaultdict[str, set[str]] = defaultdict(set)
    for result in results:
        if result.value and LINK_RULE in result.shape:
            named[result.value].add(result.bindings.get("successor", ""))
    return {
        old: new for old, (new, *others) in named.items() if new and not others and _is_in_use(lookup, text_of(new))
    }


def _is_in_use(lookup: Lookup, iri: str) -> bool:
    if not (found := lookup(iri)):
        return bool(number_of(iri))
    return found.description.status == "live" and not record_of(found.description).change_code


def with_new_link(finding: Finding, successor_of: dict[str, str], lookup: Lookup) -> Finding:
    result = finding._origin.result
    owner = lookup(finding.iri or "")
    if finding.rule != LINK_RULE or not owner or not (successor := successor_of.get(result.value or "")):
        return finding
    old, new = number_of(text_of(result.value or "")), number_of(text_of(successor))
    if not (old and new and owner.description.has_catalogue_layer):
        return finding
    record = replace(record_of(owner.description), notation=owner.description.notation or "pica3")
    target = lookup(text_of(successor))
    names = record_of(target.description).preferred_names if target else []
    name = next((each for each in names if each.label), None)
    if not (correction := relinked(record, Redirect(old, new), name)):
        return finding
    return replace(_with_binding(finding, _SUCCESSOR, new), fix=corrected_fields(correction, record))


def redirect_of(finding: Finding) -> Redirect | None:
    """What the correction of a link to a retired record has to do."""
    result = finding._origin.result
    old, new = number_of(text_of(result.value or '""')), result.bindings.get(_SUCCESSOR)
    return Redirect(old, new) if old and new else None
