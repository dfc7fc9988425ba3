"""This module finds the AgRelOn property for a remark such as `Vater` or `2. Ehefrau`, which is the target's role."""

import re
from functools import lru_cache

from gndgraph.formats.rdf.terms import local_name
from gndgraph.formats.vocabularies import with_word_lists, words

_KIN, _CONTACTS = (
    {word.text.casefold(): local_name(word.means) for word in words(kind) if word.means}
    for kind in ("Relative", "Contact")
)
_WORDS = {"bezf": _KIN, "beza": _CONTACTS, "bezb": _CONTACTS}

KIN_PROPERTIES = tuple(dict.fromkeys(_KIN.values()))
CONTACT_PROPERTIES = tuple(dict.fromkeys(_CONTACTS.values()))

# What follows the word must not hand the role to someone else, as in `Ehemann ihrer Tante`, or put it in doubt.
_ROLE = re.compile(
    with_word_lists(r"(?:\d+\. ?|{RoleAttribute} )?(?P<word>\w+)")
    + r"(?:\.?$| ?[,;:/]| ?\((?!\?)| (?:\d|seit |ab |bis |von \d|und |geb\.|in \S+ Ehe|aus \S+ Ehe|\w+licherseits))",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def agrelon_name(code: str, remark: str) -> str | None:
    match = _ROLE.match(remark)
    return _WORDS.get(code, {}).get(match["word"].casefold()) if match else None
