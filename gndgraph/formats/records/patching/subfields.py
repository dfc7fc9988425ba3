"""This module changes the subfields in the text of one field, and leaves every other character as it is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile
from typing import Literal
from unicodedata import normalize

from gndgraph.formats.records.field_text import NAME_CODES, differences
from gndgraph.formats.records.model import Subfields
from gndgraph.formats.records.patching.layout import TextLayout
from gndgraph.formats.records.text import clean, with_hyphens

NormalForm = Literal["NFC", "NFD"]
_NUMBERING_AND_ADDITION = ("n", "l", "b", "c")
"""PICA has these two parts of a name in `$n` and `$l`, and MARC 21 in `$b` and `$c`."""


@dataclass(eq=False)
class SubfieldSpan:
    """A span is a subfield as it is written. The code of `$9 v:remark` is `v`."""

    separator: str
    start: str
    code: str
    value: str
    end: str


@lru_cache(maxsize=4096)
def _significant(text: str) -> str:
    return normalize("NFD", with_hyphens(re.sub(r"[\s@{]", "", clean(text))))


def _shared_start(one: str, other: str) -> str:
    return "".join(letter for letter, _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))


class FieldBody:
    """A field's body is its subfields. `str` gives its text back, with the changes that were made."""

    def __init__(self, text: str, layout: TextLayout, form: NormalForm, *, has_codes_in_9: bool) -> None:
        self._layout, self._form, self._has_codes_in_9 = layout, form, has_codes_in_9
        self._matches = [match for match in re.finditer(layout.subfield, text) if match.end() > match.end("separator")]
        self.spans: list[SubfieldSpan] = []
        at = 0
        for match in self._matches:
            start, value = text[match.end("separator") : match.start("value")], match["value"]
            separator, at = text[at : match.end("separator")], match.end()
            self.spans.append(
                self._with_real_code(
                    SubfieldSpan(separator, start, match["code"], value, text[match.end("value") : at])
                )
            )
        self._rest = text[at:]

    def _with_real_code(self, span: SubfieldSpan) -> SubfieldSpan:
        if self._has_codes_in_9 and span.code == "9" and span.value[1:2] == ":":
            return replace(span, start=span.start + span.value[:2], code=span.value[0], value=span.value[2:])
        return span

    def __str__(self) -> str:
        return "".join(span.separator + span.start + span.value + span.end for span in self.spans) + self._rest

    @property
    def subfields(self) -> Subfields:
        return [(span.code, self._layout.unescape(span.value)) for span in self.spans]

    def _plain(self, subfield: tuple[str, str]) -> tuple[str, str]:
        span = self._with_real_code(SubfieldSpan("", "", *subfield, ""))
        return span.code, span.value

    def key_of(self, subfield: tuple[str, str]) -> str:
        """Return what `find` compares of a subfield."""
        return _significant(self._plain(subfield)[1])

    def find(self, subfield: tuple[str, str]) -> SubfieldSpan | None:
        """Return the last subfield with this value. The code may differ, since readers take several for one thing."""
        code, value = self._plain(subfield)
        wanted = _significant(value)
        same = [span for span in reversed(self.spans) if _significant(self._layout.unescape(span.value)) == wanted]
        return next((span for span in same if span.code == code), same[0] if same else None)

    def rewrite(self, old: Subfields, new: Subfields) -> bool:
        """Make the changes that lead from `old` to `new`. Return False if a subfield to be changed is missing."""
        for one, other in differences(old, new):
            span = self.find(one) if one else None
            if one and not span:
                return False
            if one and span and other:
                (code, value), (new_code, new_value) = self._plain(one), self._plain(other)
                span.value = self._changed_value(span.value, value, new_value)
                if code != new_code and span.code == code:
                    span.start, span.code = self._new_span(other).start, new_code
            elif span:
                self.remove(span)
            elif other:
                before = filter(None, map(self.find, new[: new.index(other)]))
                self._insert(max(map(self.spans.index, before), default=-1) + 1, self._new_span(other))
        return True

    def replace_name_parts(self, understood: Subfields) -> None:
        """Write the parts of a name as the reader has understood them, and leave the other subfields.

        `$PDer @Stricker` loses its sorting mark, `$lBayern$lKönig` becomes one subfield, and `$n` moves before `$l`.
        """
        parts = [each for each in understood if each[0] in NAME_CODES]
        for span in [span for span in self.spans if span.code in NAME_CODES]:
            written = span.code, clean(self._layout.unescape(span.value))
            meant = "l" if span.code == "I" else span.code  # a capital I is a common slip for a small l
            if written in parts:
                parts.remove(written)
            elif part := next((each for each in parts if each[0] == meant), None):
                parts.remove(part)
                span.start, span.code, span.value = self._new_span(part).start, meant, self._escaped(part[1])
            else:  # a repeated subfield, whose text the first one has by now
                self.remove(span)
        self._sort([code for code, _ in understood if code in _NUMBERING_AND_ADDITION])

    def _sort(self, codes: list[str]) -> None:
        """Put the subfields with these codes into this order. The others keep their places."""
        places = [at for at, span in enumerate(self.spans) if span.code in codes]
        in_order = sorted((self.spans[at] for at in places), key=lambda span: codes.index(span.code))
        for at, span in zip(places, in_order, strict=True):
            self.spans[at] = replace(span, separator=self.spans[at].separator)

    def fill(self, subfields: Subfields, keep: Iterable[SubfieldSpan] = ()) -> None:
        """Replace the subfields, in the same style of marks and blanks. The spans to `keep` follow the new ones."""
        separator, new = self.spans[0].separator, [self._new_span(each) for each in subfields]
        self.spans = [*new, *(replace(span, separator=new[-1].separator) for span in keep)]
        self.spans[0].separator, self._rest = separator, self._rest if self.spans[0].end else ""

    def remove(self, span: SubfieldSpan) -> None:
        at = self.spans.index(span)
        del self.spans[at]
        if self.spans and not at:
            self.spans[0].separator = span.separator

    def _insert(self, at: int, span: SubfieldSpan) -> None:
        if self.spans and not at:
            span.separator, self.spans[0].separator = self.spans[0].separator, span.separator
        self.spans.insert(at, span)

    def _new_span(self, subfield: tuple[str, str]) -> SubfieldSpan:
        """Return a subfield with the marks of the others, and with blanks round its code if they all have them."""
        code, value = subfield
        start, end, separator = f"${code}" if code else "", "", self._layout.separators[1]
        if code and (marked := [match for match in self._matches if match["code"]]):
            model, text = marked[-1], marked[-1].string
            gap = min((text[each.end("code") : each.start("value")] for each in marked), key=len)
            end = text[model.end("value") : model.end()]
            start = text[model.end("separator") : model.start("code")] + code + (gap if end else " " * bool(gap))
            if end:  # an element or a string, which may have a line of its own
                separator = (
                    model["separator"] if model["separator"].strip() == separator else separator + model["separator"]
                )
            else:
                separators = [each["separator"] for each in marked if each is not self._matches[0]]
                separator = " " * (all(each[:1].isspace() for each in separators) if separators else bool(gap))
        return self._with_real_code(SubfieldSpan(separator, start, code, self._escaped(value), end))

    def _escaped(self, text: str) -> str:
        return self._layout.escape(normalize(self._form, text))

    def _changed_value(self, written: str, old: str, new: str) -> str:
        """Return `new` as text. Where its start and end equal those of `old`, they stay as in `written`."""
        head = _shared_start(old, new).rstrip()
        tail = _shared_start(old[len(head) :][::-1], new[len(head) :][::-1])[::-1].lstrip()
        middle = new[len(head) : len(new) - len(tail)]
        letters = re.findall("|".join(filter(None, (self._layout.escape_sequence, "(?s:.)"))), written)
        old_head, old_tail = self._letters_for(head, letters), self._letters_for(tail, letters[::-1])[::-1]
        return "".join([*old_head, self._escaped(middle), *old_tail])

    def _letters_for(self, text: str, letters: list[str]) -> list[str]:
        """Return as many of the written letters as it takes to spell the text."""
        left, count = len(_significant(text)), 0
        while left > 0:
            left -= len(_significant(self._layout.unescape(letters[count])))
            count += 1
        return letters[:count]
