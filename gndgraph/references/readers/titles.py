"""This module has a title record, in which a field can be replaced while all other bytes stay."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from gndgraph.formats.records.model import Subfields
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END, clean
from gndgraph.messages import Message
from gndgraph.references.model import CannotRepairError, Change, Mention, Occurrence, Part, Repair, with_changes
from gndgraph.references.readers import marc_fields, pica_fields
from gndgraph.references.readers.marc_fields import Edited
from gndgraph.references.readers.style import FileStyle, Style

Field = tuple[str, bytes, int, int]
"""A field has a tag, its bytes, its line, and an address in its record that the record's class understands."""


@dataclass(frozen=True, eq=False)
class Notation:
    """A notation says how the bytes of a field are divided and encoded."""

    subfield: re.Pattern[bytes]
    """The pattern has the groups `code` and `value`, and takes in the space before the subfield."""
    indicator: re.Pattern[bytes]
    """The pattern's group is the first indicator."""
    decode: Callable[[bytes], str]
    encode: Callable[[str], bytes]
    masked: Callable[[bytes], bytes] = bytes
    """The function hides comments, and keeps the length."""
    split: Callable[[bytes], Subfields] | None = None
    """The function gives the same subfields as the pattern, but faster."""
    link_code: str = "0"

    def subfields(self, field: bytes) -> Subfields:
        if self.split:
            return self.split(field)
        found = self.subfield.finditer(self.masked(field))
        return [(each["code"].decode("latin-1"), self.decode(each["value"])) for each in found]


@lru_cache(maxsize=1 << 14)
def _mentions(tag: str, field: bytes, notation: Notation) -> list[Mention]:
    """Return what a field says of a person. A tag has three characters in MARC 21, and four in PICA+."""
    return (marc_fields.mentions if len(tag) == 3 else pica_fields.mentions)(tag, notation.subfields(field))


class Title(Part):
    """A title is a record in a file. The address of a field is the field's offset in that record."""

    def __init__(
        self, raw: bytes, offset: int, number: str, fields: Iterable[Field], notation: Notation, style: FileStyle
    ) -> None:
        self.raw, self.offset, self._notation, self._style = raw, offset, notation, style
        self.replaced: dict[int, tuple[bytes, bytes]] = {}
        """The old and the new bytes of the repaired fields, by their address."""
        self.occurrences = [
            Occurrence(mention, line, tag, number or None, (address, field))
            for tag, field, line, address in fields
            for mention in _mentions(tag, field, notation)
        ]

    def repair(self, occurrence: Occurrence, repair: Repair) -> tuple[str, str]:
        tag, old_number, (address, original) = occurrence.field, occurrence.mention.number, occurrence.address
        if len(tag) > 3:
            raise CannotRepairError(Message("references.pica-expansion"))
        field, notation = self.replaced.get(address, (original, original))[1], self._notation
        subfields = notation.subfields(field)
        edited = marc_fields.with_number(subfields, old_number, repair.number, notation.link_code)
        if repair.heading:
            edited = marc_fields.with_heading(edited, repair.heading, Style(field, self.raw, self._style))
        new = self._written(field, subfields, edited, old_number, repair.number)
        if repair.heading and tag != "689" and (indicator := notation.indicator.search(new)):
            new = new[: indicator.start(1)] + repair.heading.indicator.encode() + new[indicator.end(1) :]
        replaced = self.replaced | {address: (original, new)}
        self.check_length(replaced)
        self.replaced = replaced
        return self._as_text(tag, field, subfields), self._as_text(tag, new, [each[1:] for each in edited])

    def check_length(self, replaced: dict[int, tuple[bytes, bytes]]) -> None:
        """Raises CannotRepairError if the format cannot hold the record with these fields."""

    def _written(self, field: bytes, subfields: Subfields, edited: list[Edited], old: str, new: str) -> bytes:
        """Return the field with the edited subfields. A new subfield copies the marks of the one before it."""
        found = list(self._notation.subfield.finditer(self._notation.masked(field)))
        ends = [found[0].start(), *(each.end() for each in found)]
        written, done = [field[: ends[0]]], 0
        for origin, code, value in edited:
            model = found[max(done - 1, 0) if origin is None else origin]
            raw = field[model.start("value") : model.end("value")]
            if origin is not None:  # comments between the subfields stay, also before one that is dropped
                written += [field[ends[at] : found[at].start()] for at in range(done, origin + 1)]
                done = origin + 1
            was = None if origin is None else subfields[origin][1]
            if was and old and value == was.replace(old, new) and old.encode() in raw:
                raw = raw.replace(old.encode(), new.encode())
            elif value != was:
                padding = raw[: len(raw) - len(raw.lstrip())], raw[len(raw.rstrip()) :]
                raw = padding[0] + self._notation.encode(value.strip()) + padding[1]
            before, between = (
                field[model.start() : model.start("code")],
                field[model.end("code") : model.start("value")],
            )
            written += [before, code.encode("latin-1"), between, raw, field[model.end("value") : model.end()]]
        written += [field[ends[at] : found[at].start()] for at in range(done, len(found))]
        return b"".join(written) + field[ends[-1] :]

    def _as_text(self, tag: str, field: bytes, subfields: Subfields) -> str:
        indicator = self._notation.indicator.search(field)
        first = (indicator[1].decode("latin-1").strip() if indicator else "") or "#"
        values = ((code, value.replace(NON_SORT_BEGIN, "<<").replace(NON_SORT_END, ">>")) for code, value in subfields)
        return f"{tag} {first} " + "".join([f"${code}{clean(value)}" for code, value in values])

    def rewritten(self) -> bytes:
        return with_changes(self.raw, (Change(at, at + len(old), new) for at, (old, new) in self.replaced.items()))
