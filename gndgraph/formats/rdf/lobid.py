"""The JSON of lobid-gnd is JSON-LD, but its context lies on the web, so this module translates its keys."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Any

from pyoxigraph import Literal

from gndgraph.errors import InputError
from gndgraph.formats.rdf.format import Blocks, Syntax
from gndgraph.formats.rdf.ontology import roles
from gndgraph.formats.rdf.terms import agrelon, dcatde, dcterms, dnbt, foaf, gg, gndo, owl, rdf, wdrs, xsd
from gndgraph.formats.syntax.envelopes import Page
from gndgraph.formats.syntax.format import SURE, Content, Head
from gndgraph.formats.syntax.json_values import json_values
from gndgraph.messages import Message, located
from gndgraph.runtime import limits

_PREDICATES = {
    "type": rdf.type,
    "sameAs": owl.sameAs,
    "describedBy": wdrs.describedby,
    "deprecatedUri": dnbt.deprecatedUri,
    "license": dcterms.license,
    "dateModified": dcterms.modified,
    "creator": dcterms.creator,
    "maintainer": dcatde.maintainer,
    "wikipedia": foaf.page,
    "depiction": foaf.depiction,
}
# lobid adds the superclasses, and drops the datatypes.
_ADDED_CLASSES = ("AuthorityResource", "Person")
_DATE = re.compile(r"-?\d{4}(-\d\d)?(-\d\d)?")
_PERSON_CLASSES = re.compile("Person|Pseudonym|Gods|Spirits|Royal|Literary")


def _read(source: Content, size: int) -> Blocks:
    """Read one entity, a search response, an array of entities, or JSON Lines."""
    labels, source.pages = count(), []
    in_array = source.head.lstrip().startswith(b"[")
    for line, _, document in json_values(source, size, in_array=in_array, limit=limits.DOCUMENT_BYTES):
        members = document.get("member") if isinstance(document, dict) and "type" not in document else None
        if isinstance(members, list) and isinstance(total := document.get("totalItems"), int):
            source.pages.append(_page(str(document.get("id")), len(members), total))
        for entity in members if isinstance(members, list) else [document]:
            if not (isinstance(entity, dict) and isinstance(entity.get("id"), str)):
                raise InputError(located(f"{source.name}:{line}", Message("rdf.no-lobid-entity")))
            try:
                yield "".join(_statements(record := _iri(entity["id"]), record, entity, labels)).encode()
            except UnicodeError:
                raise InputError(located(f"{source.name}:{line}", Message("rdf.text-not-utf-8"))) from None


def _page(url: str, records: int, total: int) -> Page:
    """A search response has the address of its request as its id."""
    position = 1 + (int(match[1]) if (match := re.search(r"[?&]from=([0-9]{1,9})", url)) else 0)
    following = position + records if position + records <= total else None
    return Page(protocol="lobid", records=records, total=total, position=position, next_position=following)


def _iri(text: str) -> str:
    return "<" + re.sub(r"[\r\n]", " ", text) + ">"


def _statements(record: str, subject: str, node: dict[str, Any], labels: Iterator[int]) -> Iterator[str]:
    classes = str(node.get("type", ""))
    suffix = "ForTheFamily" if "Family" in classes else "ForThePerson" if _PERSON_CLASSES.search(classes) else ""
    for key, values in node.items():
        if key == "id" or key.startswith("@") or (key == "label" and subject[0] == "<"):
            continue
        name = key + suffix if key in ("preferredName", "variantName") else "preferredName" if key == "label" else key
        predicate = _PREDICATES.get(name) or (agrelon[name] if agrelon[name] in roles() else gndo[name])
        for value in values if isinstance(values, list) else [values]:
            if isinstance(value, dict):
                is_link = isinstance(value.get("id"), str) and not value["id"].startswith("_:")
                target = _iri(value["id"]) if is_link else f"_:n{next(labels)}"
                yield f"{subject} {predicate} {target} .\n"
                if not is_link or key == "describedBy":
                    yield from _statements(record, target, value, labels)
                elif "d-nb.info/gnd/" in target and _is_name(label := value.get("label"), value["id"]):
                    node_label = f"_:n{next(labels)}"
                    yield f"{record} {gg.relation} {node_label} .\n{node_label} {gg.target} {target} .\n"
                    yield f"{node_label} {gg.label} {_value('label', str(label))} .\n"
            elif value is not None and value not in _ADDED_CLASSES:
                yield f"{subject} {predicate} {_value(key, str(value))} .\n"


def _is_name(label: object, iri: str) -> bool:
    """Where lobid knows no name, it repeats the IRI or the number."""
    return isinstance(label, str) and bool(label.strip()) and not label.endswith(iri.rpartition("/")[2])


def _value(key: str, text: str) -> str:
    if key == "type":
        return gndo[text]
    text.encode()  # raises UnicodeError for the bytes that could not be decoded
    term = str(Literal(text))
    if key == "dateModified":
        return f"{term}^^{xsd.dateTime}"
    if key in ("dateOfBirth", "dateOfDeath") and (date := _DATE.fullmatch(text)):
        return f"{term}^^{xsd.date if date[2] else xsd.gYearMonth if date[1] else xsd.gYear}"
    return f"{term}@de" if key in ("biographicalOrHistoricalInformation", "definition") else term


def _fit(head: Head) -> float:
    has_keys = '"gndIdentifier"' in head.text and not re.search(r'"@context"\s*:\s*[\[{]', head.text)
    return SURE * bool(has_keys or re.search(r'"@context"\s*:\s*"https?://lobid\.org/', head.text))


FORMATS = [Syntax(name="lobid", kind="json", fit=_fit, read=_read)]
