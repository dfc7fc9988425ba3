"""This module finds the persons in TEI, CMIF, EAD and MODS. The names of their elements tell the four apart."""

import re
from collections.abc import Iterator

from gndgraph.formats.records.text import clean
from gndgraph.identifiers import has_valid_check_digit
from gndgraph.matching.dates import Life, When, when
from gndgraph.references.model import Letter, Mention, Occurrence, Setting
from gndgraph.references.readers.edition_part import EditionPart, NewAttribute, NewIdno, Written
from gndgraph.references.readers.xml_elements import Element, elements
from gndgraph.references.spellings import Spelling, linked, spellings_in, spellings_or_mistake
from gndgraph.references.user_file import UserFile

_KNOWN = re.compile(
    rb"<(?:[\w.-]+:)?(?:TEI(?:\.2)?|teiCorpus|listPerson|person|persName|correspDesc|ead|mods|modsCollection)[\s>]"
    rb"|www\.tei-c\.org/ns|www\.loc\.gov/mods"
)
_TEI_NAMES = frozenset(["persName", "author", "editor", "rs", "name"])
_OUTERMOST = _TEI_NAMES | {"person", "personGrp", "correspDesc", "persname", "famname", "mods"}
_NAME_PARTS = frozenset(["forename", "surname", "nameLink", "genName", "roleName", "addName", "persName", "part", "lb"])
_NO_NAME = frozenset(["note", "idno", "email", "affiliation", "orgName", "del", "ptr", "fw", "index", "address", "rdg"])
_UNEDITED = frozenset(["abbr", "sic", "orig"])
_GND = frozenset(["gnd", "pnd", "de-588", "(de-588)", "gnd-id"])
_FULL_DATE = re.compile(r"(?!000[01])-?[0-2]?[0-9]{3}(?:-[0-9]{2}){0,2}(?:[TZ].*)?")
"""A day without a year (--05-01) says nothing, and neither do 0001 and 9999, which stand for an unknown date."""
_DATED = ("when", "from", "notBefore"), ("when", "to", "notAfter")


def is_edition(head: bytes) -> bool:
    return bool(_KNOWN.search(head))


def read(file: UserFile) -> Iterator[EditionPart]:
    for element, raw in elements(file, _OUTERMOST.__contains__):
        if occurrences := list(_occurrences(element, "text")):
            yield EditionPart(file, raw, element.start, occurrences)


def _occurrences(element: Element, setting: Setting) -> Iterator[Occurrence]:
    children = element.children()
    if element.name == "correspDesc":
        yield from _correspondence(element)
        return
    if element.name == "mods":
        number = next(
            (_text(each) for x in element.children("recordInfo") for each in x.children("recordIdentifier")), None
        )
        yield from (each._replace(record=number or each.record) for x in children for each in _occurrences(x, "list"))
        return
    if element.name in ("person", "personGrp"):
        yield from _register_entry(element)
        children = [inner for each in children for inner in (each.children() if each.name == "persName" else [each])]
    elif element.name in ("persname", "famname"):
        yield from _ead_name(element)
    elif element.name == "name" and element.get("type") in ("personal", "family") and not element.get("ref"):
        yield from _mods_name(element)
    elif _is_tei_name(element):
        setting = "list" if element.name in ("author", "editor") else setting
        yield from _tei_name(element, _mention(element, setting))
    for child in children:
        yield from _occurrences(child, setting)


def _is_tei_name(element: Element) -> bool:
    if element.name in ("rs", "name"):
        return element.get("type").lower() == "person"
    return element.name in _TEI_NAMES and not element.children("orgName")


def _at(element: Element, field: str, mentions: list[Mention], address: object) -> list[Occurrence]:
    return [Occurrence(each, element.line, field, element.nearest_id, address) for each in mentions]


def _numbered(mention: Mention, element: Element, attribute: str | None, spellings: list[Spelling]) -> list[Occurrence]:
    """Return the occurrences of the numbers in an attribute, or else in the element's text."""
    mentions = linked(mention, spellings) if spellings else []
    return _at(element, element.name, mentions, Written(element, attribute, spellings))


def _spellings(text: str, *, is_gnd: bool) -> list[Spelling]:
    found = list(spellings_in(text, may_be_bare=is_gnd))
    return spellings_or_mistake(text, found) if is_gnd else found


def _in_attributes(mention: Mention, element: Element, *attributes: str) -> list[Occurrence]:
    found = []
    for attribute in attributes:
        if value := element.get(attribute):
            # A bare number is taken for the GND's only in @ref, and only if its check digit fits.
            spellings = spellings_in(value, may_be_bare=attribute == "ref")
            sure = [
                each
                for each in spellings
                if each.lead or (has_valid_check_digit(each.number) and "-" not in each.number)
            ]
            found += _numbered(mention, element, attribute, sure)
    return found


def _in_identifiers(mention: Mention, element: Element) -> list[Occurrence]:
    found = []
    for each in element.children("idno", "nameIdentifier"):
        is_gnd = not _GND.isdisjoint(each.get(attribute).lower() for attribute in ("type", "subtype"))
        found += _numbered(mention, each, None, _spellings(_text(each), is_gnd=is_gnd))
    return found


def _tei_name(element: Element, mention: Mention) -> list[Occurrence]:
    if found := _in_attributes(mention, element, "ref", "key", "sameAs") + _in_identifiers(mention, element):
        return found
    # A name that points into the edition's register is linked there, and `nognd` says that somebody has looked.
    points_inward = element.get("key") or not all(each.startswith("http") for each in element.get("ref").split())
    if points_inward or not mention.forms or element.children("persName", "name"):
        return []
    return _at(element, element.name, [mention], NewAttribute(element, "ref", is_uri=True))


def _correspondence(description: Element) -> Iterator[Occurrence]:
    actions = description.children("correspAction")
    sent, received = (
        _dates([date for each in actions if each.get("type") == kind for date in each.children("date")])
        for kind in ("sent", "received")
    )
    latest = sent[1] or received[1]
    letters = {"sent": Letter(sent[0], latest, True), "received": Letter(None, latest, False)}
    for child in description.children():
        letter = letters.get(child.get("type")) if child.name == "correspAction" else None
        for each in _occurrences(child, "list" if child.name == "correspAction" else "text"):
            is_party = letter and any(letter[:2]) and each.address.element in child.content
            yield each._replace(mention=each.mention._replace(letter=letter)) if is_party else each


def _dates(dated: list[Element]) -> tuple[When | None, When | None]:
    """Return the earliest and the latest time that the elements allow. None means that there is no such bound."""
    earliest, latest = ([_date(each, names) for each in dated] for names in _DATED)
    return (
        min(filter(None, earliest), key=lambda each: (each.first, *each[3:5])) if earliest and all(earliest) else None,
        max(filter(None, latest), key=lambda each: (each.last, each.month or 13, each.day or 32))
        if latest and all(latest)
        else None,
    )


def _date(element: Element, attributes: tuple[str, ...]) -> When | None:
    values = (element.get(name + ending) for name in attributes for ending in ("", "-iso"))
    return next((when(each) for each in values if _FULL_DATE.fullmatch(each)), None)


def _event(person: Element, name: str) -> When | None:
    for event in person.children(name):
        for dated in (event, *event.children("date")):
            earliest, latest = _dates([dated])
            if earliest and latest:
                return (
                    earliest
                    if earliest == latest
                    else When(f"{earliest.text}/{latest.text}", earliest.first, latest.last)
                )
            if not (dated.attributes or dated.children()):
                return when(_text(dated))
    return None


def _register_entry(person: Element) -> list[Occurrence]:
    names = [_mention(each, "list") for each in person.children("persName", "name")]
    life = Life(_event(person, "birth"), _event(person, "death"))
    forms = tuple(form for each in names for form in each.forms)
    mention = Mention(names[0].name if names else "", forms=forms, life=life)
    found = _in_attributes(mention, person, "sameAs", "corresp", "ref")
    found += [each for name in person.children("persName") for each in _in_attributes(mention, name, "ref", "key")]
    found += [each for owner in (person, *person.children("persName")) for each in _in_identifiers(mention, owner)]
    numbers = {each.mention.number for each in found}
    found += [each for each in _in_attributes(mention, person, "xml:id") if each.mention.number not in numbers]
    return found or _at(person, person.name, [mention] if forms else [], NewIdno(person))


def _ead_name(element: Element) -> list[Occurrence]:
    mention = _mention(element, "list")
    if normal := clean(element.get("normal")):
        mention = mention._replace(name=mention.name or normal, forms=(normal, *mention.forms))
    attribute = "identifier" if element.get("identifier") or element.children("part") else "authfilenumber"
    is_gnd = element.get("source").lower() in _GND
    if value := element.get(attribute):
        return _numbered(mention, element, attribute, _spellings(value, is_gnd=is_gnd))
    if not mention.forms or (element.get("source") and not is_gnd):
        return []
    return _at(
        element, element.name, [mention], NewAttribute(element, attribute, is_uri=False, needs_source=not is_gnd)
    )


def _mods_name(element: Element) -> list[Occurrence]:
    parts: dict[str, list[str]] = {}
    for each in element.children("namePart"):
        parts.setdefault(each.get("type"), []).append(_text(each))
    family, given, whole, years = (" ".join(parts.get(kind, ())) for kind in ("family", "given", "", "date"))
    divided = ", ".join(filter(None, (family, given)))
    forms = tuple(filter(None, (divided, whole, *map(_text, element.children("displayForm")))))
    mention = Mention(forms[0] if forms else "", forms=forms, life=years)
    spellings = _spellings(element.get("valueURI"), is_gnd=element.get("authority").lower() in _GND)
    found = _numbered(mention, element, "valueURI", spellings) + _in_identifiers(mention, element)
    if found or element.get("valueURI") or not forms:
        return found
    return _at(element, "name", [mention], NewAttribute(element, "valueURI", is_uri=True))


def _mention(element: Element, setting: Setting) -> Mention:
    name = _text(element)
    named = element.children("persName", "name")
    surname, forename = (
        " ".join(map(_text, (named[0] if named else element).children(*names)))
        for names in (("surname",), ("forename", "nameLink", "genName"))
    )
    form = f"{surname}, {forename}" if surname and forename else name
    return Mention(name, setting=setting, forms=(form,) if form else ())


def _text(element: Element) -> str:
    return clean(_joined(element)).replace(" ,", ",")


def _joined(element: Element) -> str:
    texts = []
    for each in element.content:
        if isinstance(each, str):
            texts.append(each)
        elif each.name == "lb" and each.get("break") == "no":
            texts[-1:] = [text.rstrip().removesuffix("-") for text in texts[-1:]]
        elif each.name not in _NO_NAME and not (element.name == "choice" and each.name in _UNEDITED):
            texts.append(f" {_joined(each)} " if each.name in _NAME_PARTS else _joined(each))
    return "".join(texts)
