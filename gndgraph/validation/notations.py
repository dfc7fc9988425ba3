"""The names that Aleph and MARC 21 have for the fields and subfields which messages name as in PICA3."""

import re

# In Aleph and MARC 21 a prefix has no subfield of its own, and in MARC 21 neither has a personal name.
_NAMES = {
    "aleph": {
        "005": "097", "006": "024", "008": "093", "010": "682", "011": "098", "012": "096",
        "$l": "$c", "$c": "<<…>>", "$g": "$h",
    },
    "marc": {
        "005": "075 (gndgen)", "006": "024", "008": "075 (gndspec)", "010": "Leader/05", "011": "079 $q",
        "012": "079 $u", "039": "035 $z",
        "$l": "$c", "$c": "$a (<<…>>)", "$n": "$b", "$P": "$a (ind1 0/3)", "$v": "$9 v:", "$Z": "$9 Z:",
    },
}  # fmt: skip
_ONLY_IN_NAMES = ("$c", "$g", "$n")
_NAME_FIELDS = ("100", "400", "500", "700")
_FIELD_OR_SUBFIELD = re.compile(r"(?<![\w{-])0\d\d(?![\w-])|(?<![\w{])\$[A-Za-z](?![\w}])")


def is_marc_like(notation: str) -> bool:
    return notation in _NAMES


def in_notation(message: str, notation: str, field: str | None) -> str:
    """`field` is the one that the message is about, since `$c` is a prefix only in a name."""

    def name(match: re.Match[str]) -> str:
        is_meant = field in _NAME_FIELDS or match[0] not in _ONLY_IN_NAMES
        return _NAMES[notation].get(match[0], match[0]) if is_meant else match[0]

    return _FIELD_OR_SUBFIELD.sub(name, message) if notation in _NAMES else message
