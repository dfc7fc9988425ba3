"""This module filters, counts and sorts the findings of a store."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from gndgraph.mapping.search_words import words
from gndgraph.matching.finding import iri_in
from gndgraph.validation.findings import Finding, in_language
from gndgraph.validation.rulebook import Severity
from gndgraph.validation.stored_findings import StoredFindings, unpacked_finding

ORDERS = {
    "source": "spans, record",
    "heading": "(SELECT heading FROM records WHERE id = record) COLLATE NOCASE, record, spans",
    "number": "(SELECT iri FROM records WHERE id = record), spans",
    "library": "library IS NULL, library, record, spans",
}
_MOST_WORDS = 12


class FindingFilter(NamedTuple):
    """`text` is a number, or the starts of words in a name. It never looks at a message, which may quote a note."""

    rules: tuple[str, ...] | None = None
    severity: str = ""
    text: str = ""
    level: str = ""
    library: str = ""


class FindingLists(StoredFindings):
    def _where(self, wanted: FindingFilter) -> tuple[str, list[object]]:
        clauses, values = [self._chosen], list[object](self._choice.rules)

        def add(clause: str, *its: object) -> None:
            clauses.append(clause)
            values.extend(its)

        if wanted.rules is not None:
            add(f"rule IN ({', '.join('?' * len(wanted.rules))})", *wanted.rules)
        for column in ("severity", "level", "library"):
            if value := getattr(wanted, column):
                add(f"{column} = ? COLLATE NOCASE", value)
        if iri := iri_in(wanted.text):
            add("spans IN (0, 1) AND record = (SELECT id FROM records WHERE iri = ?)", iri)
        elif wanted.text:
            named = "SELECT names.record FROM search JOIN names ON names.rank = search.rowid WHERE search MATCH ?"
            starts = " ".join(f'"{word}"*' for word in words(wanted.text)[:_MOST_WORDS])
            add(f"spans IN (0, 1) AND record IN ({named})", starts or '"_"')
        return " AND ".join(clauses), values

    def counted(self, wanted: FindingFilter) -> Counter[tuple[str, Severity]]:
        where, values = self._where(wanted)
        is_by_record = wanted.text or wanted.level or wanted.library
        count = "count(*) FROM findings" if is_by_record else "sum(count) FROM finding_counts"
        rows = self._db.execute(f"SELECT rule, severity, {count} WHERE {where} GROUP BY 1, 2", values)
        return Counter({(rule, severity): count for rule, severity, count in rows if count})

    def listed(self, wanted: FindingFilter, order: str, offset: int, limit: int) -> Iterator[Finding]:
        """Yield the findings in one of the `ORDERS`. A `limit` of -1 means all."""
        (where, values), language = self._where(wanted), self._choice.language
        query = f"SELECT finding FROM findings WHERE {where} ORDER BY {ORDERS[order]}, number LIMIT ? OFFSET ?"
        for (packed,) in self._db.execute(query, [*values, limit, offset]):
            finding = unpacked_finding(packed)
            yield finding if language == "en" else in_language(finding, language)
