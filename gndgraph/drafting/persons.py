"""This module forms the preferred name of a person, with the entity code, variants and subjects that it calls for."""

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile

from gndgraph.drafting.dates import Span
from gndgraph.drafting.personal_names import RULING, PersonalName, divided, office_of, place_in, starts_byname
from gndgraph.drafting.reasoning import Reasoning
from gndgraph.drafting.surnames import from_inverted, from_natural_order, split_prefix, with_prefix
from gndgraph.drafting.titles import NUMERAL, Title, german_territories, of_groups, precedence
from gndgraph.drafting.vocabulary import is_forename, meaning, term
from gndgraph.drafting.written_names import WrittenName, take_numbering
from gndgraph.formats import vocabularies
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

_SURNAMES_BEGIN, _MIDDLE_AGES_END, _MONARCHIES_END = 1400, 1500, 1918
_GERMANY = "XA-DE"


@dataclass
class Person:
    """A person has the facts that decide the name, and gathers what forming the name adds to the record."""

    written: WrittenName
    kinds: set[str]
    titles: list[Title]
    territories: list[str]
    reasoning: Reasoning
    language: str = ""
    gender: str = ""
    countries: tuple[str, ...] = ()
    life: Span = field(default_factory=Span)
    last_year: int | None = None
    """This is the latest year of the person's life or activity that the row names."""
    occupation: str = ""
    is_transition: bool = False

    variants: list[Name] = field(default_factory=list)
    subjects: list[tuple[str, str]] = field(default_factory=list)
    """Each subject is the text and code of a 550."""
    places: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def has(self, *groups: str) -> bool:
        return bool(of_groups(self.titles, *groups))

    @property
    def is_medieval(self) -> bool:
        return (self.life.start.latest or self.last_year or _MIDDLE_AGES_END) < _MIDDLE_AGES_END


def preferred_name(person: Person) -> Name:
    """Return the name without designations such as Heiliger. A ruler gets the kind `ruler` on the way."""
    if "pope" in person.kinds and not person.has("pope"):
        person.titles.insert(0, Title("Papst", "pope"))
    if _is_ruler(person):
        person.kinds.add("ruler")
        return _of_ruler(person)
    return _personal(person) if _has_personal_name(person) else _modern(person)


def _is_ruler(person: Person) -> bool:
    if "ruler" in person.kinds or person.has("royal") or any(term(x.text, "PrinceOfTheChurch") for x in person.titles):
        words = person.written.words
        has_surname = len(words) > 1 and not take_numbering(words)[1] and not is_forename(words[-1])
        is_modern_bishop = person.has("cleric") and not person.kinds and (has_surname or person.written.after_commas)
        return not (is_modern_bishop or person.has("pope") or person.kinds & {"noble", "person"})
    princely = of_groups(person.titles, "princely")
    has_territory = person.territories or any(x.proper_name for x in princely) or person.written.after_commas[:1]
    if not princely or person.kinds & {"noble", "person"}:
        return False
    before, numbering, _ = take_numbering(person.written.words)
    if numbering or ("personal name" in person.kinds and has_territory):
        return True
    known = [each for each in person.written.after_commas if term(each, "Territory")]
    realms = [*person.territories, *known, *(x.proper_name for x in princely if term(x.proper_name, "Territory"))]
    before = list(takewhile(lambda word: not starts_byname(word), before))
    has_byname = before != person.written.words and not term(person.written.words[len(before)], "Article")
    is_without_surname = (all(map(is_forename, before)) or len(before) == 1) and (person.is_medieval or not has_byname)
    return bool(realms) and is_without_surname and person.written.after_commas == known


def _has_personal_name(person: Person) -> bool:
    written, words = person.written, person.written.words
    if written.is_phrase or person.kinds & {"personal name", "phrase"} or person.has("pope"):
        return True
    if written.after_commas:
        first = written.after_commas[0].split()
        is_byname = starts_byname(first[0]) and not first[-1].islower()
        return is_byname or bool(len(words) > 1 and NUMERAL.fullmatch(words[-1]) and is_forename(words[0]))
    if len(words) == 1 or ("person" not in person.kinds and _is_numbered(words)):
        return not person.has("princely", "noble") or not any(x.proper_name for x in person.titles)
    start = next((at for at in range(1, len(words) - 1) if starts_byname(words[at])), 0)
    if "person" in person.kinds:
        return False
    if start == len(words) - 2 > 0 and term(words[start], "Article") and not term(words[start], "LeadingPrefix"):
        return True
    if person.has("scripture") or person.kinds & {"biblical", "god"} or (start and term(words[start], "BynameStart")):
        return True
    is_religious = person.has("saint", "cleric", "religious") or "saint" in person.kinds
    if person.has("princely", "noble") and not person.is_medieval:
        return False
    if all(map(is_forename, words)) and is_religious and person.territories:
        return True
    if not start or not (person.is_medieval or (is_religious and person.last_year is None)):
        return False
    if person.is_medieval and (person.last_year or 0) <= _SURNAMES_BEGIN:
        return True
    return person.reasoning.either(Message("drafting.byname-or-surname", words=" ".join(words[start:])), True, False)


def _is_numbered(words: list[str]) -> bool:
    """Return whether a numbering ends the name or stands in it. In Karl V. Meier, the V. is an initial."""
    _, numbering, after = take_numbering(words)
    return bool(numbering) and (not after or len(numbering) > 2 or starts_byname(after[0]))


def _of_ruler(person: Person) -> Name:
    reasoning = person.reasoning
    name, territories = _divided(person, is_sovereign=True)
    place = place_in(name.byname)
    if place and ((term(place, "Territory") and not territories) or place in territories):
        name, territories = name._replace(byname=""), [*territories, place]
    elif place and not territories and not any(title.proper_name for title in person.titles):
        name, territories = name._replace(byname=""), [place]
    unknown = of_groups(person.titles, "other")[: not person.has("pope", "cleric", *RULING)]
    person.titles = [x._replace(group="royal") if x in unknown else x for x in person.titles]
    office = office_of(person.titles, territories, reasoning, is_ruler=True)
    reasoning.follow(Message("drafting.why-ruler"))
    if not office.titles:
        reasoning.ask(Message("drafting.ruler-needs-title"))
    if not office.territory and not (person.has("fictional") or "fictional" in person.kinds):
        reasoning.ask(Message("drafting.ruler-needs-territory"))
    if german := meaning(name.name.split()[0], "FormOfForename"):
        reasoning.remark(Message("drafting.ruler-in-german", name=name.name.split()[0], german=german))
    _byname_as_variant(person, name)
    _add_offices(person, is_ruler=True)
    _add_notes(person, "rank", "other", "order", "religious", "address", "wife", "generation", "occupation", "class")
    person.places += filter(None, [office.territory, *german_territories(territories)])
    royal = name.with_additions(office.territory, *office.titles)
    is_born_late = term(office.territory, "FormerMonarchy") and (person.life.start.earliest or 0) > _MONARCHIES_END
    if is_born_late and reasoning.either(Message("drafting.house-no-longer-reigns"), True, False):
        reasoning.follow(Message("drafting.why-former-house"))
        person.kinds.remove("ruler")
        person.subjects = [*((title, "adel") for title in office.titles), ("Adel", "obin")]
        return Name(surname=office.territory, forename=name.name, prefix="von")
    return royal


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


def _personal(person: Person) -> Name:
    reasoning = person.reasoning
    name, territories = _divided(person, is_sovereign=person.has("pope"))
    office = office_of(person.titles, territories, reasoning, is_ruler=False)
    title = "".join(office.titles[:1])
    territory = "" if person.has("pope") or (name.byname and not term(title, "SeeTitle")) else office.territory
    if term(title, "SeeTitle") and not territory:
        if (place := place_in(name.byname)) and reasoning.either(Message("drafting.see-or-byname", place=place), 1, 0):
            name, territory = name._replace(byname=""), place
        elif not place:
            reasoning.ask(Message("drafting.bishop-needs-see", title=title))
    if (territory and title) or person.has("pope"):
        _byname_as_variant(person, name._replace(byname="") if place_in(name.byname) == territory != "" else name)
        name = name._replace(byname="")
    if name.numbering and not title and not person.titles:
        reasoning.ask(Message("drafting.numbering-needs-title"))
    person.places += german_territories(territories)
    _add_offices(person, is_ruler=False)
    if not person.written.is_phrase:
        reasoning.follow(Message("drafting.why-personal-name"))
    own = of_groups(
        person.titles, "generation", "religious", "order", "wife", "address", "rank", "occupation", "class", "other"
    )
    if name.numbering or name.byname or title:
        own = [each for each in own if each.group not in ("rank", "address")]
        _add_notes(person, "rank")
    for each in own:
        if each.group in ("rank", "address"):
            reasoning.follow(Message("drafting.why-surname-only"))
        elif each.group in ("occupation", "class") or (term(each.text, "ReligiousAddress") and each.in_german):
            person.subjects.append((each.in_german, "obin" if each.group == "class" else "berc"))
    if spoken := [each.text for each in of_groups(own, "rank", "address", "wife")]:
        person.variants.append(Name(personal_name=" ".join([*spoken, name.name])))
    additions = [name.byname, territory * bool(title), *office.titles, *(each.text for each in own)]
    if (
        "pseudonym" in person.kinds
        and person.occupation
        and not any(additions)
        and not is_forename(name.name.split()[0])
    ):
        additions.append(reasoning.either(Message("drafting.suggests-a-person"), "", person.occupation))
    return name.with_additions(*additions)


def _add_offices(person: Person, *, is_ruler: bool) -> None:
    offices = of_groups(person.titles, "pope", "cleric", *RULING)
    for title in offices if is_ruler else sorted(offices, key=lambda each: precedence(each.in_german)):
        text = title.in_german or title.text
        if title.group == "cleric":
            person.reasoning.follow(Message("drafting.why-cleric"))
            person.subjects.append((text, "berc"))
        elif title.group == "pope":
            person.reasoning.follow(Message("drafting.why-pope"))
            person.subjects.append((text, "obin"))
        elif is_ruler or title.group == "royal":
            person.subjects.append((text, "obin"))
        else:
            person.subjects += [(text, "adel"), ("Adel", "obin")]


def _add_notes(person: Person, *groups: str) -> None:
    if titles := of_groups(person.titles, *groups):
        person.reasoning.follow(Message("drafting.why-rank", titles=tuple(title.text for title in titles)))
        person.notes.append(", ".join(title.text for title in titles).replace("., ", ". "))


def _modern(person: Person) -> Name:
    reasoning, written = person.reasoning, person.written
    noble = next(iter(of_groups(person.titles, "princely", "noble")), None)
    is_titled_after_place = not (person.has("cleric") or any(map(starts_byname, written.words)))
    if noble and not noble.proper_name and person.territories and is_titled_after_place:
        language = (word.language if (word := term(noble.text, "NobleTitle")) else "") or "de"
        noble = noble._replace(prefix=noble.prefix or _word_for_of(language), proper_name=person.territories[0])
    else:
        person.places += person.territories
    if written.after_commas:
        name = from_inverted(" ".join(written.words), written.after_commas[0], person.language, reasoning)
        person.titles += [Title(text, "other") for text in written.after_commas[1:]]
    elif not (parts := split_prefix(written.words))[0] or (not written.words[0].islower() and " " in parts[1]):
        is_only_forenames = (
            noble and noble.proper_name and (all(map(is_forename, written.words)) or not written.words[1:])
        )
        if is_only_forenames:
            name = Name(forename=" ".join(written.words))
        else:
            name = from_natural_order(written.words, person.language, reasoning)
    elif written.words[0].islower():  # von Müller
        name = Name(surname=parts[1], prefix=parts[0])
    else:  # Le Corbusier, or Van Morrison
        whole = Name(personal_name=" ".join(written.words))
        name = whole if term(parts[0], "LeadingPrefix") else Name(surname=parts[1], forename=parts[0])
    name = _with_noble_title(person, name, noble) if noble else name
    _add_offices(person, is_ruler=False)
    for title in of_groups(person.titles, "religious", "occupation"):
        person.subjects += [(title.in_german, "berc")] if title.in_german else []
    if person.has("cleric", "religious", "order"):
        reasoning.follow(Message("drafting.why-modern-cleric"))
    person.notes += [x.text for x in of_groups(person.titles, "religious") if not x.in_german]
    _add_notes(person, "rank", "order", "other", "class")
    if not name.forename and (spoken := of_groups(person.titles, "address", "wife")):  # Madame de Staël
        reasoning.follow(Message("drafting.why-surname-only"))
        address = f"{spoken[0].text} {name.prefix}".strip()
        person.variants.append(Name(personal_name=f"{address} {name.surname or name.personal_name}"))
        return Name(personal_name=name.surname or name.personal_name, addition=address)
    name.forename = re.sub(r"(?<=\b\w\.)(?=\w)", " ", name.forename)  # E.T.A. is written E. T. A.
    for title in of_groups(person.titles, "address"):
        reasoning.remark(Message("drafting.address-left-out", title=title.text))
    for title in of_groups(person.titles, "generation", "wife"):
        name = _with_kinship_term(person, name, title)
    if name.surname and not name.forename:
        return replace(name, surname="", personal_name=name.surname)
    return name


def _word_for_of(language: str) -> str:
    return next((word.text for word in vocabularies.words("Of") if word.language == language), "")


def with_addition(name: Name, *additions: str) -> Name:
    parts = (*name.addition.split(", "), *additions)
    return replace(name, addition=", ".join(dict.fromkeys(filter(None, parts))))


def _with_kinship_term(person: Person, name: Name, title: Title) -> Name:
    own = term(name.forename.partition(" ")[0], "GenderedForename")
    if term(title.text, "WifesAddress") and own and own.form == "feminine":
        person.reasoning.remark(Message("drafting.address-left-out", title=title.text))
        return name
    if title.group == "wife":
        person.reasoning.follow(Message("drafting.why-wife"))
        return with_addition(name, meaning(title.text, "WifesAddress") or title.text)
    text = (
        title.text.rstrip(".") + "."
        if NUMERAL.fullmatch(title.text) or term(f"{title.text}.", "Generation")
        else title.text
    )
    if person.is_transition and not NUMERAL.fullmatch(text):
        person.reasoning.follow(Message("drafting.why-transition"))
        person.variants.append(with_addition(name, text))
        return name
    person.reasoning.follow(Message("drafting.why-kinship-term", term=text))
    return with_addition(name, text)


def _with_noble_title(person: Person, name: Name, title: Title) -> Name:
    """Return the name with the title in `$l`, where the prefix joins it (EH-P-01, 9.4.1.5)."""
    reasoning = person.reasoning
    text = title.in_german if title.text.endswith(".") else title.text
    if is_named_after_title := title.proper_name not in ("", name.surname):
        reasoning.follow(Message("drafting.why-proper-name"))
        if name.surname:
            whole_title = f"{text} {with_prefix(title.prefix, title.proper_name)}"
            person.variants.append(replace(name, addition=whole_title))
        forename = " ".join(filter(None, (name.forename, with_prefix(name.prefix, name.surname))))
        name = Name(surname=title.proper_name, forename=forename)
    plain = replace(name, prefix=name.prefix or title.prefix)
    titled = replace(name, prefix="", addition=f"{text} {title.prefix or name.prefix}".strip())
    is_later_german = _GERMANY in person.countries and (person.life.end.latest or 9999) > _MONARCHIES_END + 1
    if person.is_transition and is_later_german and person.life:
        reasoning.follow(Message("drafting.why-transition"))
        person.variants.append(titled)
        return plain
    trailing = Message("drafting.why-prefix-trails", prefix=name.prefix)
    reasoning.passages = [each for each in reasoning.passages if each != trailing]
    reasoning.follow(Message("drafting.why-noble-title"))
    person.variants += [plain] if plain.forename and not is_named_after_title else []
    return titled
