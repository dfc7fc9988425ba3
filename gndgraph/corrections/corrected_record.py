"""This module corrects a record's raw fields together with its model, since some rules look at the raw fields."""

from dataclasses import replace
from functools import lru_cache
from operator import itemgetter

from gndgraph.formats.records import marc
from gndgraph.formats.records.edits import Codes, Edit, Entry, applied, fields_of
from gndgraph.formats.records.field_text import NAME_CODES, differences, tag_and_subfields
from gndgraph.formats.records.model import RawField, Record, Subfields
from gndgraph.formats.records.text import with_hyphens, without_marc_marks, without_pica_marks

_VALUE = itemgetter(1)


def corrected(record: Record, edits: tuple[Edit, ...]) -> Record | None:
    """Return a corrected copy of the record, or None if a field is no longer as an edit expects it."""
    if not (after := applied(record, edits)):
        return None
    after.fields = fields = list(record.fields)
    for edit in edits:
        tag, new = _as_read(edit.number, edit.new, record)
        if not edit.old:
            fields.append((tag, new, 0))
            continue
        old_tag, old = _as_read(edit.number, edit.old, record)
        wanted = {_bare(value) for _, value in old}
        ranks = [
            (len(wanted.intersection(map(_bare, map(_VALUE, subfields)))), -len(subfields) * (not edit.new), at)
            for at, (its, subfields, _) in enumerate(fields)
            if its == old_tag or (its == "079" and isinstance(edit.old, Codes))
        ]
        if ranks:
            at = max(ranks)[2]
            subfields = _edited(fields[at][1], old, new, anew=edit.anew) if edit.new else []
            has_content = any(code not in "#2" for code, _ in subfields)
            fields[at : at + 1] = [(fields[at][0] if tag == old_tag else tag, subfields, fields[at][2])] * has_content
    return after


def with_raw_fields(record: Record) -> Record:
    """Return a copy of a record that was made from triples, with raw fields that are derived from its model."""
    fields: list[RawField] = [(*_as_read(number, item, record), 0) for number, item in fields_of(record)]
    return replace(record, fields=fields)


def _as_read(number: str, entry: Entry | None, record: Record) -> tuple[str, Subfields]:
    if not entry:
        return "", []
    is_marc = record.notation in ("marc", "aleph")
    tag, subfields = tag_and_subfields(number, entry, record, "marc" if is_marc else "pica+")
    return tag, [marc.subfield(*each) for each in subfields] if is_marc else subfields


@lru_cache(maxsize=4096)  # each edit is compared with all fields of its tag
def _bare(value: str) -> str:
    return with_hyphens(without_pica_marks(without_marc_marks(value)))


def _edited(given: Subfields, old: Subfields, new: Subfields, *, anew: bool) -> Subfields:
    if anew:
        return [each for each in new if each[0] in NAME_CODES] + [each for each in given if each[0] not in NAME_CODES]
    subfields = list(given)
    for one, other in differences(old, new):
        if found := [at for at, (_, value) in enumerate(subfields) if one and _bare(value) == _bare(one[1])]:
            subfields[found[-1] : found[-1] + 1] = [other] if other else []
        elif other:
            later = [subfields.index(each) for each in new[new.index(other) + 1 :] if each in subfields]
            subfields.insert(min(later, default=len(subfields)), other)
    return subfields
