"""What the site shows: the records of a store, and their findings."""

import pickle
import sqlite3
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from gndgraph.batches.reading import Reading
from gndgraph.errors import GndgraphError
from gndgraph.networks import kin
from gndgraph.networks.clusters import Cluster, clusters_of
from gndgraph.networks.kin import Link
from gndgraph.networks.search import search
from gndgraph.notices import Notice
from gndgraph.publishing.public import with_access_points, without_editorial_notes
from gndgraph.rdf.description import Description
from gndgraph.rdf.formats import SYNTAXES
from gndgraph.reports.overview import Overview, not_applicable
from gndgraph.store.access import store_of
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.tally import Tally
from gndgraph.validation.findings import Finding, filled, template
from gndgraph.validation.rulebook import LANGUAGES, Choice, rulebook
from gndgraph.validation.run import findings
from gndgraph.views.access_points import Heading
from gndgraph.views.query_process import Job, execute

_CHECKED_BEFORE_START = 20_000
"""A larger source is checked while the site is already up."""


@contextmanager
def served(reading: Reading, choice: Choice, timeout: float) -> Iterator["Served"]:
    with store_of(reading) as store:
        if reading.tally.read:
            reading.notify(Notice(str(reading.tally), kind="info"))
        site = Served(store, choice, timeout)
        stored = replace(reading, items=[store.path], in_background=site.records > _CHECKED_BEFORE_START)
        if stored.in_background:
            threading.Thread(target=site.check, args=[replace(stored, progress=lambda *_: None)], daemon=True).start()
        else:
            site.check(stored)
        try:
            yield site
        finally:
            site.is_closing = True


class Served:
    def __init__(self, store: StoreFolder, choice: Choice, timeout: float) -> None:
        self.store, self.choice, self.timeout = store, choice, timeout
        self.rules = {language: {rule.rule: rule for rule in rulebook().rules(language)} for language in LANGUAGES}
        self.overview = Overview()
        self.is_checked = False
        self.is_closing = False
        self._checked = Tally()
        self._threads = threading.local()
        (self.records,) = self.index.db.execute("SELECT count(*) FROM records WHERE status = 'live'").fetchone()
        self.lock = threading.Lock()
        """For the findings and their overview, which grow while the site is already up."""
        self._findings = sqlite3.connect("", check_same_thread=False)
        self._findings.executescript("""
            CREATE TABLE findings (iri, rule, finding);
            CREATE INDEX by_iri ON findings (iri);
            CREATE INDEX by_rule ON findings (rule);
        """)

    @property
    def index(self) -> Index:
        """Each thread has its own connection."""
        if not hasattr(self._threads, "index"):
            self._threads.index = Index(self.store.connect())
        index: Index = self._threads.index
        return index

    def check(self, reading: Reading) -> None:
        found = findings(reading, self.choice)
        try:
            while not self.is_closing and (some := list(islice(found, 200))):
                with self.lock:
                    rows = [(each.iri, each.rule, pickle.dumps(each)) for each in self.overview.watching(some)]
                    self._findings.executemany("INSERT INTO findings VALUES (?, ?, ?)", rows)
            self.is_checked, self._checked = True, reading.tally
        except GndgraphError as error:
            reading.notify(Notice(f"the records could not all be checked: {error}"))
        finally:
            found.close()

    def silent_rules(self) -> list[str]:
        return not_applicable((self.rules["en"][name] for name in self.choice.rules), self._checked)

    def search(self, text: str, limit: int) -> list[Heading]:
        return search(self.index, text, limit)

    def samples(self) -> list[tuple[str, str]]:
        """IRI and heading of a few records that have links."""
        query = "SELECT iri, heading FROM records WHERE heading NOT NULL AND id IN (SELECT record FROM links LIMIT 200)"
        return self.index.db.execute(f"{query} LIMIT 6").fetchall()

    def description(self, iri: str) -> Description | None:
        """Without editorial notes."""
        found = self.index.description(iri)
        return found and replace(found, triples=without_editorial_notes(found.triples))

    def document(self, description: Description, syntax: str) -> bytes:
        iri = description.iri
        return SYNTAXES[syntax].document(with_access_points(iri, description.triples, self.index.names(iri)))

    def links(self, iri: str, kind: str, depth: int, limit: int) -> list[Link]:
        return list(islice(kin.around(self.index, iri, kin.PROPERTIES[kind], depth), limit))

    def clusters(self, iri: str) -> list[Cluster]:
        return [each for each in clusters_of(self.index, iri) if len(each.members) > 1]

    def answer(self, query: str, media_type: str, most_bytes: int, most_memory: int) -> bytes:
        with tempfile.TemporaryFile() as result:
            execute(Job(query, str(self.store.graph), media_type, self.timeout, most_bytes, most_memory), result)
            return result.read()

    def findings_of(self, iri: str, language: str) -> list[Finding]:
        return self._select("WHERE iri = ? ORDER BY rowid", [iri], language)

    def findings_under(self, rule: str, language: str, offset: int, limit: int) -> list[Finding]:
        return self._select("WHERE rule = ? ORDER BY rowid LIMIT ? OFFSET ?", [rule, limit, offset], language)

    def _select(self, clause: str, values: Iterable[object], language: str) -> list[Finding]:
        with self.lock:
            rows = self._findings.execute(f"SELECT finding FROM findings {clause}", list(values)).fetchall()
        return [_in_language(pickle.loads(row[0]), language) for row in rows]


def _in_language(finding: Finding, language: str) -> Finding:
    result = finding._origin.result
    return replace(finding, message=filled(template(rulebook().shapes, result, language), result.bindings, language))
