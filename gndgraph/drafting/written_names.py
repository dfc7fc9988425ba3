"""This module takes a name apart as people write it, with titles, years and other names round it."""

import re
from dataclasses import dataclass, field

from gndgraph.drafting.surnames import is_prefix, split_prefix, without_final_prefix
from gndgraph.drafting.titles import NUMERAL, Title, group_of, titles_in
from gndgraph.drafting.vocabulary import is_forename, term
from gndgraph.formats.vocabularies import words as vocabulary

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_YEARS = re.compile(r"(?:[*†-] ?|(?:ca\.|um|geb\.|gest\.) )?v?(?:\d{3}|\d\d?\. ?(?:Jh|\d)|\d+-).*")
_FINAL_YEARS = re.compile(r" (\d{3,4} ?[-–] ?(?:\d{3,4})?)$")
_ROMAN = (("X", 10), ("IX", 9), ("V", 5), ("IV", 4), ("I", 1))
_OF_NOBILITY = ("princely", "noble")


@dataclass
class WrittenName:
    """A written name is its `words` before the first comma, and what else the cell holds."""

    words: list[str]
    after_commas: list[str] = field(default_factory=list)
    """These parts are no titles: they are the forenames, or a byname or territory."""
    titles: list[Title] = field(default_factory=list)
    years: str = ""
    other_name: str = ""
    other_name_mark: str = ""
    in_brackets: list[str] = field(default_factory=list)
    is_phrase: bool = False


def read_name(text: str, *, is_personal: bool, keeps_capitals: bool = False) -> WrittenName:
    """Take a cell apart. In a name that `is_personal`, any known title is one: it cannot be a surname."""
    name = WrittenName([])
    for inner in _BRACKETS.findall(text):
        if _YEARS.fullmatch(inner.strip()):
            name.years = inner
        elif not _take_other_name(name, inner.split(), 0):
            name.in_brackets.append(inner.strip())
    text = _BRACKETS.sub("", text.replace("<<", "").replace(">>", ""))
    if years := _FINAL_YEARS.search(text):
        name.years, text = years[1], text[: years.start()]
    words = re.sub(r"\b([^\W\d_]\.)(?=[A-ZÄÖÜ][a-zäöü]{2})", r"\1 ", text).split()
    end = next((at for at in range(1, len(words)) if _take_other_name(name, words, at)), len(words))
    head, *parts = [part.strip() for part in " ".join(words[:end]).split(",") if part.strip()] or [""]
    name.words = head.split() if keeps_capitals else _without_capitals(head.split())
    name.is_phrase = not parts and _is_phrase(name.words, is_personal=is_personal)
    if name.is_phrase:
        return name
    if is_personal and _is_master_with_name(name.words):
        name.titles.append(Title(name.words.pop(0), "address"))
    for position, part in enumerate(parts):
        titles = titles_in(part)
        is_sure = position or is_personal or _is_no_forename(titles[0], is_after_whole_name=_is_whole_name(name.words))
        if _YEARS.fullmatch(part):
            name.years = part
        elif titles[0].group != "other" and is_sure:
            name.titles += titles
        elif not (term(part, "NoForename") or part in ("...", "…")):
            name.after_commas.append(part)
    if name.after_commas and not is_personal:
        forenames = name.after_commas[0].split()
        _take_titles_of_forenames(name, forenames if keeps_capitals else _without_capitals(forenames))
    _take_leading_titles(name, name.words, is_personal=is_personal, is_surname=bool(name.after_commas))
    if not is_personal and not name.after_commas:
        _take_final_titles(name, name.words, at_least=2)
        _take_inner_title(name)
    elif is_personal:
        _take_title_with_territory(name)
    return name


def _take_other_name(name: WrittenName, words: list[str], at: int) -> bool:
    if (
        words[at + 1 :]
        and term(words[at], "OtherNameMark")
        and not words[at].istitle()
        and not words[at + 1][0].isdigit()
    ):
        name.other_name_mark, name.other_name = words[at], " ".join(words[at + 1 :])
        return True
    return False


def _without_capitals(words: list[str]) -> list[str]:
    """Return MÜLLER as Müller. Initials, numerals and the letters of an order stay."""
    return [
        (word.lower() if is_prefix(word) and 0 < at < len(words) - 1 else word.title())
        if word.isupper() and (len(word) > 3 or is_prefix(word) or " ".join(words).isupper())
        and "." not in word and not NUMERAL.fullmatch(word) and not term(word, "Order", "Rank")
        else word
        for at, word in enumerate(words)
    ]  # fmt: skip


def _is_phrase(words: list[str], *, is_personal: bool) -> bool:
    """Return whether the words stay in their order, as Pseudo-Aristoteles and Meister von Flémalle do."""
    if not words or words[0].startswith(("Pseudo-", "Ps.-")) or any(re.search(r"\w\w['’]s$", x) for x in words[:-1]):
        return True
    if len(words) < 2 or not term(words[0], "PhraseStart", "Widow"):
        return False
    if _is_master_with_name(words):
        return False
    if term(words[0], "Address", "ReligiousAddress"):
        return words[1].islower() and not term(words[0], "Address")
    return words[1].islower() or is_personal or bool(term(words[0], "Article") and not term(words[0], "LeadingPrefix"))


def _is_master_with_name(words: list[str]) -> bool:
    """Return True for Meister Eckhart, whose name comes first, and False for Meister E. S. (RDA 9.2.2.23)."""
    return len(words) == 2 and words[0] in ("Meister", "Magister") and words[1].isalpha() and words[1].istitle()


def _is_whole_name(words: list[str]) -> bool:
    return len(words) > 1 and (is_forename(words[0]) or bool(NUMERAL.fullmatch(words[-1])))


def _is_no_forename(title: Title, *, is_after_whole_name: bool = False) -> bool:
    """Return whether a word is surely a title. Regina, Earl and Baron are names as well."""
    if title.group in ("other", "occupation", "class"):
        return title.group != "other" and is_after_whole_name
    if NUMERAL.fullmatch(title.text) or (title.text.isupper() and "." in title.text):  # these may be initials
        return is_after_whole_name
    word = term(title.text, "Title", "Designation")
    is_german = word and word.language == "de" and not term(title.text, "AlsoName") and not is_forename(title.text)
    is_spoken = term(title.text, "Honorific", "LeadingRank", "Address", "Generation", "Widow")
    return bool(is_german or is_spoken or title.prefix or title.text[0].islower() or is_after_whole_name)


def _take_leading_titles(name: WrittenName, words: list[str], *, is_personal: bool, is_surname: bool = False) -> None:
    has_degree = False
    while len(words) > 1:
        title = Title(words[0], group_of(words[0]))
        is_before_prefix = title.group in _OF_NOBILITY and words[1].islower() and not term(words[0], "AlsoName")
        if has_degree and term(words[0], "BesideName") and title.group in ("other", "rank"):  # Dr. med.
            name.titles[-1] = name.titles[-1]._replace(text=f"{name.titles[-1].text} {words.pop(0)}")
            continue
        is_before_one_name = len(words) == 2 and not is_surname and term(words[0], "BeforePersonalName")
        is_before_personal = (is_personal or NUMERAL.fullmatch(words[-1])) and not is_forename(words[0].rstrip("."))
        if title.group in ("other", "generation", "occupation", "class", "order"):
            return
        if not (_is_no_forename(title) or is_before_one_name or is_before_personal or is_before_prefix):
            return
        if is_surname and not (title.group in _OF_NOBILITY or words[0].endswith(".")):
            return
        has_degree = title.group == "rank"
        name.titles.append(title)
        del words[0]


def _take_final_titles(name: WrittenName, words: list[str], *, at_least: int) -> None:
    """Take Jr., der Ältere, III and OSB from the end. Sohn and de Jonge stay, since they are surnames too."""
    for length in (2, 1, 1):
        text = " ".join(words[-length:])
        if len(words) - length < at_least or group_of(text) not in ("generation", "order", "rank"):
            continue
        if NUMERAL.fullmatch(text):
            is_suffix = len(text.rstrip(".")) > 1 if at_least == 1 else not all(map(is_forename, words[:-1]))
        elif group_of(text) == "generation":
            is_suffix = bool(term(text, "Generation") or term(text, "Elder", "Younger") or text[0].islower())
            is_suffix = is_suffix and not term(words[-length], "TrailingPrefix")
        else:
            is_suffix = sum(map(str.isupper, text)) > 1 and length == 1 and (at_least > 1 or "." not in text)
        if is_suffix:
            name.titles.append(Title(text, group_of(text)))
            del words[-length:]


def _take_inner_title(name: WrittenName) -> None:
    """Take the title from Marion Gräfin Dönhoff. In James Earl Jones and Oskar Maria Graf there is none."""
    for at, word in enumerate(name.words[1:-1], 1):
        title = Title(word, group_of(word), split_prefix(name.words[at + 1 :])[0])
        if title.group not in (*_OF_NOBILITY, "royal", "cleric") or not _is_no_forename(title):
            continue
        has_surname = at > 1 and not is_forename(name.words[at - 1]) and title.prefix
        if has_surname or (title.group in ("royal", "cleric") and title.prefix):  # George Spencer Duke of Marlborough
            name.titles += titles_in(" ".join(name.words[at:]))
            del name.words[at:]
        else:
            name.titles.append(title._replace(prefix=""))
            del name.words[at]
        return


def _take_title_with_territory(name: WrittenName) -> None:
    """Take the end from Joachim I. Kurfürst von Brandenburg."""
    for at in range(1, len(name.words) - 2):
        (title, *_) = titles_in(" ".join(name.words[at:]))
        if title.prefix and title.proper_name and not is_forename(title.text):
            name.titles.append(title)
            del name.words[at:]
            return


def _take_titles_of_forenames(name: WrittenName, words: list[str]) -> None:
    _take_leading_titles(name, words, is_personal=False)
    _take_final_titles(name, words, at_least=1)
    forenames, prefix = without_final_prefix(words)
    if len(forenames) > 1:
        title = Title(forenames[-1], group_of(forenames[-1]), prefix)
        if title.group in _OF_NOBILITY and _is_no_forename(title):
            name.titles.append(title)
            words = forenames[:-1]
    name.after_commas[0] = " ".join(words)


def take_numbering(words: list[str]) -> tuple[list[str], str, list[str]]:
    """Return the words before a numbering, the numbering as a Roman ordinal, and the words after it."""
    for at in range(1, len(words)):
        if NUMERAL.fullmatch(words[at]) and words[at] != "L.":
            return words[:at], words[at].rstrip(".") + ".", words[at + 1 :]
        is_century = bool(term("".join(words[at + 1 : at + 2]).rstrip("."), "DateWord"))
        if re.fullmatch(r"[1-3]?\d\.?", words[at]) and not is_century and (number := int(words[at].rstrip("."))):
            return words[: at - bool(at > 1 and term(words[at - 1], "Article"))], _roman(number), words[at + 1 :]
        if ordinal := term(" ".join(words[at : at + 2]), "Ordinal"):
            series = [x for x in vocabulary("Ordinal") if (x.language, x.form) == (ordinal.language, ordinal.form)]
            return words[:at], _roman(series.index(ordinal) + 1), words[at + 2 :]
    return words, "", []


def _roman(number: int) -> str:
    letters = ""
    for sign, value in _ROMAN:
        count, number = divmod(number, value)
        letters += sign * count
    return letters + "."
