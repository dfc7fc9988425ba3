"""This module restores the record behind some triples with the slips that it was entered with."""

from collections import defaultdict
from dataclasses import replace

from gndgraph.corrections.corrected_record import as_read
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import gg, label_of
from gndgraph.formats.records.edits import Codes, fields_of
from gndgraph.formats.records.families import is_family
from gndgraph.formats.records.fields import CODE_LISTS
from gndgraph.formats.records.model import Identifier, RawField, Record
from gndgraph.mapping.reverse import record_of
from gndgraph.validation.field_places import FieldPlaces

_FROM_ALEPH = {"p": "a", "n": "b", "h": "g"}


def restored_record(description: Description) -> Record | None:
    """Return the record that triples were made from, or None for plain GND triples, which say too little."""
    if not description.has_catalogue_layer:
        return None
    record = replace(record_of(description), notation=description.notation or "pica3", lines=dict(description.lines))
    _add_implied(record)
    places = FieldPlaces(description)
    slips = places.nodes.all(description.subject, gg.irregularity)
    lines = {node: description.line_of_node(label_of(node)) or record.line for node in places.numbers}
    item_lines: defaultdict[str, list[int]] = defaultdict(list)
    for node, number in reversed(places.numbers.items()):
        item_lines[number] += [lines[node]] * (node not in slips)

    by_place: defaultdict[tuple[str, int], list[RawField]] = defaultdict(list)
    for number, item in fields_of(record):
        line = item_lines[number].pop() if item_lines[number] else record.line
        if not isinstance(item, Identifier):
            item.line = line
        record.fields.append((*as_read(number, item, record), line))
        by_place[number, line].append(record.fields[-1])

    for node in slips:
        number, text = (
            places.numbers[node],
            {key: places.nodes.text(node, key) for key in places.nodes.properties[node]},
        )
        if number in CODE_LISTS and (gg.repeatedField in text or gg.repeatedCode in text):
            _repeat_codes(record, number, text.get(gg.repeatedCode), lines[node])
        elif unknown := text.get(gg.unknownSubfield):
            record.unmapped += [f"{number} ${unknown[-1]}"] * (unknown[-1] != "I")
        # Where positions count records, only the one field of its number is known to be the field with the slip.
        if len(fields := by_place[number, lines[node]]) == 1:
            _add_slip(fields[0], text, record.notation)
    return record


def _add_implied(record: Record) -> None:
    """Add what the notation always has, and triples leave out. The IDN of a number with a hyphen is lost."""
    for name in (*record.preferred_names, *record.variant_names) if record.notation == "marc" else ():
        name.dates = name.dates or record.life_years * (not is_family(record))
    for link in record.relations if record.notation != "aleph" and not record.control_number else ():
        link.idn = link.idn or link.number * ("-" not in link.number)
        if record.notation == "pica3" and link.field != "500" and not link.idn:
            link.number = ""  # else it would be written where the IDN belongs


def _repeat_codes(record: Record, number: str, code: str | None, line: int) -> None:
    """Add raw fields that have this code twice, or without a `code`, that have the codes in two fields."""
    codes = tuple(dict.fromkeys(getattr(record, CODE_LISTS[number])))
    groups = [(*codes, code)] if code else [codes[:1], codes[1:] or codes]
    setattr(record, CODE_LISTS[number], sum(groups, ()))
    record.fields += [(*as_read(number, Codes(number, group), record), line) for group in groups]


def _add_slip(field: RawField, texts: dict[str, str], notation: str) -> None:
    _, subfields, _ = field
    if unknown := texts.get(gg.unknownSubfield):
        subfields[:] = [each for each in subfields if (each[0], unknown[-1]) != ("l", "I")] + [(unknown[-1], "?")]
    elif repeated := texts.get(gg.repeatedSubfield):
        subfields.append((_FROM_ALEPH.get(repeated[-1], repeated[-1]) if notation == "aleph" else repeated[-1], "?"))
    elif marked := texts.get(gg.withSortingMark):
        at = next(at for at, (code, _) in enumerate([*subfields, ("a", "")]) if code in "Padcl")
        subfields[at : at + 1] = [(code, marked) for code, _ in subfields[at : at + 1]]
