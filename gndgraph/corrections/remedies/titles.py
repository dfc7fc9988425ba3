"""These remedies correct the titles of rulers, nobles and clerics."""

from gndgraph.corrections.remedies.common import additions, in_550, match, matching, subjects, with_additions, without
from gndgraph.corrections.remedies.registry import Edits, preferred, remedy
from gndgraph.formats.records.edits import change
from gndgraph.formats.records.model import Name, Record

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
def _title_to_addition(name: Name, _record: Record) -> Edits:
    title = "(?P<title>{Pope@de}|{Saint}|Apostel|Evangelist)"
    before, after = (
        match(rf"{title} (?P<name>\w+)", name.personal_name),
        match(rf"(?P<name>\w+),? {title}", name.personal_name),
    )
    if (found := before or after) and name.addition in ("", found["title"]):
        yield change(name, personal_name=found["name"], addition=found["title"])


@remedy(preferred, "title-position")
def _noble_title_out_of_the_forename(name: Name, _record: Record) -> Edits:
    found = match(r"([^,]*[^, ]),? ({NobleTitle@de}(?: (?:von|vom|zu)(?: de[mnr])?)?)", name.forename)
    if found and not (name.addition or match("{AlsoName}", found[3])):
        yield change(name, forename=found[1], addition=f"{found[2]} {name.prefix}".strip(), prefix="")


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
        yield from in_550("Bischof" if title == "Erzbischof" else title, code, record)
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
    found = match("{NobleTitle@de}(?: (?:von|vom|zu|zur)(?: de[mnr]| und zu)?)?", name.addition)
    if found and not found[1].endswith("."):
        yield from in_550(found[1], "adel", record)


@remedy(preferred, "noble-prefix-in-title")
def _prefix_after_title(name: Name, _record: Record) -> Edits:
    if match("{NobleTitle}", name.addition) and match("[a-z' ]+", name.prefix):
        yield change(name, addition=f"{name.addition} {name.prefix}", prefix="")
    elif not name.addition and match("{NobleTitle} (?:von|vom|zu|zur|de)(?: de[mnr]| und zu)?", name.prefix):
        yield change(name, addition=name.prefix, prefix="")
