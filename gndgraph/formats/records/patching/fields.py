"""This module makes a correction in the text of one record.

The text is read again, and the edits stand only if the record then says exactly what was expected.
"""

import re
from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple
from unicodedata import is_normalized

from gndgraph.errors import InputError
from gndgraph.formats.records.edits import Codes, Correction, Edit, Entry, FieldIndex, applied
from gndgraph.formats.records.field_text import for_writing, repeats_code, tag_and_subfields, with_brackets
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.model import Record, Relation, Subfields
from gndgraph.formats.records.patching.layout import TextLayout
from gndgraph.formats.records.patching.subfields import FieldBody, NormalForm, SubfieldSpan
from gndgraph.formats.records.pica3_writer import pica3_lines
from gndgraph.formats.records.subfields import first

_MOST_TRIES = 4
_FEW_EDITS = 8
_PLAIN_FIELDS = ("548", "550", "551", "043", "100", "060R", "041R", "028A")
"""These fields have no second indicator and no occurrence, so a new field can copy their marks."""


def normal_form_of(text: str, otherwise: NormalForm) -> NormalForm:
    """Return the Unicode normal form of a text, or `otherwise` if the text has no accents."""
    return "NFD" if not is_normalized("NFC", text) else "NFC" if not is_normalized("NFD", text) else otherwise


def _content(record: Record, nameless: Container[str]) -> list[str]:
    """Return a record's content without order and positions, and without what the mapping completes in a link."""
    bare = (Relation(field=each.field, code=each.code, remarks=each.remarks) for each in record.relations)
    links = [
        new if (old.idn or old.number) in nameless else old for old, new in zip(record.relations, bare, strict=True)
    ]
    lines = [re.sub("^(... [spg]?)![^!]*!", r"\1!!", line) for line in pica3_lines(replace(record, relations=links))]
    return sorted(lines + [name.dates for name in (*record.preferred_names, *record.variant_names)])


class _Splice(NamedTuple):
    """A splice puts a text in place of a range. `field` is the position of the field that it changes, or -1."""

    start: int
    end: int
    text: str
    field: int = -1


@dataclass
class RecordText:
    """A record's text is held exactly as its file has it, together with what is needed to change it."""

    text: str
    record: Record
    """This record is what reading the text gives."""
    format: RecordFormat
    form: NormalForm
    encoding: str

    def reads_as(self, text: str, record: Record) -> bool:
        """Return whether a text in this format and encoding is one record with the same content as `record`."""
        text = self.format.standalone(text)
        try:
            text.encode(self.encoding, "surrogateescape")
            read = list(self.format.read(text.lstrip("\ufeff").encode(errors="surrogateescape"), record.file, 1))
        except (InputError, ValueError):
            return False
        if len(read) != 1 or not isinstance(read[0], Record):
            return False
        nameless = {each.idn or each.number for each in read[0].relations if not each.label} - {""}
        return _content(read[0], nameless) == _content(record, nameless)

    @property
    def layout(self) -> TextLayout | None:
        layouts = (each for each in self.format.layouts if each.notation in ("", self.record.notation))
        fitting = (each for each in layouts if re.search(each.field, each.unpack(self.text)))
        return next(fitting, None)

    def corrected(self, corrections: Sequence[Correction]) -> tuple["RecordText", list[Correction]]:
        """Return the corrected text, and the corrections that the way it is written does not allow."""
        layout, edits = self.layout, [edit for each in corrections for edit in each.edits]
        if not layout or layout.pack(layout.unpack(self.text)) != self.text:
            return self, list(corrections)
        if len(edits) > _FEW_EDITS and (done := self._edited_at_once(edits, layout)):
            return done, []
        if middle := len(corrections) // 2:
            half_done, failed = self.corrected(corrections[:middle])
            done, others = half_done.corrected(corrections[middle:])
            return done, failed + others
        done = self
        for edit in edits:
            editor, expected = _FieldEditor(done, layout), applied(done.record, [edit])
            attempts = (editor.spliced([each]) for each in editor.attempts(edit))
            text = expected and next(
                (each for each in attempts if each != done.text and self.reads_as(each, expected)), ""
            )
            if not (expected and text):
                return self, list(corrections)
            done = replace(done, text=text, record=expected)
        return done, []

    def _edited_at_once(self, edits: list[Edit], layout: TextLayout) -> "RecordText | None":
        """Make each edit in its likeliest field, and read the text only once. A second edit of a field waits."""
        done, expected = self, applied(self.record, edits)
        while edits and expected:
            editor, splices, waiting, results = _FieldEditor(done, layout), [], [], set[Hashable]()
            waiting_code_lists = set[str]()  # a code may move between fields, so the edits of one list keep their order
            for edit in edits:
                is_ready = results.isdisjoint(_identities(edit.old)) and edit.number not in waiting_code_lists
                if is_ready and (splice := next(editor.attempts(edit), None)):
                    editor.index.put(splice.field)
                    splices.append(splice)
                else:
                    waiting.append(edit)
                    if isinstance(edit.old, Codes):
                        waiting_code_lists.add(edit.number)
                results.update(_identities(edit.new))
            if not splices:
                return None
            done, edits = replace(done, text=editor.spliced(splices)), waiting
        return replace(done, record=expected) if expected and self.reads_as(done.text, expected) else None

    def fields(self) -> list[tuple[str, Subfields]]:
        return _FieldEditor(self, layout).fields() if (layout := self.layout) else []


def _identities(entry: Entry | None) -> Sequence[Hashable]:
    return entry.values if isinstance(entry, Codes) else [id(entry)] * bool(entry)


class _FieldEditor:
    """An editor finds the field that an edit means in a record's text, and gives the splice that makes the edit."""

    def __init__(self, given: RecordText, layout: TextLayout) -> None:
        self._layout, self._record = layout, for_writing(given.record)
        self._text = layout.unpack(given.text)
        self._form = normal_form_of(given.text, given.form)
        self._fields = list(re.finditer(layout.field, self._text))
        self._has_brackets = "<<" in self._text or "&lt;&lt;" in self._text

    @cached_property
    def index(self) -> FieldIndex:
        """Each field stands under its tag, and under each of its values with and without the tag."""
        index = FieldIndex()
        for at, field in enumerate(self._fields):
            body = self._body(field["tag"], field["body"])
            values = map(body.key_of, body.subfields)
            index.put(at, [field["tag"], *((tag, value) for value in values for tag in (field["tag"], ""))])
        return index

    def spliced(self, splices: list[_Splice]) -> str:
        parts, at = list[str](), 0
        for start, end, text, _ in sorted(splices, key=lambda each: each[:2]):
            parts += self._text[at:start], text
            at = max(at, end)
        return self._layout.pack("".join([*parts, self._text[at:]]))

    def fields(self) -> list[tuple[str, Subfields]]:
        return [
            (
                field["tag"],
                [("#", field.groupdict().get("ind1") or ""), *self._body(field["tag"], field["body"]).subfields],
            )
            for field in self._fields
        ]

    def _body(self, tag: str, text: str) -> FieldBody:
        layout = (self._layout.by_tag or {}).get(tag, self._layout)
        return FieldBody(text, layout, self._form, has_codes_in_9=self._record.notation in ("marc", "aleph"))

    def _as_subfields(self, number: str, entry: Entry) -> tuple[str, str, Subfields]:
        """Return an entry's tag, first indicator and subfields, divided as this text divides them."""
        tag, subfields = tag_and_subfields(number, entry, self._record)
        if write_body := self._layout.write_body:
            return tag, "", self._body(tag, write_body(tag, subfields)).subfields
        if self._has_brackets:
            subfields = [(code, with_brackets(value)) for code, value in subfields]
        return tag, first(subfields, "#"), [each for each in subfields if each[0] != "#"]

    def attempts(self, edit: Edit) -> Iterator[_Splice]:
        """Yield the edit as it would be made in each of the likeliest fields."""
        if not edit.old:
            assert edit.new
            yield from self._additions(edit.number, edit.new)
            return
        tag, _, old = self._as_subfields(edit.number, edit.old)
        is_anywhere = isinstance(edit.old, Codes) or not self.index.candidates([tag])
        keys = [("" if is_anywhere else tag, value) for value in map(self._body(tag, "").key_of, old)]
        fields = {at: self._fields[at] for at in self.index.candidates([tag, *keys])}
        bodies = {at: self._body(field["tag"], field["body"]) for at, field in fields.items()}

        def likeness(at: int) -> tuple[int, bool, int, int]:
            return (
                sum(bool(bodies[at].find(each)) for each in old),
                fields[at]["tag"] == tag,
                -len(bodies[at].spans),
                at,
            )

        for at in sorted(bodies, key=likeness, reverse=True)[:_MOST_TRIES]:
            field, body = fields[at], bodies[at]
            if not edit.new or (edit.new == Codes(edit.number, ()) and sum(s.code != "2" for s in body.spans) == 1):
                yield _Splice(*self._range_of(field), "", at)
                continue
            if edit.is_rewrite and isinstance(edit.new, Relation):
                generated = _generated(body, tag) if self._record.notation == "marc" else []
                kept = [span for span in body.spans if span in generated or span.code == "w"]
                body.fill(self._as_subfields(edit.number, edit.new)[2], keep=kept)
                groups = {"body": str(body)}
            else:
                if edit.is_rewrite:
                    body.replace_name_parts(old)
                groups = self._changes(field, body, edit.number, edit.old, edit.new)
            if groups:
                yield _Splice(field.end("separator"), field.end(), _rebuilt(field, groups), at)

    def _changes(self, field: re.Match[str], body: FieldBody, number: str, old: Entry, new: Entry) -> dict[str, str]:
        if isinstance(old, Relation) and isinstance(new, Relation) and old.number != new.number:
            if not _relink(body, old, new):
                return {}
            old = replace(old, number=new.number, idn=new.idn)
        if self._record.notation == "marc" and getattr(old, "code", "").lower() != getattr(new, "code", ""):
            for span in _generated(body, field["tag"]):
                body.remove(span)
        (tag, indicator, before), (new_tag, new_indicator, after) = (
            self._as_subfields(number, old),
            self._as_subfields(number, new),
        )
        if not body.rewrite(before, after):
            return {}
        groups = {"body": str(body)} | ({"tag": new_tag} if new_tag != tag else {})
        is_marked = (field.groupdict().get("ind1") or "").isdigit() or self._record.notation == "marc"
        return groups | ({"ind1": new_indicator} if new_indicator != indicator and is_marked else {})

    def _range_of(self, field: re.Match[str]) -> tuple[int, int]:
        """Return the range that goes with a field. The first field takes the separator after it along."""
        following = self._fields[1] if field is self._fields[0] and self._fields[1:] else None
        is_first = following and following.start() == field.end()
        return (field.end("separator"), following.end("separator")) if following and is_first else field.span()

    def _additions(self, number: str, entry: Entry) -> Iterator[_Splice]:
        tag, indicator, subfields = self._as_subfields(number, entry)
        usable = [field for field in self._fields if self._body(field["tag"], field["body"]).spans]
        if not usable:
            return
        model = max(reversed(usable), key=lambda field: (field["tag"] == tag, field["tag"] in _PLAIN_FIELDS))
        body = self._body(tag, model["body"])
        if any(span.start.endswith("4:") for span in body.spans):  # the DNB's layout until 2017
            subfields = [("9", f"4:{value}") if code == "4" else (code, value) for code, value in subfields]
        body.fill(subfields)
        groups = {"tag": tag, "body": str(body)}
        model_indicator = model.groupdict().get("ind1") or ""
        if model_indicator.isdigit() or (indicator.isdigit() and self._record.notation == "marc"):
            second = model.string[model.end("ind1")] if model_indicator else ""
            groups["ind1"] = indicator.strip() or (second if second in "#\\_^" else "") or " "
        separators = [field["separator"] for field in self._fields[1:]] or re.findall(r"\r\n?", self._text)
        added = (separators[0] if separators else self._layout.separators[0]) + _rebuilt(model, groups)

        leads = getattr(entry, "code", "") == "datl"  # the life years stand before other dates
        earlier = [field for field in self._fields if field["tag"] < tag or (field["tag"] == tag and not leads)]
        for anchor in (max(reversed(earlier or self._fields), key=lambda field: field["tag"]), self._fields[-1]):
            yield _Splice(anchor.end(), anchor.end(), added)


def _rebuilt(field: re.Match[str], groups: dict[str, str]) -> str:
    """Return the text of a field without its separator, and with some groups of its match replaced."""
    text, at = "", field.end("separator")
    for name in sorted((name for name in groups if field.groupdict().get(name) is not None), key=field.start):
        text, at = text + field.string[at : field.start(name)] + groups[name], field.end(name)
    return text + field.string[at : field.end()]


def _relink(body: FieldBody, old: Relation, new: Relation) -> bool:
    """Replace a link's number in every spelling that the field has, and return whether one was found."""
    numbers = {one: other for one, other in ((old.idn, new.idn), (old.number, new.number)) if one}
    pattern = re.compile(rf"(?<![\w-])(?:{'|'.join(map(re.escape, numbers))})(?![\w-])", re.IGNORECASE)
    count = 0
    for span in body.spans:
        if span.code in ("", "0", "1", "9"):
            span.value, found = pattern.subn(lambda match: numbers[match[0].upper()], span.value)
            count += found
    return bool(count)


def _generated(body: FieldBody, tag: str) -> list[SubfieldSpan]:
    """Return the URI and the words in which MARC 21 repeats a relation's code."""
    return [span for span in body.spans if repeats_code(tag, span.code, span.value)]
