"""This module makes users' text safe to show on a terminal."""

import re

CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: object) -> str:
    """Return the text without the control characters that a terminal would obey."""
    shown = "" if text is None else str(text)
    return CONTROL_CHARACTERS.sub(lambda match: " " if match[0].isspace() else "\ufffd", shown)
