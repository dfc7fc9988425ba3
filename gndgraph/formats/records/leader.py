"""This module reads the leader of MARC 21, which tools trim, shorten, and fill with other characters than blanks."""

import re

from gndgraph.errors import excerpt
from gndgraph.formats.records.model import DamagedRecordError
from gndgraph.messages import Message

_BLANKS = str.maketrans("^#-_\\*.·\xa0\t\r\n", " " * 12)
# The length comes first and has no letters, unless it is filled with them.
_LETTERS = re.compile(r"(?:[a-z]{5}|[^a-z]*+)([acdnopsx])([a-z])(?![a-z]{2}(?:[^2]|$))")


def status_and_type(leader: str, line: int) -> tuple[str, str]:
    """Return the positions 05 and 06 of a leader. Each is empty if the leader leaves it blank.

    Raises DamagedRecordError if they cannot be found for certain, since the status may say that the record is deleted.
    """
    if len(leader) == 24 and leader[6] == "z" and leader[5] in "acdnosx":
        return leader[5], "z"
    text = leader.translate(_BLANKS).lower()
    if match := _LETTERS.match(text):
        return match[1], match[2]
    if not text.strip(" 0") or (len(text) == 24 and re.match(r"[\d ]{5} [ a-z].{3}22", text)):
        return "", text[6:7].strip(" 0")
    raise DamagedRecordError(line, Message("fields.unreadable-leader", leader=excerpt(leader.strip())))
