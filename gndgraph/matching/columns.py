"""This module tells which column of a table holds the name, dates and so on, and reads the person of a row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce

from gndgraph.errors import UsageError, did_you_mean
from gndgraph.formats import vocabularies
from gndgraph.mapping.search_words import words
from gndgraph.matching.code_labels import gender_named
from gndgraph.matching.dates import Life, When, divided, is_lone, life_in, when
from gndgraph.matching.matcher import entity, sought_by
from gndgraph.matching.other_identifiers import SCHEMES, identifiers_in
from gndgraph.matching.scorer import Sought
from gndgraph.matching.spelling import plain_letters
from gndgraph.messages import Message, joined

_ROLES = ("name", "forename", "born", "died", "life", "active", "gender", "place", "occupation", "identifier")
_SEVERAL = ("forename", "born", "died", "active", "place", "occupation", "identifier")
_SCHEME = re.compile(rf"({'|'.join(SCHEMES)}|q(?=id))(?:q?id|identifier|nr|nummer|number|ur[il]|link|item)?")
_MOST_LISTED, _MOST_IDENTIFIERS = 20, 40
_TWO_YEARS = re.compile(r"(\d{4})\D+(\d{4})\D*")
_SIGNS = {"*": "born", "†": "died", "+": "died"}
_NOTHING = re.compile(r"[\W_]*|0|n/?a|nan|nat|null|none|<na>|unbekannt|unknown|k\. ?a\.|o\. ?j\.", re.IGNORECASE)


@cache
def _roles() -> dict[str, str]:
    return {plain_letters(each.text): each.means for each in vocabularies.words("HeadingOfFact")}


def role_of(caption: str) -> str | None:
    """Return what a column with this caption holds, such as `born`. Case, spaces and brackets are ignored."""
    plain = plain_letters(re.split(r"[(\[]", caption)[0])
    return _SIGNS.get(caption.strip()) or _roles().get(plain) or ("identifier" if _SCHEME.fullmatch(plain) else None)


def _scheme_of(caption: str) -> str:
    return next((each for each in SCHEMES if each in caption.lower()), "")


@dataclass(frozen=True)
class Columns:
    by_role: dict[str, list[str]]
    unused: Sequence[str] = ()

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
        prefers_surname = given.get("surname") or "forename" in roles or "name" not in roles
        if "surname" in roles and prefers_surname and not given.get("name"):
            roles["name"] = roles["surname"]
        if "name" not in roles and "identifier" not in roles and (first or len(header) == 1):
            roles = _by_content(header, first, taken) | roles
        if "name" not in roles and "forename" in roles and given.get("forename"):
            roles["name"] = roles.pop("forename")
        if "name" not in roles and ("identifier" not in roles or len(header) > len(roles["identifier"]) + 1):
            raise UsageError(Message("matching.name-column-unclear", columns=_listed(header)))
        roles.get("name", []).sort(key=lambda column: words(column) != ["name"])
        by_role = {role: roles[role][: None if role in _SEVERAL else 1] for role in _ROLES if role in roles}
        used = {column for columns in by_role.values() for column in columns}
        return cls(by_role, [column for column in header if column not in used])

    def description(self) -> Message:
        def both(first: str, second: str) -> str:
            return Message("matching.and", first=first, second=second)

        lists = {Message(f"matching.role-{role}"): reduce(both, map(repr, each)) for role, each in self.by_role.items()}
        used = Message("matching.columns", roles=tuple(joined(pair, " = ") for pair in lists.items()))
        return joined((used, self.unused and Message("matching.unused-columns", columns=_listed(self.unused))))

    @property
    def has_only_surnames(self) -> bool:
        return "forename" not in self.by_role and "surname" in map(role_of, self.by_role.get("name", ()))

    def cells(self, row: Mapping[str, str], role: str) -> list[str]:
        texts = (row.get(column, "") for column in self.by_role.get(role, ()))
        return [text for text in texts if not _NOTHING.fullmatch(text) or (role == "name" and text.istitle())]

    def name(self, row: Mapping[str, str]) -> str:
        name, forename = (" ".join(dict.fromkeys(self.cells(row, role))) for role in ("name", "forename"))
        is_whole = ("," in name and "surname" not in map(role_of, self.by_role.get("name", ()))) or (
            len(words(name)) > 1 and set(words(forename)) <= set(words(name))
        )
        surname, comma, addition = name.partition(",")
        return name if is_whole or not (name and forename) else f"{surname}, {forename}{comma}{addition}"

    def sought(self, row: Mapping[str, str]) -> tuple[Sought, list[str]]:
        """Return the person that a row asks for, and the cells whose date cannot be read."""
        dated = [(role, text) for role in ("born", "died", "life", "active") for text in self.cells(row, role)]
        lives = [_life(role, text) for role, text in dated]
        unread = [text for (_, text), life in zip(dated, lives, strict=True) if not any(life)]
        lone = [life for (role, _), life in zip(dated, lives, strict=True) if role == "life" and is_lone(life.active)]
        ends = zip(*(life for life in lives if not any(life is each for each in lone)), strict=True)
        sought = sought_by(self.name(row), Life(*(max(filter(None, x), key=_exactness, default=None) for x in ends)))
        sought.born_or_died = lone[0].active if lone else sought.born_or_died
        places = [*self.cells(row, "place"), *(place for _, text in dated for place in divided(text)[1])]
        sought.places, sought.occupations = (
            [entity(part.strip()) for text in texts for part in re.split(r"[;,|]| und | and ", text) if part.strip()]
            for texts in (places, self.cells(row, "occupation"))
        )
        sought.gender = next(filter(None, map(gender_named, self.cells(row, "gender"))), "")
        own, others = (
            [each for column in columns if row.get(column) for each in identifiers_in(row[column], _scheme_of(column))]
            for columns in (self.by_role.get("identifier", ()), self.unused)
        )
        sought.identifiers, sought.possible_identifiers = [*sought.identifiers, *own], others[:_MOST_IDENTIFIERS]
        return sought, unread


def _exactness(date: When) -> tuple[bool, int]:
    return bool(date.day), date.first - date.last


def _life(role: str, text: str) -> Life:
    if role == "active":
        return Life(active=when(text))
    span = life_in(text)
    if span.active and role == "life" and (ends := _TWO_YEARS.fullmatch(text)) and int(ends[2]) > int(ends[1]) + 15:
        return Life(when(ends[1]), when(ends[2]))
    is_span = span.born and span.died and span.died.first - span.born.last > 5
    is_marked = text.startswith(("*", "†", "gest"))
    return span if role == "life" or is_span or is_marked else Life(**{role: when(text)})


def _listed(columns: Sequence[str]) -> tuple[str, ...]:
    return (*map(repr, columns[:_MOST_LISTED]), *["..."] * (len(columns) > _MOST_LISTED))


def _column(header: Sequence[str], wanted: str) -> str:
    for column in (wanted, *(each for each in header if each.casefold() == wanted.strip().casefold())):
        if column in header:
            return column
    if wanted.isdecimal() and 1 <= int(wanted) <= len(header):
        return header[int(wanted) - 1]
    hint = did_you_mean(wanted, [each.lower() for each in header])
    hint = hint or Message("matching.table-has", columns=_listed(header))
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
