"""This module checks drafts against a store, and proposes the link for each name that the store knows just once."""

from collections.abc import Iterator
from dataclasses import replace

from gndgraph.corrections.offers import OFFERS, with_correction
from gndgraph.corrections.remedies.links import UNLINKED_RULE, linked
from gndgraph.formats.rdf.terms import gg, literal
from gndgraph.formats.rdf.triples import Nodes, join, together
from gndgraph.formats.records.field_text import for_writing
from gndgraph.formats.records.model import Record, Relation
from gndgraph.sources.batch import Batch
from gndgraph.sources.reading import Reading
from gndgraph.store import linking
from gndgraph.store.index import Index
from gndgraph.store.link_targets import LinkTarget, LinkTargets, LinkTargetTables
from gndgraph.store.state import State
from gndgraph.validation.against import findings_against
from gndgraph.validation.checker import checker
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import DUPLICATE_RULE, Choice

AGAINST_RULES = (DUPLICATE_RULE, UNLINKED_RULE)
"""These rules run only if there is another source to compare the drafts with."""


def without_rules(choice: Choice, *rules: str) -> Choice:
    return replace(choice, rules=tuple(rule for rule in choice.rules if rule not in rules))


def as_it_is(batch: Batch) -> Batch:
    """Return the batch. Unlike a lambda, this function can be sent to a worker."""
    return batch


def linked_batches(reading: Reading, index: Index) -> Iterator[tuple[Batch, list[Record | None]]]:
    """Yield each batch with its links resolved as if it were in the store, and its records as they were typed."""
    with reading.workers() as workers:
        batches = list(linking.batches(reading, as_it_is, workers))
    overlay = linking.Overlay(index.db, batches)
    for each in batches:
        typed = zip(each.result.descriptions, each.result.records, strict=True)
        mapped = list(map(overlay.linked, typed, each.linkings))
        yield Batch([pair[0] for pair in mapped], [pair[1] for pair in mapped]), each.result.records


def findings_of_drafts(reading: Reading, index: Index, choice: Choice) -> Iterator[Finding]:
    """Yield the findings that the drafts would have in the store, with corrections, and then the possible links."""
    from gndgraph.validation.possible_duplicates import possible_duplicates  # matching takes long to import

    yield from findings_against(reading, index, choice, possible_duplicates, OFFERS)
    if UNLINKED_RULE not in choice.rules or not State(index.db).is_current(LinkTargetTables):
        return
    batches, targets = list(linked_batches(reading, index)), LinkTargets(index.db)
    namesakes: dict[str, set[str]] = {}
    for each in filter(None, (record for _, typed in batches for record in typed)):
        for name in each.preferred_names:
            namesakes.setdefault(name.label, set()).add(each.number)

    def target_of(link: Relation, record: Record) -> LinkTarget | None:
        if link.number or link.idn or link.other_numbers or not link.label:
            return None
        target = targets.the_one(link.field, link.label, link.name.dates if link.name else "")
        # The link may as well mean a person of the input who has this name.
        if (
            target
            and link.name
            and (namesakes.get(link.label, set()) - {target.number} or target.number == record.number != "")
        ):
            return None
        return target

    for batch, typed in batches:
        marked, links = [], {}
        for description, record, as_typed in zip(batch.descriptions, batch.records, typed, strict=True):
            if not (record and as_typed) or record.is_stub:
                continue
            nodes, writer = Nodes(description.triples).all(description.subject, gg.relation), for_writing(record)
            marks = []
            for node, link, typed_link in zip(nodes, record.relations, as_typed.relations, strict=True):
                if target := target_of(typed_link, record):
                    marks.append((node, gg.possibleTarget, literal(target.number or target.idn)))
                    links[node] = link, target, writer
            if marks:
                marked.append(replace(description, triples=together([description.triples, join(marks)])))
        for _, finding in checker(replace(choice, rules=(UNLINKED_RULE,))).check_records(marked)[0] if marked else ():
            link, target, record = links[finding._origin.result.focus]
            correction = linked(link, target, record)
            alone = replace(record, relations=[link], variant_names=[], notes=[])
            yield with_correction(finding, correction, alone) if correction else finding
