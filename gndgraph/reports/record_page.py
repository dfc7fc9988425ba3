"""This module gives `record_body.html` the facts of a record, for the site and for the pages of a publication."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import quote

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.ontology import translations
from gndgraph.formats.records.model import Name, Record
from gndgraph.identifiers import iri_of
from gndgraph.mapping.editorial_notes import without_editorial_notes
from gndgraph.mapping.notes import is_web_address
from gndgraph.mapping.reverse import record_of
from gndgraph.mapping.search_words import name_words, words
from gndgraph.matching.code_labels import gender_label, gender_named, language_label
from gndgraph.matching.rows import PersonRow, row_of
from gndgraph.messages import Message, translated, wording
from gndgraph.networks.clusters import clusters_of
from gndgraph.networks.kin import PROPERTIES, Link, around
from gndgraph.networks.links import person
from gndgraph.networks.pictures import diagram
from gndgraph.reports.captions import caption_of, category_name, country_name, scheme_name, site_label
from gndgraph.reports.persons import CAPTIONS
from gndgraph.store.index import Index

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
    "DNB": "https://portal.dnb.de/opac.htm?method=simpleSearch&cqlMode=true&query=nid%3D{}",
    "Wikidata": "https://www.wikidata.org/w/index.php?search=haswbstatement:P227={}",
    "VIAF": "https://viaf.org/viaf/sourceID/DNB%7C{}",
    "Kalliope": "https://kalliope-verbund.info/gnd/{}",
    "lobid": "https://lobid.org/gnd/{}",
}
_IDENTITIES = ("pseudonym", "collective-pseudonym", "real-name", "real name")
_CLOSEST_FIRST = ("family", "parent", "spouse", "sibling", "half-sibling", "child", "grandparent", "grandchild")


_MOST_LINKS = 500
_TIME_CODE = "datu"
"""A 548 with this code has a notation of the UDC, which only repeats the years."""


class Value(NamedTuple):
    """A value stands under a caption. `facet` is a filter that finds its like, and `away` leads to another site."""

    text: str
    remark: str = ""
    facet: tuple[str, str] | None = None
    away: str | None = None


def record_values(
    index: Index,
    description: Description,
    language: str,
    address: Callable[[str], str | None],
    search: Callable[[str, str], str | None] = lambda _facet, _value: None,
) -> dict[str, Any]:
    """Return the values for `record_body.html`, without editorial notes.

    `address` gives the link to the page of an IRI, and `search` that to the records with a value of a facet. Each
    returns None if there is no such page.
    """
    description = replace(description, triples=without_editorial_notes(description.triples))
    iri, record, known = description.iri, record_of(description), index.known(description.iri)
    row = row_of(description, known.heading if known else None)
    links, stated = list(islice(around(index, iri, PROPERTIES["all"], 1), _MOST_LINKS)), _elsewhere(record, row)
    return {
        "record": record,
        "row": row,
        "kind": _kind(record, row, language),
        "is_basic_heading": bool(known and known.is_basic_heading),
        "is_split": description.is_split,
        "split_into": [person(index, each) for each in description.split_into],
        "facts": _facts(record, row, language),
        "about": _about(record, language),
        "elsewhere": stated,
        "look_ups": look_ups(row.id, stated),
        "variants": _variants(record, [heading for kind, heading in index.names(iri) if kind == "variant"], language),
        "other_names": [Value(name.label, _about_name(name, language)) for name in record.other_names],
        "relations": _grouped(links, language),
        "is_cut": len(links) == _MOST_LINKS,
        "clusters": [each for each in clusters_of(index, iri) if len(each.members) > 2] if links else [],
        "address": address,
        "search": search,
        "role_label": partial(role_label, language=language),
    }


def _facts(record: Record, row: PersonRow, language: str) -> dict[str, list[Value]]:
    facts: dict[str, dict[Value, None]] = {}
    for caption, value in (*_life(record, row), *_codes(record, language), *_notes(record)):
        facts.setdefault(caption, {})[value] = None
    order = {FACTS[code]: at - len(_FIRST) for at, code in enumerate(_FIRST)}
    order |= {FACTS[code]: at for at, code in enumerate(_LAST, 1)}
    return {translated(each, language): list(facts[each]) for each in sorted(facts, key=lambda x: order.get(x, 0))}


def _life(record: Record, row: PersonRow) -> Iterator[tuple[str, Value]]:
    for date in (each for each in record.dates if each.code != _TIME_CODE):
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
                    (facet, name) if facet else None,
                    iri_of(each.number) if each.number else None,
                ),
            )


def _coded(label: str, code: str, language: str, facet: str = "") -> Value:
    """Return the label of a code with the code beside it, so that nobody has to know a code."""
    if label == code:
        return Value(wording("codes.unknown", language), code)
    return Value(label, code, (facet, code) if facet else None)


def _listed(prefix: str, code: str, language: str) -> Value:
    return _coded(caption_of(prefix, code, language), code, language)


def _codes(record: Record, language: str) -> Iterator[tuple[str, Value]]:
    for code in record.genders:
        label, remark = gender_label(code, language), "; ".join(record.gender_remarks)
        yield FACTS["375"], _coded(label, code, language) if not gender_named(code) else Value(label, remark)
    for code in record.countries:
        yield FACTS["043"], _coded(country_name(code, language), code, language, "country")
    for code in record.languages:
        yield FACTS["377"], _coded(language_label(code, language), code, language)


def _about_name(name: Name, language: str) -> str:
    """Return the kind, language and script of a name, its remarks, and the authority file that has it."""

    def said(prefix: str, code: str, otherwise: str) -> str:
        caption = caption_of(prefix, code, language)
        return caption if caption != code else code and wording(otherwise, language, code=code)

    file = said("codes.file-", name.authority or name.vocabulary, "codes.other-file")
    parts = (
        said("codes.name-", name.code, "codes.other-name"),
        name.language and language_label(name.language, language),
        said("codes.script-", name.script, "codes.other-script"),
        *name.remarks,
        f"{file} {name.authority_number}".strip(),
    )
    return ", ".join(filter(None, parts))


def _variants(record: Record, headings: list[str], language: str) -> list[Value]:
    """Return the variant access points, each with what its 400 says about it. Those with a kind come first."""
    names: dict[tuple[str, ...], list[Name]] = {}
    for name in record.variant_names:
        names.setdefault(tuple(name_words(words(name.label))[:1]), []).append(name)

    def name_in(heading: str) -> list[Name]:
        similar = names.get(tuple(name_words(words(heading))[:1]), [])
        starts = [name for name in similar if f"{heading}, ".startswith((f"{name.label}, ", f"{name.label} ("))]
        label = max((name.label for name in starts), key=len, default=None)
        return [x for x in similar if (x.label == label if starts else words(x.label) == words(heading))]

    found = sorted(((each, name_in(each)) for each in headings), key=lambda pair: not any(x.code for x in pair[1]))
    remarks = (dict.fromkeys(_about_name(name, language) for name in its) for _, its in found)
    return [Value(heading, "; ".join(filter(None, its))) for (heading, _), its in zip(found, remarks, strict=True)]


def _notes(record: Record) -> Iterator[tuple[str, Value]]:
    for note in record.notes:
        if note.field in _NOTES and (text := ", ".join((*note.texts, *note.details)) or " ".join(note.urls)):
            yield FACTS[note.field], Value(text, note.year, away=next(filter(is_web_address, note.urls), None))


def _kind(record: Record, row: PersonRow, language: str) -> str:
    captions = ((code, caption_of("site.entity-", code, language)) for code in record.entity_codes)
    labels = [f"{caption} ({code})" for code, caption in captions if caption != code]
    return ", ".join(labels) or caption_of("site.kind-", row.kind, language)


def _about(record: Record, language: str) -> dict[str, list[Value]]:
    """Return the facts that concern the record itself and not the person, by their captions."""
    former = sorted({each.value for each in record.old_numbers} - {record.number})
    facts = {
        "site.record-type": [_listed("codes.type-", code, language) for code in [record.type] if code],
        "site.cataloguing-level": [_listed("codes.level-", code, language) for code in [record.level] if code],
        "captions.subject-category": [_coded(category_name(x, language), x, language) for x in record.categories],
        "site.subset": [_listed("codes.subset-", code, language) for code in record.subsets],
        "captions.created": [Value(day) for day in [record.created[:10]] if day],
        "captions.changed": [Value(day) for day in [record.modified[:10]] if day],
        "captions.former-number": list(map(Value, former)),
    }
    return {wording(id, language): values for id, values in facts.items() if values}


def _elsewhere(record: Record, row: PersonRow) -> list[Value]:
    """Return the record's links to the same person in other authority files and on other sites."""
    addresses = [each for each in (*row.same_as, *row.web_pages) if is_web_address(each)]
    links = {site_label(address): address for address in addresses}
    values = [Value(name, detail, away=address) for (name, detail), address in links.items()]
    numbers = {detail for _, detail in links}
    values += [
        Value(scheme_name(each.scheme), each.value)
        for each in record.identifiers
        if each.value.replace(" ", "") not in numbers
    ]
    return sorted(values, key=lambda each: (not each.away, each.text[:1].islower(), each.text))


def look_ups(number: str | None, stated: list[Value]) -> list[Value]:
    """Return links to the sites that can be asked for a GND number and to which the record has no link."""
    known = {each.text for each in stated}
    return [
        Value(name, away=url.format(quote(number))) for name, url in _LOOK_UPS.items() if number and name not in known
    ]


def _grouped(links: list[Link], language: str) -> dict[str, dict[str, list[Link]]]:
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
