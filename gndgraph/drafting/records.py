"""This module forms a record from the facts of one row, without looking at any other."""

import re

from gndgraph.drafting import codes, families
from gndgraph.drafting.columns import Facts
from gndgraph.drafting.dates import activity_of, date_fields, is_too_long, life_of
from gndgraph.drafting.designations import designated, entity_code, is_scripture
from gndgraph.drafting.families import subject
from gndgraph.drafting.persons import Person
from gndgraph.drafting.preferred_names import preferred_name
from gndgraph.drafting.reasoning import Reasoning, UnusableRowError
from gndgraph.drafting.titles import RULING, group_of, titles_in
from gndgraph.drafting.variants import script_of, variants_of
from gndgraph.drafting.vocabulary import meaning
from gndgraph.drafting.written_names import WrittenName, read_name
from gndgraph.errors import did_you_mean, excerpt
from gndgraph.formats.records.model import FAMILY_CODE, Identifier, Name, Note, Record
from gndgraph.formats.vocabularies import words
from gndgraph.messages import Message

_LONGEST_NAME, _MOST_TITLES = 300, 20
_PLACES = {"birth_place": "ortg", "death_place": "orts", "place": "ortw"}
_NO_PART_OF_NAMES = re.compile(r"[\d!#$%*+/<=>?@\\^_{|}~\u2100-\u2bff\ufffd\U0001f000-\U0001faff]")
_TITLES_AS_KINDS = ("pope", "cleric", "religious", "blessed", "scripture", *RULING)
_URL = re.compile(r"https?://\S+")


def form_record(given: Facts, profile: str, reasoning: Reasoning, *, is_pseudonym: bool = False) -> Record:
    """Return the record of a row. Raises UnusableRowError if there can be none.

    `is_pseudonym` says that another row names this one among its pseudonyms.
    """
    facts = given.copy()
    _refuse_unusable(facts)
    record = Record("", 0, type="Tp", subsets=("f",), rules=("rda",) * (profile != "transition"))
    record.countries, record.languages = codes.countries_of(facts, reasoning), codes.languages_of(facts, reasoning)
    language = codes.language_of_name(record.languages, record.countries)
    if families.is_family(facts):
        families.form_family(record, facts, language, reasoning)
        record.relations += [subject(text, "beru") for text in facts.each("occupation", at_commas=True)]
    else:
        _form_person(record, facts, language, profile, reasoning, is_pseudonym=is_pseudonym)
    has_country = record.countries != (codes.NO_COUNTRY,)
    reasoning.follow(Message("drafting.why-country" if has_country else "drafting.why-no-country"))
    if script_of(record.preferred_names[0].without_addition):
        reasoning.ask(Message("drafting.name-in-latin"))
    record.variant_names = _distinct(record.variant_names, record.preferred_names[0])
    record.relations += [subject(text, "affi", "510") for text in facts.each("affiliation")]
    record.notes += [Note(field="678", details=(text,)) for text in facts.whole("biography")]
    for text in facts.each("source"):
        title = _URL.sub("", text).strip(" ,:")
        record.notes.append(Note(field="670", texts=(title,) * bool(title), urls=tuple(_URL.findall(text))))
    for scheme in ("orcid", "isni", "viaf", "wikidata"):
        record.identifiers += [
            Identifier(scheme=scheme, value=x.rstrip("/").rpartition("/")[2]) for x in facts.each(scheme)
        ]
    return record


def _refuse_unusable(facts: Facts) -> None:
    if not any(map(str.isalpha, facts.name)):
        raise UnusableRowError(Message("drafting.no-name"))
    if len(facts.name) > _LONGEST_NAME or sum(len(text.split()) for text in facts.each("title")) > _MOST_TITLES:
        raise UnusableRowError(Message("drafting.name-too-long"))
    if ";" in facts.name or re.search(r"\w &\s|^\w+ (?:und|and) \w+ \w", facts.name):
        raise UnusableRowError(Message("drafting.several-persons"))
    families.refuse_siblings(facts)


def _kinds(facts: Facts) -> set[str]:
    """Return the kinds of a row. A kind that is a title, such as Bischof or king, is added to the row's titles."""
    kinds = set()
    for text in facts.each("kind", at_commas=True):
        kind, group = meaning(text, "KindOfRow"), group_of(text)
        if not kind and group not in _TITLES_AS_KINDS:
            known = [word.text.lower() for each in ("KindOfRow", "TypeOfFamily") for word in words(each)]
            raise UnusableRowError(Message("drafting.no-such-kind", text=excerpt(text), hint=did_you_mean(text, known)))
        kinds.add(kind or {"royal": "ruler", "pope": "pope"}.get(group, "other"))
        is_designation = group in ("cleric", "saint", "god", "fictional") and text.lower() != "god"
        if not kind or (is_designation and not facts.one("title")):
            facts.add("title", text)
    return kinds - {"other"}


def _form_person(
    record: Record, facts: Facts, language: str, profile: str, reasoning: Reasoning, *, is_pseudonym: bool
) -> None:
    kinds = _kinds(facts)
    if len(facts.each("real_name")) > 1:
        kinds.add("collective pseudonym")
    elif is_pseudonym or facts.one("real_name"):
        kinds.add("pseudonym")
    is_personal = bool(kinds & {"personal name", "ruler", "pope"})
    written = read_name(facts.name, is_personal=is_personal, keeps_capitals="pseudonym" in kinds)
    if "phrase" in kinds:
        written = WrittenName(facts.name.split(), is_phrase=True)
    if not written.words:
        raise UnusableRowError(Message("drafting.no-name"))
    if written.years:
        facts.add("life", written.years)
    texts = [part for text in (*facts.each("title"), *written.in_brackets) for part in _without_territory(text, facts)]
    titles = list(dict.fromkeys([*(title for text in texts for title in titles_in(text)), *written.titles]))
    life, active = life_of(facts, reasoning), activity_of(facts, reasoning)
    occupations = facts.each("occupation", at_commas=True)
    gender = codes.gender_of(facts, reasoning)
    person = Person(
        written, kinds, titles, facts.each("territory"), reasoning, language, gender, record.countries, life,
        last_year=max(filter(None, (span.last_year for span in (life, *active))), default=None),
        occupation="".join(occupations[:1]), is_transition=profile == "transition",
    )  # fmt: skip
    name = preferred_name(person)
    person.variants += variants_of(facts, person, name)
    record.preferred_names, record.variant_names = [designated(person, name)], person.variants
    record.entity_codes, record.genders = (entity_code(person),), (gender,) * bool(gender)
    is_real = record.entity_codes[0] not in ("pxl", "pxg", "pxs")
    if is_real and is_too_long(life) and not is_scripture(person):
        reasoning.ask(Message("drafting.life-too-long", span=life.text))
    if not kinds & {"pseudonym", "phrase", "fictional"} and (odd := _NO_PART_OF_NAMES.search(name.without_addition)):
        reasoning.ask(Message("drafting.odd-character", character=odd[0]))
    hides_day = is_real and not person.is_transition
    record.dates = date_fields(life, active, reasoning, is_scripture=is_scripture(person), hides_day=hides_day)

    for title in (title for text in facts.each("unused_title") for title in titles_in(text)):
        reasoning.follow(Message("drafting.why-unused-title"))
        person.subjects += [(title.in_german or title.text, "adel"), ("Adel", "obin")]
    person.subjects += [("Adel", "obin")] * ("noble" in kinds) + [(text, "berc") for text in occupations]
    _add_subjects(record, person.subjects, reasoning)
    places = [(text, code) for column, code in _PLACES.items() for text in facts.each(column)]
    places += [(text, "ortw") for text in person.places]
    record.relations += [subject(text, code, "551") for text, code in dict.fromkeys(places)]
    if places:
        reasoning.follow(Message("drafting.why-places"))
    record.notes += [Note(field="678", details=(text,)) for text in person.notes]


def _without_territory(text: str, facts: Facts) -> list[str]:
    """Return the titles of a cell. If it is written like `Preußen, König`, its start goes to the territories."""
    first, *others = parts = [part.strip() for part in text.split(",") if part.strip()] or [""]
    if others and group_of(first) == "other" and group_of(others[0]) in ("cleric", *RULING) and not first[0].islower():
        facts.add("territory", first)
        return others
    return list(filter(None, parts))


def _add_subjects(record: Record, subjects: list[tuple[str, str]], reasoning: Reasoning) -> None:
    """Add each 550 once. Only the first occupation keeps the code berc."""
    by_text: dict[str, str] = {}
    for text, code in subjects:
        by_text.setdefault(text, "beru" if code == "berc" and "berc" in by_text.values() else code)
    if "berc" in by_text.values():
        reasoning.follow(Message("drafting.why-occupation"))
    record.relations += [subject(text, code) for text, code in by_text.items()]


def _distinct(variants: list[Name], preferred: Name) -> list[Name]:
    """Return each variant once, with its code if one copy has a code, and none that repeats the preferred name."""
    by_label = {name.label: name for name in variants} | {name.label: name for name in variants if name.code}
    return [name for label, name in by_label.items() if label != preferred.label]


def access_point(record: Record) -> str:
    """Return the access point of a draft. A test holds this equal to the view `access-points`."""
    name = record.preferred_names[0]
    if record.entity_codes == (FAMILY_CODE,):
        return f"{name.without_addition} ({name.addition})"
    return ", ".join(filter(None, (name.label, record.life_years)))
