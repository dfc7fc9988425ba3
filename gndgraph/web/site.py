"""What the site shows: a store, and the findings for its records."""

import logging
import pickle
import sqlite3
import threading
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from gndgraph.errors import GndgraphError
from gndgraph.reports.overview import Overview
from gndgraph.sources.opening import Sources
from gndgraph.sources.stored import StoreFolder
from gndgraph.store.index import Index
from gndgraph.validation.findings import Finding, filled, template
from gndgraph.validation.rulebook import LANGUAGES, Choice, rulebook
from gndgraph.validation.run import findings

log = logging.getLogger("gndgraph")


class Site:
    def __init__(self, store: StoreFolder, choice: Choice, timeout: float) -> None:
        self.store, self.choice, self.timeout = store, choice, timeout
        self.rules = {language: {rule.rule: rule for rule in rulebook().rules(language)} for language in LANGUAGES}
        self.overview = Overview()
        self.is_checked = False
        self.is_closing = False
        self.checked_sources: Sources | None = None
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

    def check(self, sources: Sources) -> None:
        self.checked_sources, found = sources, findings(sources, self.choice)
        try:
            while not self.is_closing and (some := list(islice(found, 200))):
                with self.lock:
                    rows = [(each.iri, each.rule, pickle.dumps(each)) for each in self.overview.watching(some)]
                    self._findings.executemany("INSERT INTO findings VALUES (?, ?, ?)", rows)
            self.is_checked = True
        except GndgraphError as error:
            log.warning("the records could not all be checked: %s", error)
        finally:
            found.close()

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
