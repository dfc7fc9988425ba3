"""This module writes a page for each record of a publication, and an index by name. All links are relative."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from hashlib import blake2b
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from anyascii import anyascii

from gndgraph.formats.rdf.terms import (
    SKOS,
    dcterms,
    foaf,
    iri_term,
    is_blank,
    is_iri,
    language_of,
    local_name,
    rdf,
    rdfs,
    text_of,
)
from gndgraph.formats.rdf.triples import Nodes, Triples
from gndgraph.identifiers import number_of, parse_number
from gndgraph.mapping.notes import is_web_address
from gndgraph.publishing.about import PAGES, About
from gndgraph.publishing.schema_org import schema_org
from gndgraph.reports.pages import TEMPLATES, render
from gndgraph.reports.record_page import Value, record_values
from gndgraph.store.index import Index

_NAMES_A_PAGE = 2000
_OTHER_LABELS = ("http://schema.org/name", "https://schema.org/name", "http://purl.org/dc/elements/1.1/title")
_LABELS = (rdfs.label, dcterms["title"], foaf.name, *map(iri_term, (f"{SKOS}prefLabel", *_OTHER_LABELS)))


def page_name(iri: str) -> str:
    """Return the file name of a record's page. Only a well-formed number is safe as a name on every file system."""
    number = number_of(iri) or ""
    return f"{number if parse_number(number) == number else blake2b(iri.encode(), digest_size=8).hexdigest()}.html"


class RecordPages:
    def __init__(self, index: Index, own: Triples, about: About, language: str) -> None:
        self._index, self._about, self._language = index, about, language
        self._own = Nodes(own)
        self._statements = defaultdict[str, list[tuple[str, str, bool]]](list)
        for subject, predicate, value in own.statements():
            for term, other, is_subject in ((subject, value, True), (value, subject, False)):
                if is_iri(term):
                    self._statements[index.resolve(text_of(term)) or ""].append((predicate, other, is_subject))

    def write(self, folder: Path, counted: Callable[[Iterable[str]], Iterable[str]]) -> None:
        (folder / PAGES).mkdir()
        style = "".join((TEMPLATES / name).read_text(encoding="utf-8") for name in ("style.css", "record.css"))
        (folder / PAGES / "style.css").write_bytes(style.encode())
        live = (iri for (iri,) in self._index.db.execute("SELECT iri FROM records WHERE status = 'live' ORDER BY id"))
        for iri in counted(live):
            (folder / PAGES / page_name(iri)).write_bytes(self._record(iri))
        for retired, current, _ in self._index.retired():
            if current and (page := self._address(current)):
                heading = (known := self._index.known(current)) and known.heading
                moved = self._render("static_redirect.html", number=number_of(retired), page=page, heading=heading)
                (folder / PAGES / page_name(retired)).write_bytes(moved)
        self._write_names(folder)

    def _render(self, template: str, root: str = "../", **values: Any) -> bytes:
        return render(template, self._language, publication=self._about, root=root, **values).encode()

    def _address(self, iri: str) -> str | None:
        known = self._index.known(current := self._index.resolve(iri) or iri)
        return page_name(current) if known and known.status == "live" else None

    def _record(self, iri: str) -> bytes:
        description = self._index.description(iri)
        assert description
        values = record_values(self._index, description, self._language, self._address)
        url = self._about.base_url and self._about.url(f"{PAGES}/{page_name(iri)}")
        links = [link for roles in values["relations"].values() for links in roles.values() for link in links]
        values |= {"url": url, "linked_data": schema_org(values["row"], links, url), "own": self._own_facts(iri)}
        return self._render("static_record.html", layout="static_layout.html", **values)

    def _own_facts(self, iri: str) -> dict[tuple[str, bool], list[Value]]:
        """Return the publisher's statements on a record by property, with whether the record is their subject."""
        facts = defaultdict(list)
        for predicate, other, is_subject in self._statements.get(iri, ()):
            caption = self._label(predicate) or re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]", " ", local_name(predicate)).lower()
            facts[caption, is_subject].append(self._value(other))
        return {key: sorted(values, key=_by_text_and_numbers) for key, values in sorted(facts.items())}

    def _label(self, term: str) -> str:
        labels = [label for predicate in _LABELS for label in self._own.all(term, predicate)]
        return text_of(min(labels, key=lambda label: language_of(label)[:2] != self._language)) if labels else ""

    def _value(self, term: str) -> Value:
        text = text_of(term)
        if is_blank(term):
            parts = (x for key, values in self._own.properties[term].items() if key != rdf.type for x in values)
            texts = (self._label(part) or self._heading(part) or text_of(part) for part in parts if not is_blank(part))
            return Value(self._label(term) or ", ".join(texts))
        if not is_iri(term):
            return Value(text)
        address = self._address(text) or (text if is_web_address(text) else None)
        return Value(self._label(term) or self._heading(term) or text, away=address)

    def _heading(self, term: str) -> str | None:
        known = self._index.known(self._index.resolve(text_of(term)) or "") if is_iri(term) else None
        return known.heading if known else None

    def _write_names(self, folder: Path) -> None:
        """Write the index by name. A long one has several pages, and each of them lists all."""
        db = self._index.db
        db.create_function("folded", 1, lambda text: anyascii(text).casefold().lstrip("'\"(["), deterministic=True)
        db.execute("""
            CREATE TEMP TABLE listed AS SELECT folded(coalesce(heading, iri)) AS key, coalesce(heading, iri), iri
            FROM records WHERE status = 'live' ORDER BY 1, 2, 3""")
        starts = [name for (name,) in db.execute("SELECT key FROM listed WHERE rowid % ? = 1", (_NAMES_A_PAGE,))]
        pages = {
            f"names-{at}.html" if at > 1 else "names.html": key[:3].capitalize()
            for at, key in enumerate(starts or [""], 1)
        }
        rows = db.execute("SELECT * FROM listed ORDER BY rowid")
        for page in pages:
            letters = dict(_by_letter(islice(rows, _NAMES_A_PAGE)))
            (folder / page).write_bytes(self._render("static_names.html", "", letters=letters, pages=pages, page=page))


def _by_letter(rows: Iterable[tuple[str, str, str]]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    def letter(row: tuple[str, str, str]) -> str:
        return row[0][0].upper() if row[0][:1].isalpha() else "#"

    for start, some in groupby(sorted(rows, key=letter), letter):
        yield start, [(heading, f"{PAGES}/{page_name(iri)}") for _, heading, iri in some]


def _by_text_and_numbers(value: Value) -> str:
    """Return a sort key by which letter 9 comes before letter 12."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), value.text)
