"""This module finds where a record begins if only a page break, or nothing, stands between it and the last.

One repeated field is a mistake, for a rule to report. A record begins where several fields that it has only once come
again, in the same order. The tags are those of PICA3, PICA+, MARC 21 or Aleph.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice

from gndgraph.formats.records.fields import FIELDS, rows

NO_FIELD = "~"
"""This stands in place of the tag for a line that continues a field."""


def _pica_tags(*numbers: str) -> tuple[str, ...]:
    """Return the tags of these fields in both PICA3 and PICA+."""
    return (*numbers, *(FIELDS[number].pica.tag for number in numbers))


_HEADING, _LEADER, _CHANGE = "heading", "leader", "change"
_NUMBERS = frozenset(_pica_tags("006", "035", "797"))
_TYPES = frozenset((*_pica_tags("005"), FIELDS["005"].aleph.tag, _LEADER))
_OTHER_UNREPEATED = ("FMT", "003", FIELDS["008"].aleph.tag, *_pica_tags("001", "002", "008", "011", "043", "375"))
_ROLES = {
    **{tag: tag for tag in (*_NUMBERS, *_TYPES - {_LEADER}, *_OTHER_UNREPEATED)},
    **dict.fromkeys(_pica_tags("100", *(row.number for row in rows("heading"))), _HEADING),
    **dict.fromkeys(_pica_tags("010"), _CHANGE),
    "LDR": _LEADER,
}
_WHOLE = frozenset((_HEADING, _CHANGE))
_FARTHEST = 40
"""A decision looks at no more than this many fields with a role."""


def may_be_several(tags: Sequence[str]) -> bool:
    roles = [_ROLES[tag] for tag in tags if tag in _ROLES]
    return len(set(roles)) < len(roles)


def record_starts(tags: Sequence[str], breaks: Collection[int] = ()) -> list[int]:
    """Return the index of each record's first field. `breaks` has the indexes that start a page or a file."""
    if not (breaks or may_be_several(tags)):
        return [0]
    # The fields with a role from each index on, as a linked list that skips the others.
    following = [len(tags)] * (len(tags) + 1)
    for index in reversed(range(len(tags))):
        following[index] = index if tags[index] in _ROLES else following[index + 1]

    def roles_from(index: int) -> Iterator[str]:
        while (index := following[index]) < len(tags):
            yield _ROLES[tags[index]]
            index += 1

    starts, index, heading = [0], 0, None
    seen: dict[str, int] = {}
    while index < len(tags):
        role, start = _ROLES.get(tags[index]), None
        at_break = index in breaks and (role == _HEADING or _rank(tags[index]) < _body(tags[index]))
        if at_break and _are_two(seen, _up_to_heading(list(islice(roles_from(index), _FARTHEST)))):
            start = index
        elif role in seen:
            start = _start_at_repeat(tags, index, heading, seen, list(islice(roles_from(index), _FARTHEST)))
        if start is not None:
            starts.append(start)
            index, heading, seen = start, None, {}
            continue
        if role:
            seen.setdefault(role, index)
            heading = index if role == _HEADING else heading
        index += 1
    return starts


def _rank(tag: str) -> str:
    return {"FMT": "", "LDR": "000"}.get(tag, tag)


def _body(tag: str) -> str:
    """Return the lowest tag that cannot open a record, in the notation of the given tag."""
    return "028B" if len(tag) == 4 else "101"


def _up_to_heading(roles: list[str]) -> set[str]:
    return set(roles[: roles.index(_HEADING) + 1] if _HEADING in roles else roles)


def _are_two(seen: Mapping[str, int], ahead: set[str]) -> bool:
    return bool(ahead & seen.keys() & (_NUMBERS | _TYPES) or (ahead & _WHOLE and seen.keys() & _WHOLE))


def _start_at_repeat(
    tags: Sequence[str], index: int, heading: int | None, seen: Mapping[str, int], roles: list[str]
) -> int | None:
    """Return where the next record starts if the repeated field at `index` belongs to it, or else None."""
    ahead: list[str] = []
    ended_by = None
    for role in roles:
        if role not in ahead:
            ahead.append(role)
        elif role != ahead[-1]:
            ended_by = role
            break
    again = [role for role in ahead if role in seen]
    in_order = next((at for at in range(1, len(again)) if seen[again[at]] < seen[again[at - 1]]), len(again))
    shared = set(again[:in_order])
    start = _first_of_run(tags, index, heading)
    run = {_ROLES.get(tag, "") for tag in tags[start:index]}
    if roles[0] == _HEADING:
        has_own_number = _NUMBERS.intersection(again) and ended_by != _HEADING and _CHANGE not in ahead
        return index if len(shared) > 1 or has_own_number else start if run & (_NUMBERS | _TYPES) else None
    # A stub has no heading.
    are_whole = any(seen.get(role, start) < start for role in _WHOLE) and _WHOLE & {*run, *ahead}
    is_next = shared & _NUMBERS and (shared & _TYPES or (are_whole and _CHANGE in (*seen, *ahead)))
    return start if roles[0] == _LEADER or is_next or (len(shared) > 1 and _HEADING in shared) else None


def _first_of_run(tags: Sequence[str], index: int, heading: int | None) -> int:
    """The fields in ascending order before `index` open the same record, unless they precede the last heading."""
    earliest = index if heading is None else max(heading + 1, index - _FARTHEST)
    while index > earliest and _rank(tags[index - 1]) <= _rank(tags[index]):
        index -= 1
    return index
