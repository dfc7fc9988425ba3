"""This module reads what a user has decided in the columns `decision` and `note` of a list that gndgraph wrote.

A decision belongs to the content of its row, so the list may have been sorted, shortened and saved by a spreadsheet.
"""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from gndgraph.errors import InputError, excerpt
from gndgraph.formats.tables.headings import key_of
from gndgraph.formats.tables.reading import Row, TableFile, read_table
from gndgraph.formats.tables.spreadsheets import lookup_keys, may_have_become, whole_number
from gndgraph.identifiers import has_valid_check_digit, iri_of, number_of, parse_number
from gndgraph.messages import Message, located
from gndgraph.runtime.notices import Notice, Notify

DecisionFiles: TypeAlias = TableFile | Iterable[TableFile]
Cells = Mapping[str, str]

DECISION_KEYS = ("decision", "note")
_YES, _NO = ("yes", "ja", "x", "y", "j"), ("no", "nein", "n")
_ADDED_COLUMN = re.compile(r"(earlier_)*(gnd_\w+|candidate_\d+(_id)?|decision|note)")
_MOST_NAMED = 20


class ListKind(NamedTuple):
    """A kind of list says by which columns a file is known, and by which cells a row is known again."""

    columns: tuple[str, ...]
    identity: Callable[[Cells], Cells]
    has_candidates: bool = False
    """A list with candidates takes a GND number as a decision, and `yes` there means its first candidate."""
    further: tuple[str, ...] = ()
    """The user may fill in these columns too, and they are read from `Decision.cells`."""


def _record_in(cells: Cells, prefix: str = "") -> str:
    """A draft is known by its heading, because its IRI changes with every correction."""
    iri, number = cells.get(f"{prefix}iri", ""), parse_number(whole_number(cells.get(f"{prefix}id", "")))
    return iri if number_of(iri) else iri_of(number) if number and not iri else cells.get(f"{prefix}heading") or iri


def _finding(cells: Cells) -> Cells:
    return {"record": _record_in(cells)} | {key: cells[key] for key in ("rule", "field", "value") if key in cells}


def _pair(cells: Cells) -> Cells:
    records = (cells.get(f"{prefix}iri") or _record_in(cells, prefix) for prefix in ("", "other_"))
    return dict(zip(("one", "other"), sorted(records), strict=True))


def own_cells(cells: Cells, *added: str) -> Cells:
    """Return the user's own cells of a row: all but the candidates, the decision and the further `added` columns."""
    return {key: cell for key, cell in cells.items() if not _ADDED_COLUMN.fullmatch(key) and key not in added}


FINDINGS = ListKind(("rule", "value"), _finding)
DUPLICATES = ListKind(("other_id",), _pair)
MATCHES = ListKind(("gnd_status",), own_cells, has_candidates=True)


@dataclass(eq=False)
class Decision:
    """`answer` is None for a row that has only a note, or a word that is no decision."""

    answer: Literal["yes", "no"] | None
    number: str | None
    """In a list with candidates, a `yes` has the number of the record that the user has chosen."""
    written: str
    note: str
    cells: Cells
    """The cells are those of the decided row, by key, and show what the user saw."""
    file: str
    line: int
    is_used: bool = field(default=False, init=False)


def decision_cells(decision: Decision | None, first_candidate: str | None = None) -> dict[str, str | None]:
    """Return the columns that carry a decision on. A `yes` becomes a number if another candidate is first now."""
    if not decision:
        return dict.fromkeys(DECISION_KEYS)
    is_plain_yes = decision.written.casefold() in _YES and decision.number == first_candidate
    written = decision.number if decision.number and not is_plain_yes else decision.written
    return {"decision": written or None, "note": decision.note or None}


class Decisions:
    """These are the decisions of some files, of which a later one counts more. Each file is one of the given kinds.

    Raises InputError for a file that is no such list.
    """

    def __init__(self, files: DecisionFiles | None, *kinds: ListKind, notify: Notify) -> None:
        is_one = isinstance(files, str | os.PathLike) or hasattr(files, "read")
        given: Any = [files] if is_one else files or ()
        self._lists = [_DecidedList(file, kinds, notify) for file in given]
        self._notify = notify

    def __bool__(self) -> bool:
        return any(each.decisions for each in self._lists)

    def about(self, kind: ListKind, row: Mapping[str, object]) -> Decision | None:
        """Return the decision on a row, which has the keys of the list. An empty cell takes back no earlier answer."""
        lists = [each for each in self._lists if each.kind is kind and each.decisions]
        if not lists:
            return None
        texts = Row(0, list(row.values())).cells
        identity = kind.identity(dict(zip(map(key_of, row), texts, strict=True)))
        found = [decision for each in reversed(lists) if (decision := each.about(identity))]
        return next((each for each in found if each.answer), found[0] if found else None)

    def of_kind(self, kind: ListKind) -> Iterator[Decision]:
        """Yield every decision in the lists of one kind, the later files last."""
        return (decision for each in self._lists if each.kind is kind for decision in each.decisions)

    def report_unused(self, *kinds: ListKind) -> None:
        """Count and name the decisions that `about` has found for no row. Call it after the last row."""
        lists = (each for each in self._lists if each.kind in kinds or not kinds)
        unused = [(each.kind, one) for each in lists for one in each.decisions if one.answer and not one.is_used]
        for kind, decision in unused[:_MOST_NAMED]:
            row = " | ".join(number_of(cell) or cell for cell in kind.identity(decision.cells).values() if cell)
            text = Message("decisions.no-longer-applies", decision=decision.written, row=row[:200])
            self._notify(Notice(text, decision.file, decision.line))
        if rest := unused[_MOST_NAMED:]:
            places = tuple(f"{Path(each.file).name}:{each.line}" for _, each in rest)
            self._notify(Notice(Message("decisions.further-unused", places=places)))
        if unused:
            self._notify(Notice(Message("decisions.unused", count=len(unused)), kind="info"))


class _DecidedList:
    """A decided list has the rows of one file that have a decision or a note."""

    def __init__(self, file: TableFile, kinds: Iterable[ListKind], notify: Notify) -> None:
        table = read_table(file, lambda cell: key_of(cell) in DECISION_KEYS, notify=notify)
        keys = list(map(key_of, table.header))
        if "decision" not in keys:
            raise InputError(located(table.name, Message("decisions.no-column")))
        kind = next((each for each in kinds if set(each.columns) <= set(keys)), None)
        if not kind:
            needed = " / ".join(", ".join(each.columns) for each in kinds)
            raise InputError(located(table.name, Message("decisions.other-list", columns=needed)))
        self.kind, self._name, self._notify = kind, table.name, notify
        rows = ((row.line, dict(zip(keys, row.cells, strict=True))) for row in table.rows if row.cells != table.header)
        filled_in = (*DECISION_KEYS, *kind.further)
        self.decisions = [self._read(line, cells) for line, cells in rows if any(map(cells.get, filled_in))]
        self._indexes: dict[tuple[str, ...], dict[tuple[str, ...], list[tuple[Decision, Cells]]]] = {}

    def _read(self, line: int, cells: Cells) -> Decision:
        written, note = (cells.get(key, "").removeprefix("'") for key in DECISION_KEYS)
        decision, word = Decision(None, None, written, note, cells, self._name, line), written.casefold()
        fault = None
        if word in _NO:
            decision.answer = "no"
        elif word in _YES and not self.kind.has_candidates:
            decision.answer = "yes"
        elif word in _YES:
            decision.number = _first_candidate(cells)
            fault = Message("decisions.no-candidate")
        elif self.kind.has_candidates and (number := parse_number(whole_number(written))):
            decision.number = number if has_valid_check_digit(number) else None
            fault = Message("decisions.check-digit", number=number)
        elif word:
            id = "decisions.no-word-or-number" if self.kind.has_candidates else "decisions.no-word"
            fault = Message(id, text=excerpt(written))
        if decision.number:
            decision.answer = "yes"
        elif fault:
            self._notify(Notice(fault, self._name, line))
        return decision

    def about(self, identity: Cells) -> Decision | None:
        """Return this file's decision on a row. Only the columns that both have are compared."""
        keys = tuple(key for key in self.kind.identity(self.decisions[0].cells) if key in identity)
        if not keys:
            return None
        index = self._indexes.get(keys) or self._indexes.setdefault(keys, self._index(keys))
        fitting = {
            decision: saved
            for lookup_key in lookup_keys(identity[key] for key in keys)
            for decision, saved in index.get(lookup_key, ())
            if all(may_have_become(identity[key], saved[key]) for key in keys)
        }
        exact = [decision for decision, saved in fitting.items() if all(identity[key] == saved[key] for key in keys)]
        found = exact or list(fitting)
        answered = [each for each in found if each.answer]
        is_contradictory = len({(each.answer, each.number) for each in answered}) > 1
        if is_contradictory and not answered[0].is_used:
            lines = tuple(str(each.line) for each in answered)
            self._notify(Notice(Message("decisions.contradiction", lines=lines), self._name, answered[0].line))
        for each in found:
            each.is_used = True
        return None if is_contradictory else next(iter(answered or found), None)

    def _index(self, keys: tuple[str, ...]) -> dict[tuple[str, ...], list[tuple[Decision, Cells]]]:
        index = defaultdict(list)
        for decision in self.decisions:
            saved = self.kind.identity(decision.cells)
            for lookup_key in lookup_keys(saved[key] for key in keys):
                index[lookup_key].append((decision, saved))
        return index


def _first_candidate(cells: Cells) -> str | None:
    """Return the record that the decided row named first. Today's run may have other candidates."""
    texts = (cells.get(key, "") for key in ("gnd_candidates", "candidate_1_id", "gnd_id"))
    first = next((text.split()[0] for text in texts if text), "")
    number = parse_number(whole_number(first))
    return number if number and has_valid_check_digit(number) else first if "://" in first else None
