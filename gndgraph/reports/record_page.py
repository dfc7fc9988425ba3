"""This module arranges the facts of a record under the captions of its page."""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote, urlencode

from gndgraph.formats.rdf.ontology import translations
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import iri_of
from gndgraph.mapping.notes import is_web_address
from gndgraph.matching.code_labels import gender_label, language_label
from gndgraph.matching.rows import PersonRow
from gndgraph.messages import Message, translated, wording
from gndgraph.networks.kin import Link
from gndgraph.networks.pictures import diagram
from gndgraph.reports.captions import caption_of, country_name, site_label
from gndgraph.reports.persons import CAPTIONS

FACTS = {
    **CAPTIONS, "ortc": Message("site.characteristic-place"), "akti": Message("site.field-of-activity"),
    "spra": Message("site.native-language"), "375": Message("site.filter-gender"),
    "043": Message("site.filter-country"), "377": Message("captions.language"),
}  # fmt: skip
_FIRST = ("678", "datl", "datx", "datw", "548", "berc", "ortg", "orts", "ortw", "ortx", "551", "043", "377", "375")
_LAST = ("530", "672", "680", "670")
_FACETS = {
    "berc": "occupation", "beru": "occupation", "ortg": "place", "orts": "place", "ortw": "place", "ortx": "place",
}  # fmt: skip
_NOTES = ("670", "672", "677", "678", "680")
_LOOK_UPS = {
    "Wikidata": "https://www.wikidata.org/w/index.php?search=haswbstatement:P227={}",
    "VIAF": "https://viaf.org/viaf/sourceID/DNB%7C{}",
    "Kalliope": "https://kalliope-verbund.info/gnd/{}",
    "lobid": "https://lobid.org/gnd/{}",
}
_IDENTITIES = ("pseudonym", "collective-pseudonym", "real-name", "real name")
_CLOSEST_FIRST = ("family", "parent", "spouse", "sibling", "half-sibling", "child", "grandparent", "grandchild")


class Value(NamedTuple):
    """A value stands under a caption. Its `link` leads to a page of this site, and `away` to another site."""

    text: str
    remark: str = ""
    link: str | None = None
    away: str | None = None


def facts_of(record: Record, row: PersonRow, language: str) -> dict[str, list[Value]]:
    facts: dict[str, dict[Value, None]] = {}
    for caption, value in (*_life(record, row), *_codes(record, language), *_notes(record)):
        facts.setdefault(caption, {})[value] = None
    order = {FACTS[code]: at - len(_FIRST) for at, code in enumerate(_FIRST)}
    order |= {FACTS[code]: at for at, code in enumerate(_LAST, 1)}
    return {translated(each, language): list(facts[each]) for each in sorted(facts, key=lambda x: order.get(x, 0))}


def _search(facet: str, value: str) -> str:
    return "/search?" + urlencode({facet: value})


def _life(record: Record, row: PersonRow) -> Iterator[tuple[str, Value]]:
    for date in record.dates:
        yield FACTS.get(date.code, FACTS["548"]), Value(date.text, "; ".join(date.remarks))
    searchable = {*row.occupations, *row.places}
    for each in record.relations:
        if each.field in FACTS and (name := each.label or each.number or each.idn):
            facet = _FACETS.get(each.code) if each.label in searchable else None
            yield (
                FACTS.get(each.code, FACTS[each.field]),
                Value(
                    each.label or f"{'GND' if each.number else 'IDN'} {name}",
                    "; ".join(filter(None, (each.period, *each.remarks))),
                    facet and _search(facet, name),
                    iri_of(each.number) if each.number else None,
                ),
            )


def _codes(record: Record, language: str) -> Iterator[tuple[str, Value]]:
    for code in record.genders:
        yield FACTS["375"], Value(gender_label(code, language), "; ".join(record.gender_remarks))
    for code in record.countries:
        name = country_name(code, language)
        yield FACTS["043"], Value(name) if name == code else Value(name, code, _search("country", code))
    for code in record.languages:
        name = language_label(code, language)
        yield FACTS["377"], Value(name, code * (name != code))


def _notes(record: Record) -> Iterator[tuple[str, Value]]:
    for note in record.notes:
        if note.field in _NOTES and (text := ", ".join((*note.texts, *note.details)) or " ".join(note.urls)):
            yield FACTS[note.field], Value(text, note.year, away=next(filter(is_web_address, note.urls), None))


def kind_of(record: Record, row: PersonRow, language: str) -> str:
    captions = ((code, caption_of("site.entity-", code, language)) for code in record.entity_codes)
    labels = [f"{caption} ({code})" for code, caption in captions if caption != code]
    return ", ".join(labels) or caption_of("site.kind-", row.kind, language)


def record_facts(record: Record, language: str) -> dict[str, list[Value]]:
    """Return the facts that concern the record itself and not the person, by their captions."""
    facts = {
        "site.record-type": [record.type + record.level],
        "captions.subject-category": [", ".join(record.categories)],
        "site.subset": [", ".join(record.subsets)],
        "captions.created": [record.created[:10]],
        "captions.changed": [record.modified[:10]],
        "captions.former-number": sorted({each.value for each in record.old_numbers} - {record.number}),
    }
    return {wording(id, language): list(map(Value, texts)) for id, texts in facts.items() if any(texts)}


def elsewhere(record: Record, row: PersonRow) -> list[Value]:
    """Return the record's links to the same person in other authority files and on other sites."""
    addresses = [each for each in (*row.same_as, *row.web_pages) if is_web_address(each)]
    links = {site_label(address): address for address in addresses}
    values = [Value(name, detail, away=address) for (name, detail), address in links.items()]
    numbers = {detail for _, detail in links}
    values += [
        Value(each.scheme, each.value) for each in record.identifiers if each.value.replace(" ", "") not in numbers
    ]
    return sorted(values, key=lambda each: (not each.away, each.text[:1].islower(), each.text))


def look_ups(row: PersonRow, stated: list[Value]) -> list[Value]:
    """Return links to the sites that can be asked for a GND number and to which the record has no link."""
    known = {each.text for each in stated}
    return [
        Value(name, away=url.format(quote(row.id))) for name, url in _LOOK_UPS.items() if row.id and name not in known
    ]


def grouped_links(links: list[Link], language: str) -> dict[str, dict[str, list[Link]]]:
    """Return the links grouped by kind (identities, kin, others), and within a kind by role."""
    identities, kin, contacts = (
        wording(id, language) for id in ("site.other-identities", "site.family-and-kin", "site.other-persons")
    )
    groups: dict[str, dict[str, list[Link]]] = {identities: {}, kin: {}, contacts: {}}
    order = {role: position for position, role in enumerate(_CLOSEST_FIRST)}
    for link in sorted(links, key=lambda each: (order.get(each.relation, len(order)), each.relation)):
        kind = (
            identities if link.relation in _IDENTITIES else kin if diagram.kind_of(link.relation) == "kin" else contacts
        )
        groups[kind].setdefault(link.relation, []).append(link)
    return {kind: roles for kind, roles in groups.items() if roles}


def role_label(role: str, language: str) -> str:
    """Return the word for the role of a link's target, such as `parent` or `real-name`."""
    if "-" in role and (caption := caption_of("site.kind-", role, language)) != role:
        return caption
    return translations(language).get(role, role)
