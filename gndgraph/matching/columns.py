"""This module tells which column of a table holds the name, dates and so on, and reads the person of a row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce

from gndgraph.errors import UsageError, did_you_mean
from gndgraph.formats import vocabularies
from gndgraph.mapping.search_words import words
from gndgraph.matching.dates import Life, life_in, when
from gndgraph.matching.matcher import entity, sought_by
from gndgraph.matching.scorer import Sought
from gndgraph.matching.spelling import plain_letters
from gndgraph.messages import Message, joined

_ROLES = ("name", "forename", "born", "died", "life", "place", "occupation")
_SIGNS = {"*": "born", "†": "died", "+": "died"}
_NOTHING = re.compile(r"[\W_]*|0|n/?a|nan|nat|null|none|<na>|unbekannt|unknown|k\. ?a\.|o\. ?j\.", re.IGNORECASE)


@cache
def _roles() -> dict[str, str]:
    return {plain_letters(each.text): each.means for each in vocabularies.words("HeadingOfFact")}


def role_of(caption: str) -> str | None:
    """Return what a column with this caption holds, such as `born`. Case, spaces and brackets are ignored."""
    return _SIGNS.get(caption.strip()) or _roles().get(plain_letters(caption.partition("(")[0]))


@dataclass(frozen=True)
class Columns:
    by_role: dict[str, list[str]]

    @classmethod
    def chosen(
        cls, header: Sequence[str], given: Mapping[str, str | None], first: Sequence[Sequence[str]]
    ) -> "Columns":
        """Choose the columns by the captions or numbers `given`, the header, or a headerless table's `first` rows."""
        roles = {role: [_column(header, each)] for role, each in given.items() if each}
        taken = {column for columns in roles.values() for column in columns}
        for column in header:
            if (role := role_of(column)) and column not in taken and not given.get(role):
                roles.setdefault(role, []).append(column)
        if "surname" in roles and not given.get("name") and ("forename" in roles or "name" not in roles):
            roles["name"] = roles["surname"]
        roles.pop("surname", None)
        if "name" not in roles and (first or len(header) == 1):
            roles = _by_content(header, first, taken) | roles
        if "name" not in roles:
            raise UsageError(Message("matching.name-column-unclear", columns=tuple(map(repr, header))))
        several = ("born", "died", "place", "occupation")
        roles["name"].sort(key=lambda column: words(column) != ["name"])
        return cls({role: roles[role][: None if role in several else 1] for role in _ROLES if role in roles})

    def description(self) -> Message:
        def both(first: str, second: str) -> str:
            return Message("matching.and", first=first, second=second)

        roles = (joined((role, reduce(both, map(repr, columns))), " = ") for role, columns in self.by_role.items())
        return Message("matching.columns", roles=tuple(roles))

    def cells(self, row: Mapping[str, str], role: str) -> list[str]:
        texts = (row.get(column, "") for column in self.by_role.get(role, ()))
        return [text for text in texts if not _NOTHING.fullmatch(text) or (role == "name" and text.istitle())]

    def name(self, row: Mapping[str, str]) -> str:
        name, forename = ("".join(self.cells(row, role)) for role in ("name", "forename"))
        is_whole = "," in name or (len(words(name)) > 1 and set(words(forename)) <= set(words(name)))
        return name if is_whole or not (name and forename) else f"{name}, {forename}"

    def sought(self, row: Mapping[str, str]) -> tuple[Sought, list[str]]:
        """Return the person that a row asks for, and the cells whose date cannot be read."""
        lives, unread = [], []
        for role in ("born", "died", "life"):
            for text in self.cells(row, role):
                date, span = when(text), life_in(text)
                is_span = role == "life" or (span.born and span.died and span.died.first - span.born.last > 5)
                lives.append(span if is_span else Life(born=date) if role == "born" else Life(died=date))
                unread += [text] * (not any(lives[-1]))
        best = (max(filter(None, dates), key=lambda x: x.day, default=None) for dates in zip(*lives, strict=True))
        sought = sought_by(self.name(row), Life(*best))
        sought.places, sought.occupations = (
            [entity(part.strip()) for text in self.cells(row, role) for part in re.split(r"[;,|]| und | and ", text)]
            for role in ("place", "occupation")
        )
        return sought, unread


def _column(header: Sequence[str], wanted: str) -> str:
    for column in (wanted, *(each for each in header if each.casefold() == wanted.strip().casefold())):
        if column in header:
            return column
    if wanted.isdecimal() and 1 <= int(wanted) <= len(header):
        return header[int(wanted) - 1]
    hint = did_you_mean(wanted, [each.lower() for each in header])
    hint = hint or Message("matching.table-has", columns=tuple(map(repr, header)))
    raise UsageError(Message("matching.no-such-column", column=wanted, hint=hint))


def _by_content(header: Sequence[str], rows: Sequence[Sequence[str]], taken: set[str]) -> dict[str, list[str]]:
    """Guess the columns from their cells: the first with words has names, and later dates are birth and death."""
    roles: dict[str, list[str]] = {}
    for position, column in enumerate(header):
        cells = [row[position] for row in rows if row[position]]
        if column in taken:
            continue
        if "name" not in roles:
            if len(header) == 1 or 2 * sum(bool(re.search(r"[^\W\d]{2}", cell)) for cell in cells) > len(cells):
                roles["name"] = [column]
        elif cells and all(re.search(r"\d{3}", cell) and when(cell) for cell in cells) and "died" not in roles:
            roles["died" if "born" in roles else "born"] = [column]
    return roles
