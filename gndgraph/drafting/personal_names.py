"""This module forms personal names, with their numbering, byname, territory and titles."""

from typing import NamedTuple

from gndgraph.drafting.persons import MONARCHIES_END, Person, add_notes, add_offices
from gndgraph.drafting.reasoning import Reasoning
from gndgraph.drafting.surnames import is_prefix, split_prefix
from gndgraph.drafting.titles import NUMERAL, RULING, Title, german_territories, of_groups, precedence
from gndgraph.drafting.vocabulary import has_ending, is_forename, meaning, term
from gndgraph.drafting.written_names import WrittenName, take_numbering
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

_FOREIGN_NAMES_BEGIN = 1900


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
        end = _start_of_bare_byname(words, reasoning)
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


def _start_of_bare_byname(words: list[str], reasoning: Reasoning) -> int:
    """Return where a byname such as Magnus or Duns Scotus starts, or the number of words if there is none."""
    last = len(words) - 1
    has_mark = any(term(word.partition("-")[0], "PatronymicMark") for word in words[1:])
    if has_mark or has_ending(words[last], "PatronymicEnding"):  # it is part of the name (RDA 9.2.2.19)
        return len(words)
    is_latin = has_ending(words[last], "BynameEnding")
    if not is_latin and is_forename(words[last]):
        return len(words)
    starts_with_forename = is_forename(words[0]) or has_ending(words[0], "BynameEnding")
    if is_latin and last > 1 and starts_with_forename and not is_forename(words[last - 1]):
        return reasoning.either(Message("drafting.byname-or-name", word=words[last - 1]), last - 1, last)
    if is_latin or (last == 1 and starts_with_forename):
        return last
    readings = (last, len(words)) if starts_with_forename else (len(words), last)
    return reasoning.either(Message("drafting.byname-or-name", word=words[last]), *readings)


def _place_in(byname: str) -> str:
    """Return the place of a byname such as von Preußen, or an empty string."""
    prefix, rest = split_prefix(byname.split())
    return rest if prefix and term(prefix, "Of") and not is_prefix(rest) else ""


def _office_of(titles: list[Title], territories: list[str], reasoning: Reasoning, *, is_ruler: bool) -> Office:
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
    place = places[0] if places else ""
    word = term(place, "Territory")
    if word and word.language != "de" and place == word.text:
        reasoning.ask(Message("drafting.territory-in-german", territory=place))
    elif place in territories and not word and any(x.in_german != x.text for x in of_groups(titles, *RULING)):
        reasoning.remark(Message("drafting.territory-not-translated", territory=place))
    return Office(place, texts)


def name_of_ruler(person: Person) -> Name:
    """Return the name with its numbering and "Territory, Title", unless the house no longer reigned (EH-P-08)."""
    reasoning = person.reasoning
    name, territories = _divided(person, is_sovereign=True)
    place = _place_in(name.byname)
    if place and ((term(place, "Territory") and not territories) or place in territories):
        name, territories = name._replace(byname=""), [*territories, place]
    elif place and not territories and not any(title.proper_name for title in person.titles):
        name, territories = name._replace(byname=""), [place]
    if not person.has("pope", "cleric", *RULING):  # then the first unknown title, such as Khedive, is the ruler's
        unknown = of_groups(person.titles, "other")[:1]
        person.titles = [x._replace(group="royal") if x in unknown else x for x in person.titles]
    office = _office_of(person.titles, territories, reasoning, is_ruler=True)
    reasoning.follow(Message("drafting.why-ruler"))
    if not office.titles:
        reasoning.ask(Message("drafting.ruler-needs-title"))
    if not office.territory and not (person.has("fictional") or "fictional" in person.kinds):
        reasoning.ask(Message("drafting.ruler-needs-territory"))
    _byname_as_variant(person, name)
    add_offices(person, is_ruler=True)
    add_notes(person, "rank", "other", "order", "religious", "address", "wife", "generation", "occupation", "class")
    person.places += filter(None, [office.territory, *german_territories(territories)])
    is_born_late = term(office.territory, "FormerMonarchy") and (person.life.start.earliest or 0) > MONARCHIES_END
    if is_born_late and reasoning.either(Message("drafting.house-no-longer-reigns"), True, False):
        reasoning.follow(Message("drafting.why-former-house"))
        person.kinds.remove("ruler")
        person.subjects = [*((title, "adel") for title in office.titles), ("Adel", "obin")]
        return Name(surname=office.territory, forename=name.name, prefix="von")
    return _in_german(person, name, office).with_additions(office.territory, *office.titles)


def _in_german(person: Person, name: PersonalName, office: Office) -> PersonalName:
    """Offer Ludwig for Louis, which then becomes a variant. German has taken over the names of recent royalty."""
    is_pope = person.has("pope")
    is_translated = any(x.in_german != x.text for x in of_groups(person.titles, *RULING))
    is_highest = any(term(title, "Sovereign", "Tsar") or title == "Kurfürst" for title in office.titles)
    is_recent = (person.life.start.earliest or 0) > _FOREIGN_NAMES_BEGIN
    words = [word for word in name.name.split() if not NUMERAL.fullmatch(word)]
    has_house = not all(is_forename(word) or term(word, "ForeignRulerName") for word in words)  # Louis Bonaparte
    if not is_pope and (is_recent or has_house or not (is_highest or is_translated)):
        return name
    each_word = " ".join(meaning(word, "ForeignRulerName") or word for word in name.name.split())
    german = meaning(name.name, "ForeignRulerName") or each_word
    german = "Johannes" if is_pope and german == "Johann" else german
    if german == name.name:
        return name
    if not person.reasoning.either(Message("drafting.ruler-in-german", name=name.name, german=german), True, False):
        return name
    person.variants.append(name.with_additions(office.territory, *office.titles))
    return name._replace(name=german)


def personal_name(person: Person) -> Name:
    """Return the name of somebody without a surname who is no ruler, such as a pope, a bishop or a medieval poet."""
    reasoning = person.reasoning
    name, territories = _divided(person, is_sovereign=person.has("pope"))
    office = _office_of(person.titles, territories, reasoning, is_ruler=False)
    title = "".join(office.titles[:1])
    territory = "" if person.has("pope") or (name.byname and not term(title, "SeeTitle")) else office.territory
    if term(title, "SeeTitle") and not territory:
        if (place := _place_in(name.byname)) and reasoning.either(
            Message("drafting.see-or-byname", place=place), True, False
        ):
            name, territory = name._replace(byname=""), place
        elif not place:
            reasoning.ask(Message("drafting.bishop-needs-see", title=title))
    if (territory and title) or person.has("pope"):
        _byname_as_variant(person, name._replace(byname="") if _place_in(name.byname) == territory != "" else name)
        name = name._replace(byname="")
    if person.has("pope"):
        name = _in_german(person, name, office._replace(territory=""))
    if name.numbering and not title and not person.titles:
        reasoning.ask(Message("drafting.numbering-needs-title"))
    person.places += german_territories(territories)
    add_offices(person, is_ruler=False)
    if not person.written.is_phrase:
        reasoning.follow(Message("drafting.why-personal-name"))
    own = of_groups(
        person.titles, "generation", "religious", "order", "wife", "address", "rank", "occupation", "class", "other"
    )
    if name.numbering or name.byname or title:
        own = [each for each in own if each.group not in ("rank", "address")]
        add_notes(person, "rank")
    if not person.has("religious", "cleric"):  # the letters of an order only ever follow a title (RDA 9.4.1.8)
        own = [each for each in own if each.group != "order"]
        add_notes(person, "order")
    for each in own:
        if each.group in ("rank", "address"):
            reasoning.follow(Message("drafting.why-surname-only"))
        elif each.group in ("occupation", "class") or (term(each.text, "ReligiousAddress") and each.in_german):
            person.subjects.append((each.in_german, "obin" if each.group == "class" else "berc"))
    if spoken := [each.text for each in of_groups(own, "rank", "address", "wife")]:
        person.variants.append(Name(personal_name=" ".join([*spoken, name.name])))
    additions = [name.byname, territory if title else "", *office.titles, *(each.text for each in own)]
    if (
        "pseudonym" in person.kinds
        and person.occupation
        and not any(additions)
        and not is_forename(name.name.split()[0])
    ):
        additions.append(reasoning.either(Message("drafting.suggests-a-person"), "", person.occupation))
    return name.with_additions(*additions)


def _divided(person: Person, *, is_sovereign: bool) -> tuple[PersonalName, list[str]]:
    """Return the parts of a personal name, and the territories. What follows a comma is one or the other."""
    name = divided(person.written, person.reasoning, is_sovereign=is_sovereign)
    has_office = person.has("cleric", *RULING)
    territories = [x for x in person.written.after_commas if has_office and not starts_byname(x.split()[0])]
    bynames = [name.byname, *(x for x in person.written.after_commas if x not in territories)]
    return name._replace(byname=", ".join(filter(None, bynames))), [*person.territories, *territories]


def _byname_as_variant(person: Person, name: PersonalName) -> None:
    if name.byname:
        person.reasoning.follow(Message("drafting.why-byname-variant"))
        first, *others = name.name.split()
        bare = " ".join([first, *(word for word in others if not NUMERAL.fullmatch(word))])
        person.variants.append(Name(personal_name=bare, addition=name.byname))
