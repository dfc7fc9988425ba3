"""This module corrects a record's raw fields together with its model, since some rules look at the raw fields."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import lru_cache

from gndgraph.formats.records import marc
from gndgraph.formats.records.edits import ITEM_LISTS, Codes, Edit, Entry, FieldIndex, applied, list_of, text_of_item
from gndgraph.formats.records.field_text import NAME_CODES, differences, for_writing, repeats_code, tag_and_subfields
from gndgraph.formats.records.model import RawField, Record, Relation, Subfields
from gndgraph.formats.records.text import with_hyphens, without_marc_marks, without_pica_marks

_FEW = 6
"""An excerpt has all fields of a kind if the record has no more than this many."""


class _RawFields:
    """This class finds the raw field that an entry of the model was read from."""

    def __init__(self, record: Record) -> None:
        self.fields: dict[int, RawField] = {}
        self.writer, self._index = for_writing(record), FieldIndex()
        for at, field in enumerate(record.fields):
            self.put(at, field)

    def put(self, at: int, field: RawField) -> None:
        self.fields[at] = field
        tag, subfields, line = field
        self._index.put(at, [tag, (tag, line), *((tag, _bare(value)) for _, value in subfields)] if subfields else ())

    def ranked(self, number: str, entry: Entry, *, is_removed: bool = False) -> list[int]:
        """Return the places of the fields that are most like the entry, the likeliest last."""
        tag, subfields = as_read(number, entry, self.writer)
        wanted = {_bare(value) for _, value in subfields}
        tags = [tag, "079"] if isinstance(entry, Codes) else [tag]

        line = getattr(entry, "line", None)

        def likeness(at: int) -> tuple[int, bool, int, int]:
            _, given, its = self.fields[at]
            return len(wanted & {_bare(value) for _, value in given}), its == line, -len(given) * is_removed, at

        keys = [*tags, *((its, value) for its in tags for value in (line, *wanted))]
        return sorted(self._index.candidates(keys), key=likeness)


def corrected(record: Record, edits: tuple[Edit, ...]) -> Record | None:
    """Return a corrected copy of the record, or None if a field is no longer as an edit expects it."""
    if not (after := applied(record, edits)):
        return None
    raw = _RawFields(record)
    for edit in edits:
        tag, new = as_read(edit.number, edit.new, raw.writer)
        if not edit.old:
            raw.put(len(raw.fields), (tag, new, 0))
            continue
        old_tag, old = as_read(edit.number, edit.old, raw.writer)
        for at in raw.ranked(edit.number, edit.old, is_removed=not edit.new)[-1:]:
            its, given, line = raw.fields[at]
            if record.notation == "marc" and getattr(edit.old, "code", "").lower() != getattr(edit.new, "code", ""):
                given = [each for each in given if not repeats_code(its, *each)]
            is_new_link = edit.is_rewrite and isinstance(edit.new, Relation)
            subfields = _edited(given, old, new, is_rewrite=edit.is_rewrite) if edit.new and not is_new_link else new
            has_content = any(code not in "#2" for code, _ in subfields)
            raw.put(at, (its if tag == old_tag else tag, subfields * has_content, line))
    after.fields = [field for field in raw.fields.values() if field[1]]
    return after


class Excerpts:
    """A correction of a long record is tried on an excerpt, since a copy for each would take quadratic time."""

    def __init__(self, record: Record) -> None:
        self._record, self._raw = record, _RawFields(record)
        counts = Counter(tag for tag, _, _ in record.fields)
        self._rare = [at for at, (tag, _, _) in enumerate(record.fields) if counts[tag] <= _FEW]
        self._long = {name: number for number, name in ITEM_LISTS.items() if len(getattr(record, name)) > _FEW}
        self._alike: defaultdict[Hashable, list[int]] = defaultdict(list)
        self._places: dict[int, int] = {}
        self._typical: dict[str, list[int]] = {}
        for name in self._long:
            by_code: dict[Hashable, int] = {}
            for at, item in enumerate(getattr(record, name)):
                self._alike[name, text_of_item(item)].append(at)
                self._places[id(item)] = at
                by_code.setdefault((getattr(item, "field", ""), getattr(item, "code", "")), at)
            self._typical[name] = list(by_code.values())[: 2 * _FEW]

    def around(self, edits: Iterable[Edit]) -> Record:
        """Return the record with, of its long lists, only the edited fields, their copies, and one for each code."""
        wanted = {name: set(places) for name, places in self._typical.items()}
        for edit in edits:
            if not isinstance(edit.old, Codes) and (name := list_of(edit)) in wanted:
                wanted[name].update(at for each in edit[:2] if each for at in self._alike[name, text_of_item(each)][:2])
                wanted[name].add(self._places.get(id(edit.old), 0))
        excerpt = replace(self._record, old_numbers=[], former_headings=[], unmapped=[], notices=[])
        taken: set[int] = set()
        for name, places in wanted.items():
            setattr(excerpt, name, items := [getattr(self._record, name)[at] for at in sorted(places)])
            for item in items:
                ranked = [at for at in self._raw.ranked(self._long[name], item) if at not in taken]
                taken.update(ranked[-1:])
        excerpt.fields = [self._raw.fields[at] for at in sorted(taken.union(self._rare))]
        return excerpt


def as_read(number: str, entry: Entry | None, record: Record) -> tuple[str, Subfields]:
    """Return the tag and subfields that an entry has among the record's raw fields."""
    if not entry:
        return "", []
    is_marc = record.notation in ("marc", "aleph")
    tag, subfields = tag_and_subfields(number, entry, record, "marc" if is_marc else "pica+")
    return tag, [marc.subfield(*each) for each in subfields] if is_marc else subfields


@lru_cache(maxsize=4096)  # each edit is compared with all fields of its tag
def _bare(value: str) -> str:
    return with_hyphens(without_pica_marks(without_marc_marks(value)))


def _edited(given: Subfields, old: Subfields, new: Subfields, *, is_rewrite: bool) -> Subfields:
    if is_rewrite:
        return [each for each in new if each[0] in NAME_CODES] + [each for each in given if each[0] not in NAME_CODES]
    subfields = list(given)
    for one, other in differences(old, new):
        if found := [at for at, (_, value) in enumerate(subfields) if one and _bare(value) == _bare(one[1])]:
            subfields[found[-1] : found[-1] + 1] = [other] if other else []
        elif other:
            later = [subfields.index(each) for each in new[new.index(other) + 1 :] if each in subfields]
            subfields.insert(min(later, default=len(subfields)), other)
    return subfields
