"""This module finds the row that a cell names, by its key or its name."""

from collections import defaultdict

from gndgraph.drafting.entries import Entry
from gndgraph.messages import Message

KINSHIP = {
    "father": ("Vater", "Vater", "Vater"),
    "mother": ("Mutter", "Mutter", "Mutter"),
    "spouse": ("Ehemann", "Ehefrau", "Ehepartner"),
    "children": ("Sohn", "Tochter", "Kind"),
    "siblings": ("Bruder", "Schwester", ""),
}
"""The remark of a 500 names the target's role: that of a man, of a woman, and of somebody whose gender is not given."""
MEMBERSHIP = ("family", "prominent_member")
IDENTITIES = ("real_name", "pseudonyms")


class Rows:
    def __init__(self, entries: list[Entry]) -> None:
        self._by_key: defaultdict[str, list[Entry]] = defaultdict(list)
        self._by_name: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self._by_key[entry.facts.one("key").casefold()].append(entry)
            self._by_name[entry.facts.name.casefold()].append(entry)

    def add_name(self, entry: Entry, name: str) -> None:
        if entry not in (namesakes := self._by_name[name.casefold()]):
            namesakes.append(entry)

    def _all(self, text: str, entry: Entry) -> list[Entry]:
        found = self._by_key.get(text.casefold()) or self._by_name.get(text.casefold(), [])
        return [each for each in found[:3] if each is not entry]

    def named(self, text: str, entry: Entry) -> Entry | None:
        """Return the one other row that a cell of this entry names."""
        found = self._all(text, entry)
        return found[0] if len(found) == 1 else None

    def fault(self, text: str, entry: Entry) -> str:
        """Return why a cell cannot be taken for a row or a plain name, or an empty string."""
        if len(found := self._all(text, entry)) > 1:
            return Message("drafting.several-rows", text=text, lines=tuple(str(each.line) for each in found))
        if not found and self._by_key.get(text.casefold()):
            return Message("drafting.own-row", text=text)
        looks_like_key = " " not in text and (text.islower() or any(map(str.isdigit, text)))
        return Message("drafting.no-such-key", text=text) if looks_like_key and not found else ""

    def pairs(self, entries: list[Entry], *columns: str) -> list[tuple[Entry, Entry]]:
        """Return each entry with each row that it names in these columns."""
        cells = ((entry, text) for entry in entries for column in columns for text in entry.facts.each(column))
        return [(entry, target) for entry, text in cells if (target := self.named(text, entry))]
