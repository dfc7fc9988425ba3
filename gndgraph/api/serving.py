"""What the site shows: the records of a store, and their findings."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import islice

from gndgraph.api.storing import PARTS
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.matching.finding import search
from gndgraph.networks import kin
from gndgraph.networks.clusters import Cluster, clusters_of
from gndgraph.networks.kin import Link
from gndgraph.publishing.public import with_access_points, without_editorial_notes
from gndgraph.reports.overview import Overview, not_applicable
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.progress import end
from gndgraph.runtime.tally import Summary
from gndgraph.sources.reading import Reading
from gndgraph.store.access import temporary_store
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.live import LiveStore
from gndgraph.store.state import State
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import LANGUAGES, Choice, rulebook
from gndgraph.validation.stored_findings import FindingTables, StoredFindings
from gndgraph.views.access_points import Heading
from gndgraph.views.query_process import Job, execute


@contextmanager
def served(reading: Reading, choice: Choice, timeout: float) -> Iterator["Served"]:
    with ExitStack() as stack:
        if not (store := reading.sole(StoreFolder)):
            store = stack.enter_context(temporary_store(reading, *PARTS, answers_links=True))
            reading.notify(Notice(str(reading.tally), kind="info"))
        live = stack.enter_context(LiveStore(store, reading, PARTS))
        live.start()
        end(reading.progress)
        yield Served(live, choice, timeout)


class Served:
    """Each answer is from the store as it is at that moment."""

    def __init__(self, store: LiveStore, choice: Choice, timeout: float) -> None:
        self._store, self.choice, self.timeout = store, choice, timeout
        self.rules = {language: {rule.rule: rule for rule in rulebook().rules(language)} for language in LANGUAGES}

    @property
    def index(self) -> Index:
        return self._store.index

    def has(self, part: type[DerivedTables]) -> bool:
        """False while a large store is still being given it."""
        return State(self.index.db).is_current(part)

    @property
    def is_checked(self) -> bool:
        return self.has(FindingTables)

    @property
    def summary(self) -> Summary:
        return State(self.index.db).tally

    @property
    def records(self) -> int:
        return self._store.records

    @property
    def overview(self) -> Overview:
        overview = Overview()
        if kept := self._kept(self.choice.language):
            overview.counts = kept.counts()
        return overview

    def _kept(self, language: str) -> StoredFindings | None:
        db = self.index.db
        return (
            StoredFindings(db, replace(self.choice, language=language)) if State(db).is_current(FindingTables) else None
        )

    def silent_rules(self) -> list[str]:
        return not_applicable((self.rules["en"][name] for name in self.choice.rules), self.summary)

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

    def has_editorial_notes(self, iri: str) -> bool:
        found = self.index.description(iri)
        return bool(found and without_editorial_notes(found.triples) != found.triples)

    def document(self, description: Description, syntax: str) -> bytes:
        iri = description.iri
        return SYNTAXES[syntax].document(with_access_points(iri, description.triples, self.index.names(iri)))

    def links(self, iri: str, kind: str, depth: int, limit: int) -> list[Link]:
        return list(islice(kin.around(self.index, iri, kin.PROPERTIES[kind], depth), limit))

    def clusters(self, iri: str) -> list[Cluster]:
        return [each for each in clusters_of(self.index, iri) if len(each.members) > 1]

    def answer(self, query: str, media_type: str, most_bytes: int, most_memory: int) -> bytes:
        with tempfile.TemporaryFile() as result, self._store.graph() as graph:
            execute(Job(query, str(graph), media_type, self.timeout, most_bytes, most_memory), result)
            return result.read()

    def findings_of(self, iri: str, language: str) -> list[Finding]:
        return list(kept.of(iri)) if (kept := self._kept(language)) else []

    def findings_under(self, rule: str, language: str, offset: int, limit: int) -> list[Finding]:
        return list(kept.under(rule, offset, limit)) if (kept := self._kept(language)) else []
