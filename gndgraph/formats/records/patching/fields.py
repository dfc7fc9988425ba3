"""This module makes a correction in the text of one record.

The text is read again after each edit, and the edit stands only if the record then says exactly what was expected.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from unicodedata import is_normalized

from gndgraph.errors import InputError
from gndgraph.formats.records.edits import Codes, Correction, Edit, Entry, applied
from gndgraph.formats.records.field_text import tag_and_subfields, with_brackets
from gndgraph.formats.records.format import RecordFormat
from gndgraph.formats.records.model import Record, Relation, Subfields
from gndgraph.formats.records.patching.layout import TextLayout
from gndgraph.formats.records.patching.subfields import FieldBody, NormalForm
from gndgraph.formats.records.pica3_writer import pica3_lines
from gndgraph.formats.records.subfields import first

_MOST_TRIES = 4
_PLAIN_FIELDS = ("548", "550", "551", "043", "100", "060R", "041R", "028A")
"""These fields have no second indicator and no occurrence, so a new field can copy their marks."""


def normal_form_of(text: str, otherwise: NormalForm) -> NormalForm:
    """Return the Unicode normal form of a text, or `otherwise` if the text has no accents."""
    return "NFD" if not is_normalized("NFC", text) else "NFC" if not is_normalized("NFD", text) else otherwise


def _content(record: Record) -> list[str]:
    """Return a record's content without order, positions and the links' numbers, which the mapping completes."""
    lines = [re.sub("^(... [spg]?)![^!]*!", r"\1!!", line) for line in pica3_lines(record)]
    return sorted(lines + [name.dates for name in (*record.preferred_names, *record.variant_names)])


@dataclass
class RecordText:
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
        return len(read) == 1 and isinstance(read[0], Record) and _content(read[0]) == _content(record)

    @property
    def layout(self) -> TextLayout | None:
        layouts = (each for each in self.format.layouts if each.notation in ("", self.record.notation))
        fitting = (each for each in layouts if re.search(each.field, each.unpack(self.text)))
        return next(fitting, None)

    def corrected(self, correction: Correction) -> "RecordText | None":
        """Return the text with a correction made, or None if the way it is written does not allow that."""
        layout, done = self.layout, self
        if not layout or layout.pack(layout.unpack(self.text)) != self.text:
            return None
        for edit in correction.edits:
            if not (expected := applied(done.record, [edit])):
                return None
            attempts = map(layout.pack, _FieldEditor(done, layout).attempts(edit))
            if not (
                text := next((each for each in attempts if each != done.text and self.reads_as(each, expected)), None)
            ):
                return None
            done = replace(done, text=text, record=expected)
        return done

    def fields(self) -> list[tuple[str, Subfields]]:
        return _FieldEditor(self, layout).fields() if (layout := self.layout) else []


class _FieldEditor:
    def __init__(self, given: RecordText, layout: TextLayout) -> None:
        self._layout, self._record = layout, given.record
        self._text = layout.unpack(given.text)
        self._form = normal_form_of(given.text, given.form)
        self._fields = list(re.finditer(layout.field, self._text))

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
        if "<<" in self._text or "&lt;&lt;" in self._text:
            subfields = [(code, with_brackets(value)) for code, value in subfields]
        return tag, first(subfields, "#"), [each for each in subfields if each[0] != "#"]

    def attempts(self, edit: Edit) -> Iterator[str]:
        """Yield the record's text with the edit made in each of the likeliest fields."""
        if not edit.old:
            assert edit.new
            yield from self._additions(edit.number, edit.new)
            return
        tag, _, old = self._as_subfields(edit.number, edit.old)
        bodies = [
            (field, self._body(field["tag"], field["body"]))
            for field in reversed(self._fields)
            if field["tag"] == tag or isinstance(edit.old, Codes) or all(each["tag"] != tag for each in self._fields)
        ]

        def likeness(pair: tuple[re.Match[str], FieldBody]) -> tuple[int, bool, int]:
            return sum(bool(pair[1].find(each)) for each in old), pair[0]["tag"] == tag, -len(pair[1].spans)

        for field, body in sorted(bodies, key=likeness, reverse=True)[:_MOST_TRIES]:
            if not edit.new or (edit.new == Codes(edit.number, ()) and sum(s.code != "2" for s in body.spans) == 1):
                yield self._without(field)
                continue
            if edit.anew:
                body.write_name_anew(old)
            if groups := self._changes(field, body, edit.number, edit.old, edit.new):
                yield self._text[: field.end("separator")] + _rebuilt(field, groups) + self._text[field.end() :]

    def _changes(self, field: re.Match[str], body: FieldBody, number: str, old: Entry, new: Entry) -> dict[str, str]:
        if isinstance(old, Relation) and isinstance(new, Relation) and old.number != new.number:
            if not _relink(body, old, new):
                return {}
            old = replace(old, number=new.number, idn=new.idn)
        if self._record.notation == "marc" and getattr(old, "code", "").lower() != getattr(new, "code", ""):
            _drop_generated(body, field["tag"])
        (tag, indicator, before), (new_tag, new_indicator, after) = (
            self._as_subfields(number, old),
            self._as_subfields(number, new),
        )
        if not body.rewrite(before, after):
            return {}
        groups = {"body": str(body)} | ({"tag": new_tag} if new_tag != tag else {})
        is_marked = (field.groupdict().get("ind1") or "").isdigit() or self._record.notation == "marc"
        return groups | ({"ind1": new_indicator} if new_indicator != indicator and is_marked else {})

    def _without(self, field: re.Match[str]) -> str:
        following = self._fields[1] if field is self._fields[0] and self._fields[1:] else None
        if following and following.start() == field.end():
            return self._text[: field.end("separator")] + self._text[following.end("separator") :]
        return self._text[: field.start()] + self._text[field.end() :]

    def _additions(self, number: str, entry: Entry) -> Iterator[str]:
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
            yield self._text[: anchor.end()] + added + self._text[anchor.end() :]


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


def _drop_generated(body: FieldBody, tag: str) -> None:
    """Remove the URI and the words in which MARC 21 repeats a relation's code, since the code changes."""
    for span in body.spans.copy():
        if span.code == "i" or (span.code == "e" and tag != "511") or (span.code == "4" and "://" in span.value):
            body.remove(span)
