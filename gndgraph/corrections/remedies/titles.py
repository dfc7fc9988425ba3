"""These remedies correct the titles of rulers, nobles and clerics."""

import re

from gndgraph.corrections.remedies.common import (
    add_as_variant,
    additions,
    doubt_if,
    in_550,
    match,
    matching,
    out_of_550,
    states,
    subjects,
    with_additions,
    without,
)
from gndgraph.corrections.remedies.registry import DOUBT, OTHERWISE, Edits, preferred, remedy
from gndgraph.formats.records.edits import change
from gndgraph.formats.records.model import Name, Record
from gndgraph.formats.vocabularies import words

_TITLE = "(?:{RulerTitle@de}|{SeeTitle@de})"


@remedy(preferred, "ruler-name-form", "bishop-see")
def _territory_before_title(name: Name, _record: Record) -> Edits:
    """A territory must follow "von" or be a known one. After an article it stays, since it is inflected."""
    if not name.personal_name or not name.addition:
        return
    own = without("{Designation}", name)
    text = ", ".join(own)
    for pattern in (
        rf"(?P<title>{_TITLE}) von (?P<territory>[A-ZÄÖÜ][\w-]+)",
        rf"(?P<title>{_TITLE}),? (?P<territory>{{Territory}})",
        rf"(?P<territory>{{Territory}}),?(?: |(?<=,))(?P<title>{_TITLE})",
    ):
        if found := match(pattern, text):
            yield with_additions(
                name, [found["territory"], found["title"], *matching("{Designation}", additions(name))]
            )
            return


@remedy(preferred, "title-position", "personal-name-inverted")
def _title_to_addition(name: Name, record: Record) -> Edits:
    """Unless the record says the title elsewhere, it may be a part of the name, as in Johannes Evangelist."""
    title = "(?P<title>{Pope@de}|{Saint}|Apostel|Evangelist)"
    before, after = (
        match(rf"{title} (?P<name>\w+)", name.personal_name),
        match(rf"(?P<name>\w+),? {title}", name.personal_name),
    )
    if (found := before or after) and name.addition in ("", found["title"]):
        yield change(name, personal_name=found["name"], addition=found["title"])
        yield from doubt_if(not (name.addition or name.numbering or states(found["title"], record)))


@remedy(preferred, "title-position")
def _noble_title_out_of_the_forename(name: Name, record: Record) -> Edits:
    found = match(r"([^,]*[^, ]),? ({NobleTitle@de}(?: (?:von|vom|zu)(?: de[mnr])?)?)", name.forename)
    if found and not (name.addition or match("{AlsoName}", found[3])):
        yield change(name, forename=found[1], addition=f"{found[2]} {name.prefix}".strip(), prefix="")
        yield from doubt_if(not states(found[3], record))


@remedy(preferred, "ruler-name-german")
def _german_name_of_a_ruler(name: Name, record: Record) -> Edits:
    """Only a reference work says which form is the usual one in German."""
    german = {word.text: word.means for word in words("ForeignRulerName")}
    if (text := " ".join(german.get(word) or word for word in name.personal_name.split())) != name.personal_name:
        yield change(name, personal_name=text)
        yield from add_as_variant(name, record)
        yield DOUBT


@remedy(preferred, "title-missing")
def _title_of_a_pope(name: Name, record: Record) -> Edits:
    titles = set(matching("{Pope@de}", subjects(record, "obin", "berc", "beru")))
    if name.personal_name and not name.addition and len(titles) == 1:
        yield change(name, addition=titles.pop())


@remedy(preferred, "prince-bishop-title")
def _without_prince(name: Name, _record: Record) -> Edits:
    plain = (
        part.removeprefix("Fürst").lstrip("-").capitalize() if match("{PrinceOfTheChurch@de}", part) else part
        for part in additions(name)
    )
    yield with_additions(name, plain)


@remedy(preferred, "title-relation")
def _office_in_550(name: Name, record: Record) -> Edits:
    for title in matching("{SeeTitle@de}|Kardinal", additions(name))[:1]:
        code = "beru" if subjects(record, "berc") else "berc"
        yield from in_550(office := "Bischof" if title == "Erzbischof" else title, code, record)
        yield from doubt_if(states(f"(?!{office}$)(?:{{SeeTitle}}|Kardinal)", record))
    for title in matching("{Pope@de}", additions(name)):
        yield from in_550(title, "obin", record)


@remedy(preferred, "order-after-title")
def _order_last(name: Name, _record: Record) -> Edits:
    if len(additions(name)) == 2 and match("{Order/abbreviation}", additions(name)[0]):
        yield with_additions(name, reversed(additions(name)))


@remedy(preferred, "noble-class")
def _class_of_a_noble(_name: Name, record: Record) -> Edits:
    """Adel is added only for a known title, since an occupation may have the code adel by mistake."""
    if matching("{NobleTitle}", subjects(record, "adel")):
        yield from in_550("Adel", "obin", record)


@remedy(preferred, "noble-title-relation")
def _noble_title_in_550(name: Name, record: Record) -> Edits:
    """If 550 has another title, the person may have had both, or either may be wrong."""
    found = match("{NobleTitle@de}(?: (?:von|vom|zu|zur)(?: de[mnr]| und zu)?)?", name.addition)
    if not found or found[1].endswith("."):
        return
    yield from in_550(found[1], "adel", record)
    titles = [*subjects(record, "adel"), *matching("{NobleTitle}", subjects(record, "obin", "berc", "beru"))]
    if others := [title for title in titles if title != found[1]]:
        yield OTHERWISE
        yield from in_550(found[1], "adel", record)
        yield from out_of_550("|".join(map(re.escape, others)), record)
        yield OTHERWISE
        yield change(name, addition=name.addition.replace(found[1], others[0]))


@remedy(preferred, "noble-prefix-in-title")
def _prefix_after_title(name: Name, _record: Record) -> Edits:
    if match("{NobleTitle}", name.addition) and match("[a-z' ]+", name.prefix):
        yield change(name, addition=f"{name.addition} {name.prefix}", prefix="")
    elif not name.addition and match("{NobleTitle} (?:von|vom|zu|zur|de)(?: de[mnr]| und zu)?", name.prefix):
        yield change(name, addition=name.prefix, prefix="")
