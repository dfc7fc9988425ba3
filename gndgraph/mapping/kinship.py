"""The AgRelOn property for a remark such as `Vater` or `2. Ehefrau`. The remark names the target's role."""

import re
from functools import lru_cache

_KIN = {
    "hasSpouse": "Ehefrau Ehemann Ehepartner Ehepartnerin Gatte Gattin Ehegatte Ehegattin Gemahl Gemahlin",
    "hasChild": "Sohn Tochter Kind",
    "hasParent": "Vater Mutter",
    "hasSibling": "Bruder Schwester Zwillingsbruder Zwillingsschwester",
    "hasGrandParent": "Großvater Großmutter",
    "hasGrandChild": "Enkel Enkelin Enkelsohn Enkeltochter",
    "hasAuntUncle": "Onkel Tante",
    "hasNieceNephew": "Neffe Nichte",
    "hasCousin": "Cousin Cousine Kusine Vetter Base",
    "hasHalfSibling": "Halbbruder Halbschwester",
    "hasStepSibling": "Stiefbruder Stiefschwester",
    "hasParentInlaw": "Schwiegervater Schwiegermutter",
    "hasChildInlaw": "Schwiegersohn Schwiegertochter",
    "hasSiblingInlaw": "Schwager Schwägerin",
    "hasStepParent": "Stiefvater Stiefmutter",
    "hasStepChild": "Stiefsohn Stieftochter",
    "hasAdoptiveParent": "Adoptivvater Adoptivmutter",
    "hasAdoptiveChild": "Adoptivsohn Adoptivtochter",
    "hasGodParent": "Pate Patin Taufpate Taufpatin Patenonkel Patentante",
    "hasGodChild": "Patenkind Patensohn Patentochter",
    "hasFianceeFiance": "Verlobte Verlobter",
    "hasAncestor": "Vorfahr Vorfahre Vorfahrin Vorfahren Urgroßvater Urgroßmutter Ururgroßvater Ururgroßmutter",
    "hasOffspring": "Nachfahre Nachfahrin Nachfahren Nachkomme Abkömmling Urenkel Urenkelin Ururenkel Ururenkelin",
}
_CONTACTS = {
    "hasTeacher": "Lehrer Lehrerin",
    "hasStudent": "Schüler Schülerin",
    "hasFriend": "Freund Freundin",
    "hasColleague": "Kollege Kollegin",
}

KIN_PROPERTIES = tuple(_KIN)
CONTACT_PROPERTIES = tuple(_CONTACTS)


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {word.casefold(): name for name, words in table.items() for word in words.split()}


_WORDS = {"bezf": _by_word(_KIN), "beza": _by_word(_CONTACTS), "bezb": _by_word(_CONTACTS)}

# What follows the word must not hand the role to someone else, as in `Ehemann ihrer Tante`, or put it in doubt.
_ROLE = re.compile(
    r"(?:\d+\. ?|(?:erste|zweite|dritte|vierte|fünfte|sechste|ältere|jüngere|älteste|jüngste|frühere)r? )?"
    r"(?P<word>\w+)"
    r"(?:\.?$| ?[,;:/]| ?\((?!\?)| (?:\d|seit |ab |bis |von \d|und |geb\.|in \S+ Ehe|aus \S+ Ehe|\w+licherseits))",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def agrelon_name(code: str, remark: str) -> str | None:
    match = _ROLE.match(remark)
    return _WORDS.get(code, {}).get(match["word"].casefold()) if match else None
