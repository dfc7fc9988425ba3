"""These remedies move the parts of a name into their right subfields."""

import re
from dataclasses import replace

from gndgraph.corrections.remedies.common import (
    add_as_variant,
    additions,
    doubt_if,
    match,
    matching,
    with_additions,
    without,
)
from gndgraph.corrections.remedies.registry import DOUBT, Edits, names, preferred, remedy, variants
from gndgraph.formats.records.edits import add, change, remove
from gndgraph.formats.records.families import is_family
from gndgraph.formats.records.marc import read_span
from gndgraph.formats.records.model import Name, Record

_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_TENS = ("", "X", "XX", "XXX", "XL", "L", "LX", "LXX")
_GERMAN_COUNTRIES = ("XA-DE", "XA-AT", "XA-CH", "XA-LI", "XA-DD", "XA-DX", "XA-AA")
_YEARS_LAST = re.compile(r"(.*?)(?:^|, | ?[(<]| )([0-9]{3,4}) ?[-–] ?([0-9]{3,4})?[)>]?")
_SHORTEST_LIFE = 20


def _ordinal(text: str) -> str:
    """Return a number as a Roman ordinal, or else an empty string. A small l or a lone L may be a misread I."""
    text = text.rstrip(". ,")
    if re.fullmatch("[1-7]?[0-9]", text) and text != "0":
        return f"{_TENS[int(text) // 10]}{_UNITS[int(text) % 10]}."
    return f"{text.upper()}." if re.fullmatch("[IVXivx]+|[IVXL]{2,}", text) else ""


@remedy(names, "numbering-form")
def _roman_numeral(name: Name, _record: Record) -> Edits:
    if name.numbering:
        yield change(name, numbering=_ordinal(name.numbering) or name.numbering)
    elif name.forename and re.fullmatch("I[IVX]+|V[I]+", name.addition):
        yield change(name, addition=f"{name.addition}.")


@remedy(names, "numbering-position")
def _numbering_to_its_subfield(name: Name, _record: Record) -> Edits:
    rest, _, last = name.personal_name.rpartition(" ")
    # Without a title, a single letter may be an initial, and letters without a stop a syllable.
    is_sure = last == last.upper() and (name.addition or (len(last) > 2 and last.endswith(".")))
    if rest and is_sure and (ordinal := _ordinal(last)) and name.numbering in ("", ordinal):
        yield change(name, personal_name=rest.rstrip(","), numbering=ordinal)
    elif name.personal_name and not name.numbering and (found := match(r"([IVX]+[.])(?:,? (.+))?", name.addition)):
        yield change(name, numbering=found[1], addition=found[2] or "")


@remedy(names, "kinship-term-position")
def _generation_to_addition(name: Name, record: Record) -> Edits:
    if name.addition or not name.forename or "pik" in record.entity_codes:
        return
    last = r"(.*[^ ,]),? ({Generation}|{ElderOrYounger/masculine}|{ElderOrYounger/feminine}|(?:II|III|IV|VII?I?)[.]?)"
    if name.numbering:
        if not name.prefix:  # with a prefix it may be a ruler's name in the wrong form
            yield change(name, numbering="", addition=name.numbering)
    elif found := match(last, name.forename):
        if not (name.prefix and found[2][0] in "IV"):
            yield change(name, forename=found[1], addition=found[2])
    elif found := match(r"({Generation}), (.*)", name.forename):
        yield change(name, forename=found[3], addition=found[1])
    elif name in record.preferred_names and (found := match(r"(.*[^ ,]) ([JjSs]r[.]?|jun[.]|sen[.])", name.surname)):
        yield change(name, surname=found[1], addition=found[2])


@remedy(preferred, "prefix-position", "prefix-form")
def _prefix_to_its_place(name: Name, record: Record) -> Edits:
    if not name.forename:
        return
    is_german = any(code.startswith(_GERMAN_COUNTRIES) for code in record.countries) or "ger" in record.languages
    if name.prefix:
        # Whoever has entered the other order as a variant has chosen this one.
        has_chosen = any(each.surname.lower() == f"{name.prefix} {name.surname}".lower() for each in variants(record))
        if is_german and match("{Contraction}", name.prefix) and not has_chosen:
            yield change(name, surname=f"{name.prefix.capitalize()} {name.surname}", prefix="")
            yield DOUBT  # it depends on the language of the name
        elif match("{TrailingPrefix}", name.prefix.lower()):
            yield change(name, prefix=name.prefix.lower())
    elif found := match(r"([^,]*?) {TrailingPrefix}", name.forename):
        yield change(name, forename=found[1], prefix=found[2])
    elif found := match(r"{TrailingPrefix@de} ([A-ZÄÖÜ].*)", name.surname[:1].lower() + name.surname[1:]):
        yield change(name, surname=found[2], prefix=found[1])
        is_only_german = is_german and all(code.startswith(_GERMAN_COUNTRIES) for code in record.countries)
        yield from doubt_if(name.surname[0].isupper() and not is_only_german)  # an American Von leads
    elif match("{TrailingPrefix}", name.addition):
        yield change(name, addition="", prefix=name.addition)


@remedy(preferred, "epithet-position", "prefix-form")
def _epithet_to_addition(name: Name, _record: Record) -> Edits:
    if not name.personal_name or name.addition:
        return
    if match("(?:von|vom|aus) (?:de[mnr] )?[A-ZÄÖÜ].*", name.prefix):
        yield change(name, prefix="", addition=name.prefix)
    elif not name.prefix and (found := match(r"(\w+),? ((?:von|der|die) (?:de[mr] )?[A-ZÄÖÜ]\w+)", name.personal_name)):
        yield change(name, personal_name=found[1], addition=found[2])


@remedy(preferred, "prefix-form")
def _addition_out_of_the_prefix(name: Name, _record: Record) -> Edits:
    """`$c` is the addition in MARC 21 and Aleph, but the prefix in PICA."""
    pattern = "{Generation}|{ElderOrYounger}|{Designation@de}|(?:[^,]+, )?{Title@de}"
    if not name.addition and match(pattern, name.prefix):
        yield change(name, prefix="", addition=name.prefix)


@remedy(preferred, "name-punctuation")
def _blanks_round_punctuation(name: Name, record: Record) -> Edits:
    if is_family(record):
        yield change(name, addition=" : ".join(part.strip() for part in name.addition.split(":")))
    elif not name.forename and (found := re.fullmatch(r"([^,]*[^, ]) ?,([^, ][^,]*)", name.surname)):
        yield change(name, surname=found[1], forename=found[2])


@remedy(names, "name-capitals")
def _capitals_only_at_the_start(name: Name, _record: Record) -> Edits:
    """Capitals do not show whether MCDONALD is McDonald, or GROSS is Groß."""
    parts = {part: getattr(name, part) for part in ("surname", "forename", "personal_name")}
    if wrong := {part: text for part, text in parts.items() if len(text) > 2 and (text.isupper() or text.islower())}:
        yield change(name, **{part: re.sub(r"[^\W\d]+", _capitalized, text) for part, text in wrong.items()})
        yield DOUBT


def _capitalized(word: re.Match[str]) -> str:
    if re.fullmatch("[IVX]+", word[0]):
        return word[0]
    return (
        word[0].lower() if word.start() and match("{TrailingPrefix}|und|der", word[0].lower()) else word[0].capitalize()
    )


@remedy(names, "name-marks")
def _prefix_out_of_its_marks(name: Name, _record: Record) -> Edits:
    attribute = "forename" if name.forename else "personal_name"
    if found := re.fullmatch(r"([^<>]*[^<> ]) ?<<([^<>]+)>>", getattr(name, attribute)):
        yield from [change(name, **{attribute: found[1]}, prefix=found[2].strip())] * (not name.prefix)
    elif found := re.fullmatch(r"<<([^<>]+)>>", name.prefix):
        yield change(name, prefix=found[1].strip())


@remedy(preferred, "forename-ellipsis")
def _surname_alone(name: Name, _record: Record) -> Edits:
    if name.surname and name.forename and not name.forename.strip(". …") and not name.personal_name:
        yield change(name, personal_name=name.surname, surname="", forename="")


@remedy(preferred, "surname-only-variant")
def _variant_in_direct_order(name: Name, _record: Record) -> Edits:
    surname, _, address = name.label.partition(", ")
    if match("{Address}", address):
        yield add("400", Name(personal_name=f"{address} {surname}", dates=name.dates))


@remedy(names, "dates-in-name")
def _years_out_of_the_name(name: Name, record: Record) -> Edits:
    """Years after a title may be those of a reign or an office, so they go only if 548 has them as the life years."""
    attribute = "addition" if name.addition else "forename" if name.forename else "personal_name"
    found = _YEARS_LAST.fullmatch(getattr(name, attribute))
    if not found or not (found[1] or attribute == "addition"):
        return
    rest, start, end = found.groups("")
    is_modern = name.forename and not (name.addition and rest) and name in record.preferred_names
    if is_modern and not record.dates and (not end or int(end) - int(start) >= _SHORTEST_LIFE):
        yield add("548", replace(read_span(f"{start}-{end}"), code="datl"))
    elif record.life_years != f"{start}-{end}":
        return
    yield change(name, **{attribute: rest})


@remedy(variants, "variant-same")
def _no_variant_like_the_name(name: Name, record: Record) -> Edits:
    if any(replace(each, line=name.line) == name for each in record.preferred_names):
        yield remove(name)


@remedy(variants, "fuller-name-code")
def _code_of_the_fuller_name(name: Name, record: Record) -> Edits:
    for own in preferred(record):
        initials, full = re.findall(r"\w+", own.forename), re.findall(r"\w+\.?", name.forename)
        is_fuller = len(initials) == len(full) and all(map(str.startswith, full, initials))
        if is_fuller and name.surname == own.surname and not name.code:
            yield change(name, code="navo")
            yield DOUBT


@remedy(preferred, "transition-kinship-term")
def _kinship_term_to_variant(name: Name, record: Record) -> Edits:
    if matching(term := "{ElderOrYounger}|{Generation}", additions(name)):
        yield with_additions(name, without(term, name))
        yield from add_as_variant(name, record)
