"""Changes the subfields of one field in its text, and leaves every character that need not change."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal
from unicodedata import normalize

from gndgraph.formats.records.field_text import NAME_CODES, differences
from gndgraph.formats.records.model import Subfields
from gndgraph.formats.records.patching.layouts import TextLayout
from gndgraph.formats.records.text import clean, with_hyphens

Form = Literal["NFC", "NFD"]


@dataclass(eq=False)
class SubfieldSpan:
    """A subfield as it is written. The code of `$9 v:remark` is `v`."""

    joint: str
    start: str
    code: str
    value: str
    end: str


def _significant(text: str) -> str:
    return normalize("NFD", with_hyphens(re.sub(r"[\s@{]", "", clean(text))))


def _shared_start(one: str, other: str) -> str:
    return "".join(letter for letter, _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))


class Body:
    """The subfields of a field."""

    def __init__(self, text: str, layout: TextLayout, form: Form, *, unpacks: bool) -> None:
        self._layout, self._form, self._unpacks = layout, form, unpacks
        self._found = [match for match in re.finditer(layout.subfield, text) if match.end() > match.end("joint")]
        self.parts: list[SubfieldSpan] = []
        at = 0
        for match in self._found:
            start, value = text[match.end("joint") : match.start("value")], match["value"]
            joint, at = text[at : match.end("joint")], match.end()
            self.parts.append(
                self._part(SubfieldSpan(joint, start, match["code"], value, text[match.end("value") : at]))
            )
        self._rest = text[at:]

    def _part(self, part: SubfieldSpan) -> SubfieldSpan:
        if self._unpacks and part.code == "9" and part.value[1:2] == ":":
            return replace(part, start=part.start + part.value[:2], code=part.value[0], value=part.value[2:])
        return part

    def __str__(self) -> str:
        return "".join(part.joint + part.start + part.value + part.end for part in self.parts) + self._rest

    @property
    def subfields(self) -> Subfields:
        return [(part.code, self._layout.unescape(part.value)) for part in self.parts]

    def _plain(self, subfield: tuple[str, str]) -> tuple[str, str]:
        part = self._part(SubfieldSpan("", "", *subfield, ""))
        return part.code, part.value

    def find(self, subfield: tuple[str, str]) -> SubfieldSpan | None:
        """The last with this value. Its code may differ, since readers take several codes for one thing."""
        code, value = self._plain(subfield)
        wanted = _significant(value)
        same = [part for part in reversed(self.parts) if _significant(self._layout.unescape(part.value)) == wanted]
        return next((part for part in same if part.code == code), same[0] if same else None)

    def rewrite(self, old: Subfields, new: Subfields) -> bool:
        """Makes the changes that lead from one to the other. False if a subfield to be changed is not there."""
        for one, other in differences(old, new):
            part = self.find(one) if one else None
            if one and not part:
                return False
            if one and part and other:
                (code, value), (new_code, new_value) = self._plain(one), self._plain(other)
                part.value = self._respelt(part.value, value, new_value)
                if code != new_code and part.code == code:
                    part.start, part.code = self._made(other).start, new_code
            elif part:
                self.remove(part)
            elif other:
                before = filter(None, map(self.find, new[: new.index(other)]))
                self._insert(max(map(self.parts.index, before), default=-1) + 1, self._made(other))
        return True

    def write_name_anew(self, subfields: Subfields) -> None:
        wanted = [each for each in subfields if each[0] in NAME_CODES]
        for part in [part for part in self.parts if part.code in NAME_CODES]:
            said = clean(self._layout.unescape(part.value))
            same = next((each for each in wanted if each == (part.code, said)), None)
            like = same or next((each for each in wanted if each[0] == part.code.replace("I", "l")), None)
            if not like:
                self.remove(part)
                continue
            wanted.remove(like)
            if not same:
                part.start, part.code, part.value = self._made(like).start, like[0], self._written(like[1])
        order = [code for code, _ in subfields if code in "nblc" and code]
        places = [at for at, part in enumerate(self.parts) if part.code in order]
        in_order = sorted((self.parts[at] for at in places), key=lambda part: order.index(part.code))
        for at, part in zip(places, in_order, strict=True):
            self.parts[at] = replace(part, joint=self.parts[at].joint)

    def fill(self, subfields: Subfields) -> None:
        """Puts other subfields in the place of all, with the same marks and blanks."""
        joint = self.parts[0].joint
        self.parts = [self._made(each) for each in subfields]
        self.parts[0].joint, self._rest = joint, self._rest if self.parts[0].end else ""

    def remove(self, part: SubfieldSpan) -> None:
        at = self.parts.index(part)
        del self.parts[at]
        if self.parts and not at:
            self.parts[0].joint = part.joint

    def _insert(self, at: int, part: SubfieldSpan) -> None:
        if self.parts and not at:
            part.joint, self.parts[0].joint = self.parts[0].joint, part.joint
        self.parts.insert(at, part)

    def _made(self, subfield: tuple[str, str]) -> SubfieldSpan:
        """With the marks of the others, and with blanks round its code if all of them have those."""
        code, value = subfield
        start, end, joint = f"${code}" if code else "", "", self._layout.joints[1]
        if code and (marked := [match for match in self._found if match["code"]]):
            model, text = marked[-1], marked[-1].string
            gap = min((text[each.end("code") : each.start("value")] for each in marked), key=len)
            end = text[model.end("value") : model.end()]
            start = text[model.end("joint") : model.start("code")] + code + (gap if end else " " * bool(gap))
            if end:  # an element or a string, which may have a line of its own
                joint = model["joint"] if model["joint"].strip() == joint else joint + model["joint"]
            else:
                joints = [each["joint"] for each in marked if each is not self._found[0]]
                joint = " " * (all(each[:1].isspace() for each in joints) if joints else bool(gap))
        return self._part(SubfieldSpan(joint, start, code, self._written(value), end))

    def _written(self, text: str) -> str:
        return self._layout.escape(normalize(self._form, text))

    def _respelt(self, written: str, old: str, new: str) -> str:
        """`written` spells `old`. What `new` shares with that at its start and end keeps its spelling."""
        head = _shared_start(old, new).rstrip()
        tail = _shared_start(old[len(head) :][::-1], new[len(head) :][::-1])[::-1].lstrip()
        middle = new[len(head) : len(new) - len(tail)]
        letters = re.findall("|".join(filter(None, (self._layout.escaped, "(?s:.)"))), written)
        kept_head, kept_tail = self._spelling(head, letters), self._spelling(tail, letters[::-1])[::-1]
        return "".join([*kept_head, self._written(middle), *kept_tail])

    def _spelling(self, text: str, letters: list[str]) -> list[str]:
        """As many of the letters as spell the text."""
        left, count = len(_significant(text)), 0
        while left > 0:
            left -= len(_significant(self._layout.unescape(letters[count])))
            count += 1
        return letters[:count]
