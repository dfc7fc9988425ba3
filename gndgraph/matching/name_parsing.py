"""This module parses a name into a row of words, each with its role in the name."""

import re
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from gndgraph.formats.records.text import clean
from gndgraph.formats.vocabularies import words
from gndgraph.matching.dates import Life, life_in
from gndgraph.matching.facts import Name
from gndgraph.matching.spelling import key_of, pieces

Role = Literal["surname", "forename", "number", "particle", "title", "addition"]

_TITLES = (
    "Rank", "Address", "Sovereign", "RulerTitle", "NobleTitle", "Pope", "PrinceOfTheChurch", "Cleric", "Saint",
    "Blessed", "ReligiousAddress", "FamilyType", "BesideName", "Elder", "Younger", "AddressOfWife",
)  # fmt: skip
_FORENAMES = ("GenderedForename", "Forename", "FormOfForename")
_NUMERAL = re.compile(r"(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3})\.?")
_BRACKETS = re.compile(r"[(\[<]([^()\[\]<>]*)[)\]>]")
_DATES = re.compile(
    r"(?:[*†+-] ?|\b(?:geb|gest|ca|fl|um)\.? ?)?(?:\d\d?\.\d\d?\.)?(?:\bv\d|\d{3}|\d\d?(?:XX|\. ?Jh|-))"
)
_SHORT_GENERATION = re.compile(r"\bd\. ?([ÄJ])\.")
_AFTER_NAME = re.compile(r"(?<=\S) [-–—|] (?=\D)|; ")
_MAIDEN_NAME = re.compile(r",? \(?\b(?:geb|verh|verw|gesch)\. ?|,? \(?\b(?:geborene|verheiratete|verwitwete|née) ")
_SHORTEST_COMPOUND = 3
_LONGEST, _MOST_WORDS = 300, 20


class Word(NamedTuple):
    written: str
    text: str
    key: str
    role: Role

    @property
    def is_core(self) -> bool:
        return self.role in ("surname", "forename")


class Parsed(NamedTuple):
    words: tuple[Word, ...]
    is_inverted: bool
    """A comma or a record says which words are the surname. If not, the last word is taken for it."""
    other_readings: tuple["Parsed", ...] = ()
    """A name can have further readings, such as with the maiden name for its surname."""


@cache
def vocabulary(*kinds: str) -> frozenset[str]:
    """Return the one-word terms of these kinds, in plain letters."""
    terms = (pieces(word.text) for kind in kinds for word in words(kind))
    return frozenset(term[0][1] for term in terms if len(term) == 1)


@cache
def genders(*kinds: str) -> dict[str, str]:
    """Return `male` or `female` for each one-word term of these kinds that has a gender, by its plain letters."""
    forms = {"masculine": "male", "feminine": "female"}
    terms = ((pieces(word.text), forms[word.form]) for kind in kinds for word in words(kind) if word.form in forms)
    return {term[0][1]: gender for term, gender in terms if len(term) == 1}


def is_known_forename(word: Word) -> bool:
    return word.text in vocabulary(*_FORENAMES)


@cache
def forename_keys() -> frozenset[str]:
    return frozenset(map(key_of, vocabulary(*_FORENAMES)))


@cache
def _letters_after_name(*, like_initials: bool) -> re.Pattern[str]:
    """Return a pattern for degrees and honours. Those that look like initials, as M.A. does, must follow a comma."""
    texts = [x.text for x in words("LettersAfterName") if bool(re.fullmatch(r"([A-Z]\.)+", x.text)) == like_initials]
    letters = "|".join(text.replace(".", r"\. ?").removesuffix(" ?") + "?" * text.endswith(".") for text in texts)
    return re.compile(rf"(?:, ?(?:{letters}))+ *(?=,|$)" if like_initials else rf"(?<=[ ,])(?:{letters})(?![^ ,])")


def _is_office(word: Word, before: list[Word]) -> bool:
    """Return whether a word at the start of a name is a title, although no list of titles has it."""
    if word.written.endswith(".") and word.written.islower():  # Dr. rer. pol., h. c., cand. phil.
        return bool(before) or len(word.text) > 2
    stems = (word.text.removesuffix(ending) for ending in vocabulary("OfficeEnding"))
    is_compound = len(word.text) > 6 and any(_SHORTEST_COMPOUND <= len(stem) < len(word.text) for stem in stems)
    is_occupation = len(word.text) > 8 and word.text in vocabulary("Occupation")  # a shorter one is often a surname
    return is_compound or is_occupation or word.text in vocabulary("Office")


def _after_titles(found: list[Word]) -> list[Word]:
    """Return the words with the offices at their start marked as titles, also in Reg.-Rat or Bau- und Hofrat."""
    end = 0
    for at, word in enumerate(found):
        if _is_office(word, found[:at]) or (word.role == "title" and word.text in vocabulary("Rank", "BesideName")):
            end = at + 1
        elif word.is_core and not word.written.endswith(".") and [x.text for x in found[at + 1 : at + 2]] != ["und"]:
            break
    return [x._replace(role="title") if x.is_core and at < end else x for at, x in enumerate(found)]


@cache
def _like_names() -> frozenset[str]:
    """Return the abbreviations that are names where they have no full stop, such as Phil and Jun."""
    kinds = ("BesideName", "Elder", "Younger", "Particle")
    short = (each.text.lower() for kind in kinds for each in words(kind) if each.text.endswith("."))
    return frozenset(text[:-1] for text in short if re.search("[aeiou]", text))


@cache
def _numerals() -> dict[str, str]:
    """Return the Roman numeral for each other way to write a ruler's number, such as `2.` and `zweite`."""
    return {each.text.lower(): each.means.lower() for each in words("RulersNumber")}


def _words(text: str, role: Role) -> list[Word]:
    found: list[Word] = []
    text = _SHORT_GENERATION.sub(lambda match: "Ältere" if match[1] == "Ä" else "Jüngere", text)
    for written, word in pieces(text)[:_MOST_WORDS]:
        its = role
        if (numeral := _numerals().get(written.lower())) and any(each.is_core for each in found):
            its, word = "number", numeral
        elif word.isdigit():
            continue
        elif (found or role == "addition") and _NUMERAL.fullmatch(written):
            its = "number"
        elif written.istitle() and (len(word) == 1 or (word in _like_names() and not written.endswith("."))):
            pass
        elif word in vocabulary("Particle"):
            is_forename = role == "forename" and not found and written.istitle()  # Ben, Al, Du
            its = role if is_forename else "particle"
        elif word in vocabulary(*_TITLES) and len(word) > 1:
            its = "title"
        word = "von" if written == "v." else word
        found.append(Word(written, word, key_of(word), its))
    if role == "surname" and found and not any(word.is_core for word in found):  # Graf, König and Le are surnames too
        found[-1] = found[-1]._replace(role=role)
    return found


@lru_cache(maxsize=1 << 14)
def parsed(name: Name) -> Parsed:
    """Return the words of a record's name. Regina or Kaiser is no title where the record has it as a name."""
    forenames = _words(name.forename, "forename")
    if forenames and _is_title_in_full(forenames[0]):
        forenames[0] = forenames[0]._replace(role="forename")
    surnames = [x._replace(role="surname") if _is_title_in_full(x) else x for x in _words(name.surname, "surname")]
    return Parsed((*forenames, *surnames, *_words(name.addition, "addition")), True)


def _is_title_in_full(word: Word) -> bool:
    is_suffix = word.text in vocabulary("Elder", "Younger", "FamilyType", "BesideName")
    return word.role == "title" and not (is_suffix or word.written.endswith("."))


def read_name(written: str) -> tuple[Parsed, Life]:
    """Parse a name in either order, and its dates. Words in brackets or after a second comma are additions."""
    text = clean(written[:_LONGEST]).replace("_", " ")
    additions, life = [], Life()
    text = _MAIDEN_NAME.sub(
        lambda mark: mark[0] if _DATES.match(text, mark.end()) else " (" if "(" in mark[0] else "\0", text
    )
    name, *remarks = _BRACKETS.sub(" ", text), *_BRACKETS.findall(text)
    for part in (name, *remarks):
        if date := _DATES.search(part):
            part, life = part[: date.start()], life_in(part[date.start() :])
        additions.append(part)
    name, *additions = additions
    name, *others = name.split("\0")
    before, *after = _AFTER_NAME.split(name, maxsplit=1)
    if len(pieces(before)) > 1:
        name, additions = before, additions + after
    reading, *further = _readings(name, " ".join(additions + others))
    surnames = _words(others[0].partition(",")[0], "surname") if others else []
    if surnames:
        kept = [word._replace(role="addition") if word.role == "surname" else word for word in reading.words]
        further.append(Parsed((*surnames, *(word for word in kept if word.text != surnames[-1].text)), True))
    return reading._replace(other_readings=tuple(further)), life


def _readings(name: str, addition: str) -> list[Parsed]:
    """Parse a name. After a whole name, a comma may set off an affiliation or a degree in place of the forename."""
    name = _letters_after_name(like_initials=False).sub("", name)
    bare = _letters_after_name(like_initials=True).sub("", name)
    if bare != name and ("," in bare or any(map(is_known_forename, _words(bare, "forename")[:-1]))):
        name = bare
    first, second, rest = (*name.split(",", 2), "", "")[:3]
    surnames, forenames = _words(first, "surname"), _after_titles(_words(second, "forename"))
    natural = Parsed((*_in_natural_order(first), *_words(f"{addition} {second} {rest}", "addition")), False)
    # Not Friedrich II., Preußen, nor Peter Kerr, 12. Marquess of Lothian.
    is_numbered = any(word.role == "number" for word in surnames) or second.strip()[:1].isdigit()
    if is_numbered or not (given := [word for word in forenames if word.is_core]):
        return [natural]
    surnames = [*_after_titles(surnames[:-1]), *surnames[-1:]]
    inverted = Parsed((*forenames, *surnames, *_words(f"{addition} {rest}", "addition")), True)
    own = [word for word in natural.words if word.is_core]
    if len(own) > 1 and any(word.text in vocabulary("CorporateBody", "Affiliation") for word in given):
        return [natural]
    is_forename = is_known_forename(given[0]) or (len(given[0].text) == 1 and bare == name)
    if len(own) < 2 or is_forename or len(first.split()) == 1:
        return [inverted]
    return [natural, inverted] if is_known_forename(own[0]) or len(own[0].text) == 1 else [inverted, natural]


def _in_natural_order(text: str) -> list[Word]:
    """Parse an uninverted name. Its surname follows a particle or a ruler's number, or is the last word."""
    found = _words(text, "forename")
    found = [*_after_titles(found[:-1]), *found[-1:]]
    cores = [at for at, word in enumerate(found) if word.is_core]
    if found and (_is_title_in_full(found[-1]) or (found[-1].role == "particle" and len(cores) < 2)):
        cores.append(len(found) - 1)
    if not cores:
        return found
    particles = [at for at, word in enumerate(found) if word.role == "particle" and cores[0] < at < cores[-1]]
    start = particles[0] if particles else cores[-1]
    if any(word.role == "number" and len(word.text) > 1 for word in found[start:]) or (
        len(cores) == 1 and found[-1].role == "number"
    ):
        return found
    return [word._replace(role="surname") if at >= start and at in cores else word for at, word in enumerate(found)]
