"""This module opens what the site shows: the records of a store, and their findings."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from copy import copy
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path

from gndgraph.api.sources import Source, reading_of
from gndgraph.api.storing import DERIVED_TABLES
from gndgraph.corrections.store_tables import CorrectedFindingTables
from gndgraph.formats.rdf.description import Description
from gndgraph.mapping.editorial_notes import without_editorial_notes
from gndgraph.matching.finding import iri_in, search
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.store_tables import PersonTables
from gndgraph.messages import Message
from gndgraph.networks import kin
from gndgraph.networks.clusters import Cluster, clusters_of
from gndgraph.networks.kin import Link
from gndgraph.reports.overview import Overview, not_applicable
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.progress import end
from gndgraph.runtime.tally import Summary
from gndgraph.sources.reading import Reading
from gndgraph.store.access import temporary_store
from gndgraph.store.derived_tables import DerivedTables
from gndgraph.store.folder import StoreFolder
from gndgraph.store.index import Index
from gndgraph.store.live import LiveStore
from gndgraph.store.state import FINDINGS, State
from gndgraph.validation.finding_lists import ORDERS, FindingLists
from gndgraph.validation.finding_lists import FindingFilter as FindingFilter
from gndgraph.validation.findings import Finding
from gndgraph.validation.public_findings import EditorialNotes
from gndgraph.validation.rulebook import LANGUAGES, PROFILES, SEVERITIES, Choice, choose, rulebook
from gndgraph.views.access_points import Heading


def serving(source: Source, profile: str, timeout: float) -> AbstractContextManager["Served"]:
    """Check the arguments at once, and return a context that reads the source only when it is entered."""
    return served(reading_of(source), choose(profile), timeout)


@contextmanager
def served(reading: Reading, choice: Choice, timeout: float) -> Iterator["Served"]:
    """Open the source for the site. Anything but a store is loaded into a temporary one."""
    with ExitStack() as stack:
        if not (store := reading.sole(StoreFolder)):
            store = stack.enter_context(temporary_store(reading, *DERIVED_TABLES, answers_links=True))
            reading.notify(Notice(str(reading.tally), kind="info"))
        live = stack.enter_context(LiveStore(store, reading, DERIVED_TABLES))
        live.start()
        end(reading.progress)
        yield Served(live, choice, timeout, reading.notify)


class Served:
    """A served store answers each question from the state that it has at that moment.

    Records, findings and the graph reach the site only through `description`, `_public` and `graph`, which leave out
    the editorial notes.
    """

    profiles, severities, finding_orders = PROFILES, SEVERITIES, tuple(ORDERS)
    _fixed_index: Index | None = None

    def __init__(self, store: LiveStore, choice: Choice, timeout: float, notify: Notify) -> None:
        self._store, self.choice, self.timeout, self.notify = store, choice, timeout, notify
        self.rules = {language: {rule.rule: rule for rule in rulebook().rules(language)} for language in LANGUAGES}

    @property
    def index(self) -> Index:
        return self._fixed_index or self._store.index

    @contextmanager
    def one_state(self) -> Iterator["Served"]:
        """Yield the site as it is now, for a long read that no update may cut in two."""
        with self._store.snapshot() as index:
            yield self.at(index)

    def at(self, index: Index) -> "Served":
        """Return the site with this index, which spares each question a look at the store's files."""
        fixed = copy(self)
        fixed._fixed_index = index
        return fixed

    def has(self, tables: type[DerivedTables]) -> bool:
        """Return whether the store has these tables. A large store gets them only after the site has started."""
        return State(self.index.db).is_current(tables)

    @property
    def is_searchable(self) -> bool:
        return self.has(PersonTables)

    @property
    def is_checked(self) -> bool:
        return self.has(CorrectedFindingTables)

    @property
    def why_unchecked(self) -> str:
        if State(self.index.db).leaves_out(FINDINGS):
            return Message("store.without-findings", store="STORE")
        return Message("site.being-checked")

    @property
    def summary(self) -> Summary:
        return State(self.index.db).tally

    @property
    def records(self) -> int:
        return self._store.records

    @property
    def overview(self) -> Overview:
        return self.overview_of(FindingFilter())

    def overview_of(self, wanted: FindingFilter) -> Overview:
        overview = Overview()
        if stored := self._stored_findings(self.choice.language):
            overview.counts = stored.counted(wanted)
        return overview

    def _stored_findings(self, language: str) -> FindingLists | None:
        return FindingLists(self.index.db, replace(self.choice, language=language)) if self.is_checked else None

    def rules_not_applicable(self) -> list[str]:
        return not_applicable((self.rules["en"][name] for name in self.choice.rules), self.summary)

    def search(self, text: str, limit: int) -> list[Heading]:
        return search(self.index, text, limit)

    def samples(self) -> list[PersonRow]:
        """Return a few records that have links."""
        query = "SELECT iri FROM records WHERE heading NOT NULL AND id IN (SELECT record FROM links LIMIT 200) LIMIT 6"
        return [row for (iri,) in self.index.db.execute(query).fetchall() if (row := self.row(iri))]

    def row(self, iri: str) -> PersonRow | None:
        return row_at(self.index, iri)

    def has_record(self, iri: str) -> bool:
        return bool(self.index.known(iri))

    def current_iri(self, iri: str) -> str:
        """Return the IRI at the end of a record's redirects, or the IRI itself if they reach no record."""
        return self.index.resolve(iri) or iri

    @staticmethod
    def iri_in(text: str) -> str:
        """Return the IRI of a GND number in any spelling. Other text comes back unchanged."""
        return iri_in(text) or text

    def description(self, iri: str) -> Description | None:
        found = self.index.description(iri)
        return found and replace(found, triples=without_editorial_notes(found.triples))

    def links(self, iri: str, kind: str, depth: int, limit: int, *, cross_links: bool = False) -> list[Link]:
        return list(islice(kin.around(self.index, iri, kin.PROPERTIES[kind], depth, cross_links=cross_links), limit))

    def clusters(self, iri: str) -> list[Cluster]:
        return [each for each in clusters_of(self.index, iri) if len(each.members) > 1]

    def graph(self) -> AbstractContextManager[Path]:
        """Lend the folder of the graph that SPARQL queries read."""
        return self._store.graph()

    def findings_of(self, iri: str, language: str) -> list[Finding]:
        return list(self._public(stored.of(iri), language)) if (stored := self._stored_findings(language)) else []

    def findings(
        self, wanted: FindingFilter, language: str, order: str = "source", offset: int = 0, limit: int = -1
    ) -> Iterator[Finding]:
        stored = self._stored_findings(language)
        return self._public(stored.listed(wanted, order, offset, limit) if stored else (), language)

    def _public(self, findings: Iterable[Finding], language: str) -> Iterator[Finding]:
        index = self.index
        for iri, its in groupby(findings, lambda finding: finding.iri):
            if description := index.description(iri or ""):  # else an update has just removed the record
                notes = EditorialNotes(description.triples)
                yield from (notes.removed_from(finding, language) for finding in its)
