"""This module forms the name of a person who has a surname, with a title of nobility or a term such as Jr."""

import re
from dataclasses import replace

from gndgraph.drafting.personal_names import starts_byname
from gndgraph.drafting.persons import MONARCHIES_END, Person, add_notes, add_offices, with_addition
from gndgraph.drafting.surnames import from_inverted, from_natural_order, split_prefix, with_prefix
from gndgraph.drafting.titles import NUMERAL, Title, of_groups
from gndgraph.drafting.vocabulary import is_forename, meaning, term
from gndgraph.formats import vocabularies
from gndgraph.formats.records.model import Name
from gndgraph.messages import Message

_GERMANY = "XA-DE"


def modern_name(person: Person) -> Name:
    """Return "Surname, Forename" with the titles that belong in it. The other titles go to 550 or 678."""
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
    add_offices(person, is_ruler=False)
    for title in of_groups(person.titles, "religious", "occupation"):
        person.subjects += [(title.in_german, "berc")] if title.in_german else []
    if person.has("cleric", "religious", "order"):
        reasoning.follow(Message("drafting.why-modern-cleric"))
    person.notes += [x.text for x in of_groups(person.titles, "religious") if not x.in_german]
    add_notes(person, "rank", "order", "other", "class")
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


def _with_kinship_term(person: Person, name: Name, title: Title) -> Name:
    own = term(name.forename.partition(" ")[0], "GenderedForename")
    if term(title.text, "WifesAddress") and own and own.form == "feminine":
        person.reasoning.remark(Message("drafting.address-left-out", title=title.text))
        return name
    if title.group == "wife":
        person.reasoning.follow(Message("drafting.why-wife"))
        return with_addition(name, meaning(title.text, "WifesAddress") or title.text)
    needs_full_stop = NUMERAL.fullmatch(title.text) or term(f"{title.text}.", "Generation")
    text = title.text.rstrip(".") + "." if needs_full_stop else title.text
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
    is_named_after_title = title.proper_name not in ("", name.surname)
    if person.language == "en" and name.forename and title.proper_name == name.surname:  # Alfred, Baron Tennyson
        is_named_after_title = reasoning.either(Message("drafting.surname-twice", word=name.surname), True, False)
    if is_named_after_title:
        reasoning.follow(Message("drafting.why-proper-name"))
        if name.surname not in ("", title.proper_name):
            whole_title = f"{text} {with_prefix(title.prefix, title.proper_name)}"
            person.variants.append(replace(name, addition=whole_title))
        forename = " ".join(filter(None, (name.forename, with_prefix(name.prefix, name.surname))))
        name = Name(surname=title.proper_name, forename=forename)
    plain = replace(name, prefix=name.prefix or title.prefix)
    titled = replace(name, prefix="", addition=f"{text} {title.prefix or name.prefix}".strip())
    is_later_german = _GERMANY in person.countries and (person.life.end.latest or 9999) > MONARCHIES_END + 1
    if person.is_transition and is_later_german and person.life:
        reasoning.follow(Message("drafting.why-transition"))
        person.variants.append(titled)
        return plain
    trailing = Message("drafting.why-prefix-trails", prefix=name.prefix)
    reasoning.passages = [each for each in reasoning.passages if each != trailing]
    reasoning.follow(Message("drafting.why-noble-title"))
    person.variants += [plain] if plain.forename and not is_named_after_title else []
    return titled
