"""This module knows the columns of a table of facts, and reads the facts of a row."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from gndgraph.drafting.vocabulary import meaning, term
from gndgraph.formats.records.text import clean
from gndgraph.formats.vocabularies import words
from gndgraph.matching.columns import role_of
from gndgraph.matching.spelling import plain_letters
from gndgraph.messages import LANGUAGES, wording

COLUMNS = (
    "key", "name", "kind", "title", "unused_title", "territory", "born", "died", "active", "gender", "country",
    "language", "birth_place", "death_place", "place", "occupation", "affiliation", "variants", "earlier_name",
    "real_name", "pseudonyms", "basic_heading", "family", "father", "mother", "spouse", "children", "siblings",
    "prominent_member", "biography", "source", "chosen_form",
)  # fmt: skip
"""The empty workbook has these columns. A table may have others, such as `surname`, `forename` and `orcid`."""

_SEPARATOR = re.compile(r"\s*[;|\n]\s*")


def caption_of(column: str, language: str) -> str:
    return wording(f"drafting.column-{column}", language)


@cache
def _columns() -> dict[str, str]:
    captions = {word.text: word.means for word in words("ColumnHeading")}
    for column in COLUMNS:
        captions |= dict.fromkeys((column, *(caption_of(column, language) for language in LANGUAGES)), column)
    return {plain_letters(caption.replace("_", " ")): column for caption, column in captions.items()}


def column_of(caption: str) -> str | None:
    """Return which fact a column with this caption holds. Numbered columns, such as Beruf 2, hold the same."""
    bare = caption.partition("(")[0].replace("_", " ").rstrip("0123456789 ")
    role = _columns().get(plain_letters(bare)) or role_of(caption)
    return None if role == "identifier" else role  # a record needs to know which identifier it is


class Facts:
    """These are the cells of one row, by the fact that they hold."""

    def __init__(self, cells: Iterable[tuple[str, str]]) -> None:
        self._cells: dict[str, list[str]] = {}
        for column, cell in cells:
            if any(map(str.isalnum, cell)) and not (term(cell, "Unknown") and column != "key" and cell != "Null"):
                self._cells.setdefault(column, []).append(cell)

    @classmethod
    def of_row(cls, columns: Mapping[str, str], row: Mapping[str, str]) -> "Facts":
        return cls((column, row[caption]) for caption, column in columns.items())

    def one(self, column: str) -> str:
        """Return the first cell for a fact, or an empty string."""
        return clean(self._cells[column][0]) if column in self._cells else ""

    def whole(self, column: str) -> list[str]:
        """Return each cell for a fact undivided, as free text needs it."""
        return list(map(clean, self._cells.get(column, ())))

    def each(self, column: str, *, at_commas: bool = False) -> list[str]:
        """Return the values of a fact. Semicolons and line breaks divide them, and commas where no value has one."""
        parts = [part for cell in self._cells.get(column, ()) for part in _SEPARATOR.split(cell)]
        parts = [each for part in parts for each in part.split(",")] if at_commas else parts
        return list(dict.fromkeys(filter(None, map(clean, parts))))

    def add(self, column: str, text: str) -> None:
        """Add a fact that stood in another cell, such as the years after a name."""
        self._cells[column] = [*self._cells.get(column, ()), text]

    def copy(self) -> "Facts":
        return Facts((column, cell) for column, cells in self._cells.items() for cell in cells)

    @property
    def name(self) -> str:
        """Return the name as one text, also where its parts have columns of their own."""
        name, surname = self.one("name"), self.one("surname")
        forenames = self.whole("forename")  # a middle name is added, but not a Rufname that is among the others
        forename = " ".join(dict.fromkeys(word for cell in forenames for word in cell.split()))
        forename = forenames[0] if len(forenames) == 1 else forename
        if surname and (forename or not name):
            name = surname
        if forename and "," not in name and not (" " in name and set(forename.split()) <= set(name.split())):
            name = f"{name}, {forename}" if name else forename
        prefix = self.one("prefix")
        if prefix and not set(prefix.split()) <= set(name.replace(",", " ").split()):
            name = f"{name} {prefix}" if "," in name else re.sub(r"(\S+)$", lambda last: f"{prefix} {last[0]}", name)
        return " ".join(filter(None, (name, self.one("numbering"), self.one("byname")))) if name else ""

    @property
    def is_basic_heading(self) -> bool:
        return bool(term(self.one("basic_heading"), "Yes"))


def columns_of(header: Sequence[str]) -> dict[str, str]:
    """Return the fact that each known caption of a header stands for. Name comes before a caption such as Autor."""
    ordered = sorted(header, key=lambda caption: plain_letters(caption) != "name")
    return {caption: column for caption in ordered if (column := column_of(caption))}


def family_type(text: str) -> str:
    """Return the GND's term if the text is a type of family, and else an empty string."""
    word = term(text, "TypeOfFamily", "FamilyType")
    is_compound = " " not in text and text.endswith(tuple(each.text.lower() for each in words("FamilyTypeEnding")))
    return meaning(text, "TypeOfFamily") or (word.text if word else text * is_compound)
