"""This module writes persons as a TEI document with a `listPerson`."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from xml.sax.saxutils import escape, quoteattr

from gndgraph.identifiers import iri_of
from gndgraph.matching.rows import PersonRow
from gndgraph.messages import translated, wording
from gndgraph.reports.persons import split_note

_START = """<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>{}</title></titleStmt>
      <publicationStmt><p>{}</p></publicationStmt>
      <sourceDesc><p>{}</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
"""
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_W3C_DATE = re.compile(r"-?(?!0000)(\d{4})(?:-(\d\d)(?:-(\d\d))?)?")
_IDNO_TYPES = {"viaf": "VIAF", "wikidata": "Wikidata", "orcid": "ORCID", "isni": "ISNI"}
_SEXES = {"male": "M", "female": "F"}


def as_tei(rows: Iterable[PersonRow], language: str) -> Iterator[bytes]:
    """Yield a document with each record once, since its `xml:id` must be unique. A family is a `personGrp`."""
    yield _START.format(*(wording(f"matching.tei-{x}", language) for x in ("title", "publication", "source"))).encode()
    written: set[str] = set()
    for row in rows:
        if row.iri not in written:
            start = "" if written else "      <listPerson>\n"
            written.add(row.iri)
            name = "personGrp" if row.kind == "family" else "person"
            id = f"gnd-{row.id}" if re.fullmatch(r"[\dX-]+", row.id or "") else f"draft-{len(written)}"
            parts = "".join(f"          {each}\n" for each in _parts(row, language) if each)
            entry = f'{start}        <{name} xml:id="{id}">\n{parts}        </{name}>\n'
            yield _NOT_IN_XML.sub("\ufffd", entry).encode()
    # TEI allows neither an empty list nor an empty body.
    yield f"      {'</listPerson>' if written else '<p/>'}\n    </body>\n  </text>\n</TEI>\n".encode()


def _element(name: str, text: str | None, inner: str = "", **attributes: str | None) -> str:
    """Return an element with this text and inner markup, or nothing if it would be empty."""
    start = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items() if value)
    return f"<{name}{start}>{escape(text or '')}{inner}</{name}>" if text or inner else ""


def _parts(row: PersonRow, language: str) -> Iterator[str]:
    yield _element("persName", None, _name(row))
    yield from (_element("persName", each, type="variant") for each in row.variants)
    yield _element("sex", row.gender, value=_SEXES.get(row.gender or ""))
    yield _event("birth", row.birth_date, row.birth_place, row.birth_place_id)
    yield _event("death", row.death_date, row.death_place, row.death_place_id)
    yield _element("floruit", row.active or row.approximate_dates)
    for label, number in zip(row.occupations, row.occupation_ids, strict=True):
        yield _element("occupation", label, ref=number and iri_of(number))
    yield _element("idno", row.iri, type="GND" if row.id else "URI")
    yield from (_element("idno", getattr(row, scheme), type=name) for scheme, name in _IDNO_TYPES.items())
    notes = {"biography": row.biography, "split": translated(split_note(row), language)}
    yield from (_element("note", text, type=kind) for kind, text in notes.items())


def _name(row: PersonRow) -> str:
    """Return the preferred name with its surname and forename marked, and the rest of it as text."""
    name, start = row.name or row.heading or "", ", ".join(filter(None, (row.surname, row.forename)))
    if not (row.surname and name.startswith(start)):
        return escape(name)
    marked = filter(None, (_element("surname", row.surname), _element("forename", row.forename)))
    return ", ".join(marked) + escape(name.removeprefix(start))


def _event(name: str, day: str | None, place: str | None, number: str | None) -> str:
    located = _element("placeName", place, ref=number and iri_of(number))
    content = " ".join(filter(None, (_element("date", day), located)))
    return _element(name, None, content, when=day if _is_w3c_date(day or "") else None)


def _is_w3c_date(text: str) -> bool:
    """Return whether an attribute may hold this date. Records have days that do not exist, and dates in words."""
    try:
        return bool((match := _W3C_DATE.fullmatch(text)) and date(*(int(each or 1) for each in match.groups())))
    except ValueError:
        return False
