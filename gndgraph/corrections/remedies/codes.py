"""These remedies correct codes that are misspelt, and codes about which their field leaves no choice."""

import re
from collections.abc import Callable
from functools import cache

from gndgraph.corrections.remedies.common import ENTITY_CODES, additions, doubt_if, match, matching, states
from gndgraph.corrections.remedies.registry import DOUBT, Edits, preferred, relations, remedy, variants
from gndgraph.formats.records.edits import Codes, change
from gndgraph.formats.records.families import has_family_type, is_family
from gndgraph.formats.records.fields import CODE_LISTS
from gndgraph.formats.records.model import Date, Name, Record, Relation
from gndgraph.formats.vocabularies import words

# What scanners and other keyboards make of the letters of a code.
_LOOKALIKES = str.maketrans("1I!|0аеорсухб", "lllloaeorcuxb")
_GENDER_WORDS = {"m": "m|männlich|maennlich|mann|male", "f": "f|w|weiblich|frau|female"}
_CLASSES = "{Saint}|{Blessed}|Adel|Familie|Fiktive Gestalt|Biblische Person"
_FALSE_FRIENDS = ("uk", "sw", "nd", "eu")
"""These codes of ISO 639-1 are as likely to be typed for English, Swedish, Low German and Europe."""


@cache
def _known(kind: str) -> frozenset[str]:
    return frozenset(word.text for word in words(kind))


def _respells(
    field: str, *rules: str, is_proposal: bool = False
) -> Callable[[Callable[[str], str | None]], Callable[[str], str | None]]:
    """Register a function that returns the right spelling of one code. Several codes may be typed as one."""

    def register(right: Callable[[str], str | None]) -> Callable[[str], str | None]:
        @remedy(lambda record: [getattr(record, CODE_LISTS[field])], *rules)
        def _all_codes(codes: tuple[str, ...], _record: Record) -> Edits:
            have = list(codes)
            for code in reversed(codes):
                meant = [right(code)] if right(code) else [right(each) for each in re.split("[,;/ ]+", code) if each]
                if meant and all(meant) and meant != [code]:
                    new = tuple(each for each in dict.fromkeys(meant) if each and each not in have)
                    have += new
                    yield change(Codes(field, (code,)), values=new)
                    yield from doubt_if(is_proposal)

        return right

    return register


@cache
def _countries() -> dict[str, str]:
    """Map the letters of each country code, with and without its continent, to the code."""
    codes = _known("CountryCode")
    return {code[3:].replace("-", ""): code for code in codes if code[2:3] == "-" and code[3:].isupper()} | {
        code.replace("-", ""): code for code in codes
    }


@_respells("043", "country-code-value")
def _country(code: str) -> str | None:
    """A wrong continent stays: XB-CH may be Switzerland or China."""
    if " " in code and not re.fullmatch(r"(?i)X\w ?-? ?\w\w", code):
        return None
    letters = re.sub(r"[-–_ .]", "", code.upper())
    return _countries().get(letters) if len(letters) < 3 or "-" in code or letters.startswith("X") else None


@_respells("043", "country-code-state", is_proposal=True)  # the state says less than its part
def _state(code: str) -> str | None:
    return code[:5] if code in _known("CountryCode") and code.count("-") > 1 and code != "XB-CN-54" else None


@_respells("377", "language-code")
def _language(code: str) -> str | None:
    import langcodes

    if (code := code.lower().rstrip(".")) in _known("LanguageCode"):
        return code
    if not re.fullmatch("[a-z]{2,3}", code) or code in _FALSE_FRIENDS or not langcodes.tag_is_valid(code):
        return None
    language = langcodes.Language.get(code)
    # Two letters may be a country's: se is Northern Sami, but Sweden is as likely to be meant.
    if len(code) == 2 and code.upper() in _countries() and language.maximize().territory != code.upper():
        return None
    try:
        right = language.to_alpha3(variant="B")
        return right if right in _known("LanguageCode") and code in (language.language, language.to_alpha3()) else None
    except LookupError:
        return None


@_respells("375", "gender-code")
def _gender(code: str) -> str | None:
    """A gender code that is a digit stays, since the guides disagree on which digit means a woman."""
    return next(
        (right for right, spellings in _GENDER_WORDS.items() if re.fullmatch(spellings, code.lower().rstrip("."))), None
    )


@_respells("008", "entity-code")
def _entity(code: str) -> str | None:
    return code.lower() if code.lower() in _known("EntityCode") else None


@_respells("011", "record-code")
@_respells("012", "record-code")
def _letter(code: str) -> str | None:
    return code.lower() if len(code) == 1 else None


@_respells("065", "subject-category")
def _category(code: str) -> str | None:
    found = re.fullmatch(r"([0-9]+)(?:[.,]([0-9]+))? ?([a-z]*)", code.lower())
    return found and f"{found[1]}{'.' * bool(found[2])}{found[2] or ''}{found[3]}"


@remedy(lambda record: [*record.variant_names, *record.other_names], "script-code")
def _script_and_language(name: Name, _record: Record) -> Edits:
    yield change(name, script=name.script.capitalize(), language=_language(name.language) or name.language)


def _coded_fields(record: Record) -> list[Name | Date | Relation]:
    return [*record.variant_names, *record.dates, *record.relations]


@remedy(_coded_fields, "variant-code", "relation-code-unknown")
def _code_in_small_letters(field: Name | Date | Relation, _record: Record) -> Edits:
    """A code that is only similar to a known code stays: datb may be datl or datw."""
    number = field.field if isinstance(field, Relation) else "548" if isinstance(field, Date) else "400"
    typed = field.code.strip(" .,;")
    spellings = {typed.lower(), typed.translate(_LOOKALIKES).lower()}
    if len(meant := spellings & _known(f"CodeOf{number}")) == 1:
        yield change(field, code=meant.pop())


@remedy(variants, "variant-code")
def _code_without_its_mark(name: Name, _record: Record) -> Edits:
    """Both `$navo` and `$vnavo` are slips for `$4navo`."""
    if not name.code and f"n{name.numbering}" in _known("CodeOf400"):
        yield change(name, code=f"n{name.numbering}", numbering="")
    elif not name.code and len(name.remarks) == 1 and name.remarks[0] in _known("CodeOf400"):
        yield change(name, code=name.remarks[0], remarks=())


@remedy(relations, "relation-code-missing", "class-code")
def _code_of_a_class(relation: Relation, _record: Record) -> Edits:
    is_class = match(f"{_CLASSES}|{{Pope@de}}|{{FictionalClass@de}}|{{God}}", relation.label)
    if relation.field == "550" and relation.code in ("", "berc", "beru") and is_class:
        yield change(relation, code="obin")
        yield from doubt_if(not relation.code)  # it may be the person's topic


@remedy(relations, "relation-code-missing", "kinship-code")
def _code_of_a_relative(relation: Relation, _record: Record) -> Edits:
    """A colleague (`bezb`) who is called Bruder or Schwester keeps the code, since an order may be meant."""
    role = "; ".join(relation.remarks)
    is_kin = match("{CloseRelative}", role) and not (relation.code == "bezb" and match("{ReligiousAddress}", role))
    if relation.field == "500" and relation.code in ("", "beza", "bezb", "rela") and is_kin:
        yield change(relation, code="bezf")
        yield from doubt_if(relation.code in ("beza", "bezb"))  # the remark may be what is wrong


@remedy(relations, "noble-title-code")
def _code_of_a_noble_title(relation: Relation, record: Record) -> Edits:
    """Without 550 Adel, a word such as Graf may name an office."""
    if relation.field == "550" and relation.code in ("berc", "beru", "obin") and match("{NobleTitle}", relation.label):
        yield change(relation, code="adel")
        yield from doubt_if(not states("Adel", record))


@remedy(relations, "family-member-code")
def _code_of_a_member(relation: Relation, record: Record) -> Edits:
    """A link with a remark keeps its code, since the remark may say that the person is only related."""
    to_family = bool(relation.name and (relation.to_family or has_family_type(relation.name)))
    if relation.code == "bezf" and not relation.remarks and is_family(record) != to_family:
        yield change(relation, code="mitg")
        yield DOUBT  # a relative of a family need not be its member


@remedy(preferred, "designation-code")
def _entity_of_the_name(name: Name, record: Record) -> Edits:
    meant = {ENTITY_CODES[part] for part in additions(name) if part in ENTITY_CODES}
    if matching("{FamilyType}(?: :.*)?", [name.addition]):
        meant.add("pif")
    if record.entity_codes == ("piz",) and len(meant) == 1:
        yield change(Codes("008", ("piz",)), values=tuple(meant))
        yield DOUBT
