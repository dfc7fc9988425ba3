"""Messages name fields and subfields as in PICA3. This module renames them for Aleph and MARC 21."""

import re

from gndgraph.formats.records.fields import FIELDS, NAME_FIELDS, place_of


def _field_names(notation: str) -> dict[str, str]:
    """Return the name of each field whose tag is not its PICA3 number, such as `079 $q` for 011."""
    places = {number: place_of(number, notation) for number, row in FIELDS.items() if row.kind != "stamp"}
    return {
        number: f"{tag} ({source})" if source else tag if code == "a" else f"{tag} ${code}"
        for number, (tag, _, code, source) in places.items()
        if tag != number
    }


# In Aleph and MARC 21 a prefix has no subfield of its own, and in MARC 21 neither has a personal name.
_NAMES = {
    "aleph": _field_names("aleph") | {"$l": "$c", "$c": "<<…>>", "$g": "$h"},
    "marc": _field_names("marc")
    | {"$l": "$c", "$c": "$a (<<…>>)", "$n": "$b", "$P": "$a (ind1 0/3)", "$v": "$9 v:", "$Z": "$9 Z:"},
}
_ONLY_IN_NAMES = ("$c", "$g", "$n")
_FIELD_OR_SUBFIELD = re.compile(r"(?<![\w{-])0\d\d(?![\w-])|(?<![\w{])\$[A-Za-z](?![\w}])")


def is_marc_like(notation: str) -> bool:
    return notation in _NAMES


def in_notation(message: str, notation: str, field: str | None) -> str:
    """Return a message about `field` with the notation's tags and codes. `$c` is a prefix only in a name."""

    def name(match: re.Match[str]) -> str:
        is_meant = field in NAME_FIELDS or match[0] not in _ONLY_IN_NAMES
        return _NAMES[notation].get(match[0], match[0]) if is_meant else match[0]

    return _FIELD_OR_SUBFIELD.sub(name, message) if notation in _NAMES else message
