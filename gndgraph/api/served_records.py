"""This module gives the site one record, as data and as the facts of its page, or says why a number has no record."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from gndgraph.api.browsing import hits_of, namesakes
from gndgraph.api.serving import Served
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.identifiers import has_valid_check_digit, iri_of, number_of, parse_number
from gndgraph.mapping.codes import FAMILY_CODE
from gndgraph.mapping.reverse import record_of
from gndgraph.matching.rows import PersonRow
from gndgraph.messages import Message
from gndgraph.networks.links import Person, person
from gndgraph.publishing.public import with_access_points
from gndgraph.reports.record_page import Value, look_ups, record_values

MEDIA_TYPES = {name: syntax.media_type for name, syntax in SYNTAXES.items()}
CATALOGUE_TYPES = {"pica3": "text/plain", "marcxml": "application/marcxml+xml", "marc": "application/marc"}
_NAMESAKES, _MOST_LINKING = 5, 200


class ServedRecord:
    def __init__(self, site: Served, description: Description) -> None:
        self._site, self._description, self.iri = site, description, description.iri

    def written(self, format: str) -> bytes:
        """Return the record as a file in a format of `MEDIA_TYPES` or `CATALOGUE_TYPES`."""
        if format in SYNTAXES:
            names = self._site.index.names(self.iri)
            return SYNTAXES[format].document(with_access_points(self.iri, self._description.triples, names))
        return _in_catalogue_format(record_of(self._description), format)

    def page_values(
        self, language: str, address: Callable[[str], str | None], search: Callable[[str, str], str]
    ) -> dict[str, Any]:
        values = record_values(self._site.index, self._description, language, address, search)
        return values | {
            "namesakes": namesakes(self._site.index, values["row"].name or "", self.iri, _NAMESAKES),
            "pica3": _in_catalogue_format(values["record"], "pica3").decode().rstrip("\n"),
            "lacks_idns": any("-" in each.number and not each.idn for each in values["record"].relations),
            "is_plain": not self._description.has_catalogue_layer,
        }


def _in_catalogue_format(record: Record, format: str) -> bytes:
    writer = RECORD_FORMATS[format]
    assert writer.write
    data = writer.start + writer.write(replace(record, unmapped=[]), FAMILY_CODE in record.entity_codes) + writer.end
    return data.rstrip(b"\n") + b"\n" if format == "pica3" else data


class Absence(NamedTuple):
    """An absence says what has happened to a number that has no live record, and where the user can go on."""

    number: str
    reason: str
    heading: str | None
    changed: str
    is_deleted: bool
    is_split: bool
    split_into: list[Person]
    meant: list[PersonRow]
    linking: list[Person]
    look_ups: list[Value]


def absence_of(site: Served, iri: str) -> Absence:
    index, found, number = site.index, site.description(iri), number_of(iri)
    is_split, is_deleted = bool(found and found.is_split), bool(found and found.status == "deleted")
    heading = person(index, iri).heading if iri.startswith(("http", "urn:")) else None
    linking = sorted({stating for stating, _ in index.links(iri)} - {iri})[:_MOST_LINKING]
    meant = namesakes(index, heading or "", iri, _NAMESAKES)
    is_number = bool(number and parse_number(number))
    if found:
        reason = "site.record-split" if is_split else "site.record-deleted" if is_deleted else "site.broken-redirect"
    elif number and not is_number:
        reason, meant = "site.no-gnd-number", hits_of(site, number[:100], {}, 0, _NAMESAKES).rows
    elif number and not has_valid_check_digit(number):
        reason = "site.wrong-check-digit"
        meant = [row for each in _one_slip_from(number) if (row := site.row(site.current_iri(iri_of(each))))]
    else:
        reason = "site.no-such-record"
    return Absence(
        number=number or iri,
        reason=Message(reason),
        heading=heading,
        changed=record_of(found).modified[:10] if found else "",
        is_deleted=is_deleted,
        is_split=is_split,
        split_into=[person(index, each) for each in (found.split_into if found else ())],
        meant=meant,
        linking=[person(index, each) for each in linking],
        look_ups=look_ups(number, []) if number and has_valid_check_digit(number) else [],
    )


def _one_slip_from(number: str) -> list[str]:
    """Return the valid numbers that differ by one digit, or by two neighbours that have changed places."""
    places = range(len(number) + 1)
    changed = {number[:at] + digit + number[at + cut :] for at in places for digit in "0123456789X" for cut in (0, 1)}
    dropped = {number[:at] + number[at + 1 :] for at in places}
    swapped = {number[:at] + number[at : at + 2][::-1] + number[at + 2 :] for at in places}
    return sorted(filter(has_valid_check_digit, changed | dropped | swapped))
