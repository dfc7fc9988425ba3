"""This module forms personal names, with their numbering, byname, territory and titles."""

from typing import NamedTuple

from gndgraph.drafting.reasoning import Reasoning
from gndgraph.drafting.surnames import is_prefix, split_prefix
from gndgraph.drafting.titles import Title, german_territories, of_groups, precedence
from gndgraph.drafting.vocabulary import has_ending, is_forename, term
from gndgraph.drafting.written_names import WrittenName, take_numbering
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

RULING = ("royal", "princely", "noble")


class PersonalName(NamedTuple):
    name: str
    numbering: str = ""
    byname: str = ""

    def with_additions(self, *additions: str) -> Name:
        return Name(personal_name=self.name, numbering=self.numbering, addition=", ".join(filter(None, additions)))


class Office(NamedTuple):
    """An office is the territory and the German titles that go into `$l`."""

    territory: str
    titles: list[str]


def starts_byname(word: str) -> bool:
    return word[0].islower() and bool(term(word, "Of", "Article", "BynameStart") or split_prefix([word, "X"])[0])


def divided(written: WrittenName, reasoning: Reasoning, *, is_sovereign: bool) -> PersonalName:
    """Divide the words of a personal name. The house or second name of a ruler or pope is part of the name."""
    if written.is_phrase:
        reasoning.follow(Message("drafting.why-phrase"))
        return PersonalName(" ".join(written.words))
    before, numbering, after = take_numbering(written.words)
    words = after if numbering else before
    starts = (at for at in range(not numbering, len(words)) if starts_byname(words[at]) or term(words[at], "Nickname"))
    end = next(starts, len(words))
    if not numbering and not is_sovereign and end == len(words) > 1:
        is_forename_and_more = len(words) == 2 and (is_forename(words[0]) or has_ending(words[0], "BynameEnding"))
        if has_ending(words[-1], "BynameEnding") or (is_forename_and_more and not is_forename(words[-1])):
            end -= 1
        elif not is_forename(words[-1]):
            end = reasoning.either(Message("drafting.byname-or-name", word=words[-1]), end - 1, end)
    byname, words = " ".join(words[end:]), words[:end]
    if not numbering:
        return PersonalName(" ".join(words), "", byname)
    if words and not all(map(is_forename, words)):
        question = Message("drafting.house-or-name", word=" ".join(words))
        if reasoning.either(question, True, False):
            before, words = [*before, *words], []
    reasoning.follow(Message("drafting.why-inner-numbering" if words else "drafting.why-numbering"))
    if words:
        return PersonalName(" ".join([*before, numbering, *words]), "", byname)
    return PersonalName(" ".join(before), numbering, byname)


def place_in(byname: str) -> str:
    """Return the place of a byname such as von Preußen, or an empty string."""
    prefix, rest = split_prefix(byname.split())
    return rest if prefix and term(prefix, "Of") and not is_prefix(rest) else ""


def office_of(titles: list[Title], territories: list[str], reasoning: Reasoning, *, is_ruler: bool) -> Office:
    """Return the territory and titles of a ruler, pope or high cleric."""
    held = of_groups(titles, "pope", "cleric", *RULING)
    texts = list(dict.fromkeys(title.in_german or title.text for title in held))
    for title in held:
        if not title.in_german and (is_ruler or term(title.text, "SeeTitle", "Pope")):
            reasoning.ask(Message("drafting.title-in-german", title=title.text))
        if term(title.text, "PrinceOfTheChurch"):
            reasoning.follow(Message("drafting.why-prince-bishop"))
    if is_ruler and of_groups(held, "cleric"):
        reasoning.follow(Message("drafting.why-church-prince"))
        secular = [x.in_german for x in of_groups(held, *RULING) if term(x.in_german, "PrincelyTitle")]
        if secular:
            texts = reasoning.either(Message("drafting.protestant-prince"), [min(secular, key=precedence)], texts)
        texts.sort(key=lambda text: (not term(text, "SeeTitle"), bool(term(text, "Cleric"))))
    elif len(texts) > 1:
        reasoning.follow(Message("drafting.why-highest-title"))
        top = min(texts, key=precedence)
        territories = [*(x.proper_name for x in held if x.in_german == top and x.proper_name), *territories]
        held, texts = [], [top]
    places = list(dict.fromkeys(german_territories([*territories, *filter(None, (x.proper_name for x in held))])))
    if len(places) > 1:
        places[0] = reasoning.either(Message("drafting.which-territory"), places[0], places[1])
    if places and (word := term(places[0], "Territory")) and word.language != "de" and places[0] == word.text:
        reasoning.ask(Message("drafting.territory-in-german", territory=places[0]))
    return Office(places[0] if places else "", texts)
