"""This module forms the names that a row gives beside its own: variants, and the names of relatives."""

import re
import unicodedata
from dataclasses import replace

from gndgraph.drafting.columns import Facts
from gndgraph.drafting.personal_names import divided, starts_byname
from gndgraph.drafting.persons import Person, with_addition
from gndgraph.drafting.preferred_names import preferred_name
from gndgraph.drafting.reasoning import Reasoning
from gndgraph.drafting.titles import NUMERAL, of_groups
from gndgraph.drafting.vocabulary import is_forename, meaning, term
from gndgraph.drafting.written_names import read_name
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

_DESIGNATIONS = ("saint", "scripture", "god", "spirit", "fictional")


def name_in(text: str, language: str, *, is_personal: bool = False) -> Name:
    """Form a name that stands alone in a cell. Its likeliest reading is taken, and its titles stay as they are."""
    reasoning, written = Reasoning(), read_name(text, is_personal=False)
    if not written.words:
        return Name(personal_name=text)
    words, parts = written.words, [part.strip() for part in text.split(",") if part.strip()]
    is_numbered = any(map(NUMERAL.fullmatch, words[1:]))
    has_office = bool(of_groups(written.titles, "royal", "pope", "cleric")) and len(parts) > 1
    is_inverted = written.after_commas and not starts_byname(written.after_commas[0].split()[0])
    if has_office or (is_personal and (is_numbered or not is_inverted)):
        written = read_name(parts[0], is_personal=True)
        name = divided(written, reasoning, is_sovereign=False)
        titles = (" ".join(filter(None, (each.text, each.prefix, each.proper_name))) for each in written.titles)
        return name.with_additions(name.byname, *titles, *(part for part in parts[1:] if not part[:1].isdigit()))
    person = Person(written, set(), written.titles, [], reasoning, language)
    return with_addition(preferred_name(person), *(each.text for each in of_groups(person.titles, *_DESIGNATIONS)))


def variants_of(facts: Facts, person: Person, preferred: Name) -> list[Name]:
    """Return the variant names of a row's cells, with the codes that their columns, remarks or spelling call for."""
    texts = [(text, "") for text in facts.each("variants")] + [(text, "nafr") for text in facts.each("earlier_name")]
    if person.written.other_name:
        texts.append((f"{person.written.other_name_mark} {person.written.other_name}", ""))
    return [_variant(text, code, person, preferred) for text, code in texts]


def _variant(text: str, code: str, person: Person, preferred: Name) -> Name:
    remarks: tuple[str, ...] = ()
    if marked := re.fullmatch(r"(.+?) ?\(([^()]+)\)", text):
        text, remark = marked.groups()
        code = code or _code_in(remark)
        remarks = () if term(remark, "CodeOf400") else (remark,)
    mark, _, rest = text.partition(" ")
    if rest and term(mark, "OtherNameMark"):
        text, code = rest, code or meaning(mark, "MarkOfVariant")
    is_surname = "," not in text and not is_forename(text.split()[0]) and len(re.findall(r"\b[^\W\da-z]", text)) == 1
    if code in ("nafr", "nasp") and preferred.forename and is_surname:
        text = f"{text}, {preferred.forename}"
    is_old = (
        "ruler" in person.kinds or person.is_medieval or (person.last_year is None and "pseudonym" not in person.kinds)
    )
    is_personal = bool(preferred.personal_name) and is_old and not code and not person.has("pope")
    name = name_in(text, person.language, is_personal=is_personal)
    if not code and _spells_out(name, preferred):
        person.reasoning.follow(Message("drafting.why-fuller-name"))
        code = "navo"
    script = script_of(name.label)
    return replace(name, code=code, remarks=remarks, script=script)


def _code_in(remark: str) -> str:
    if word := term(remark, "CodeOf400"):
        return word.text
    if term(remark, "EarlierName"):
        return "nafr"
    return "nasp" if term(remark, "LaterName") else meaning(remark, "MarkOfVariant")


def _spells_out(variant: Name, preferred: Name) -> bool:
    """Return whether the variant is the preferred name with all its initials spelt out."""
    short, full = (re.findall(r"[^\s.-]+\.?", name.forename) for name in (preferred, variant))
    if variant.surname != preferred.surname or len(short) != len(full) or short == full or "." in variant.forename:
        return False
    return all(
        one == other or (one.endswith(".") and other.startswith(one[:-1]))
        for one, other in zip(short, full, strict=True)
    )


def script_of(text: str) -> str:
    """Return the code of ISO 15924 if the text has no Latin letter, and else an empty string."""
    if text.isascii():
        return ""
    scripts = [unicodedata.name(letter, "?").split()[0] for letter in text if letter.isalpha()]
    return "" if "LATIN" in scripts else next(filter(None, (meaning(each, "ScriptName") for each in scripts)), "")
