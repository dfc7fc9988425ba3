"""This module has the functions `persons`, `match` and `duplicates`, and the site's search for persons."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from functools import partial
from itertools import islice

from gndgraph.api.sources import Source, reading_of
from gndgraph.errors import UsageError, one_of
from gndgraph.formats.records.model import Record
from gndgraph.formats.tables.reading import TableFile
from gndgraph.mapping.reverse import record_of
from gndgraph.matching.browsing import Hits, browse, meets
from gndgraph.matching.code_labels import country_label
from gndgraph.matching.duplicates import MIN_SCORE, Duplicate, duplicates_in
from gndgraph.matching.filters import Filter, condition_of, given
from gndgraph.matching.finding import identify, iri_in, live_record
from gndgraph.matching.lists import Matches, Names
from gndgraph.matching.register import Register
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.store_tables import PersonTables
from gndgraph.matching.terms import FACETS
from gndgraph.messages import LANGUAGES, Message
from gndgraph.networks.kin import PROPERTIES, Link, around
from gndgraph.references.number_lists import numbers_in
from gndgraph.runtime import passes
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.runtime.progress import counted, planning
from gndgraph.sources.decisions import DUPLICATES, MATCHES, DecisionFiles, Decisions, decision_cells
from gndgraph.sources.reading import Reading
from gndgraph.store.access import index_of
from gndgraph.store.index import Index

_ROWS_AT_A_TIME = 50
_NAME_ALONE = 50
"""From this score, pairs are listed that share only a name."""


def persons(
    source: Source,
    *,
    of: str | None = None,
    ids: TableFile | Iterable[str] | None = None,
    name: str | None = None,
    born: Filter = None,
    died: Filter = None,
    place: Filter = None,
    occupation: Filter = None,
    gender: Filter = None,
    country: Filter = None,
    lang: str = "en",
) -> Iterator[PersonRow]:
    """Return a row for each live person or family, in the order of the input. `pandas.DataFrame` takes the result.

    `of` is one GND number, IRI or name. `ids` are numbers, or a file of them; they set the order, and retired ones are
    followed. `born` and `died` are a year or a range: `"1700..1750"`, `(1700, 1750)` or `range(1700, 1751)`. The
    other filters take a label or a number, in which `*` stands for any letters. A list of values means any of them.
    """
    filters = {"born": born, "died": died, "place": place, "occupation": occupation}
    chosen = given({"name": name, **filters, "gender": gender, "country": country})
    if of is not None and ids is not None:
        raise UsageError(Message("api.of-or-ids"))
    reading = reading_of(source)
    numbers = None if ids is None else numbers_in(ids, reading.notify)
    rows = _persons(reading, of, numbers, chosen)
    if _language(lang) == "en":
        return rows
    return (replace(row, country_names=tuple(country_label(code, lang) for code in row.countries)) for row in rows)


def _language(lang: str) -> str:
    return one_of(Message("matching.language"), lang, LANGUAGES)


def _persons(
    reading: Reading, of: str | None, numbers: list[str] | None, filters: dict[str, list[str]]
) -> Iterator[PersonRow]:
    is_named = of is not None or numbers is not None
    with (
        planning(reading.progress, *[passes.LISTING_PERSONS] * (not is_named)),
        index_of(reading) if is_named and not filters else index_of(reading, PersonTables) as index,
    ):
        register = Register(index)
        condition = condition_of(register, filters, reading.notify)
        if not is_named:
            total = partial(register.total, condition)
            records = counted(reading.progress, passes.LISTING_PERSONS, register.records(condition), total)
            while some := register.entries(islice(records, _ROWS_AT_A_TIME)):
                yield from filter(None, (row_at(index, each.iri) for each in some))
            return
        for row in [_named(index, of)] if of is not None else _listed(index, numbers or [], reading.notify):
            if not condition or meets(register.entries_at([row.iri])[0], condition):
                yield row


def _named(index: Index, who: str) -> PersonRow:
    if not (row := row_at(index, identify(index, who))):
        raise UsageError(Message("api.only-linked", who=who))
    return row


def _listed(index: Index, numbers: list[str], notify: Notify) -> Iterator[PersonRow]:
    index.need(filter(None, map(iri_in, numbers)))
    for number in numbers:
        try:
            row = row_at(index, live_record(index, number))
        except UsageError as error:
            notify(Notice(Message("api.gets-no-row", error=error)))
            continue
        if row:
            if number not in (row.id, row.iri):
                notify(Notice(Message("api.row-of-successor", number=number, successor=row.id or row.iri), kind="info"))
            yield replace(row, requested=number)


def whole_record(source: Source, who: str) -> tuple[PersonRow, Record, list[Link]]:
    """Return a person's row, record, and links to other persons, whichever record states these links."""
    with index_of(reading_of(source)) as index:
        row = _named(index, who)
        description = index.description(row.iri)
        assert description
        return row, record_of(description), list(around(index, row.iri, PROPERTIES["all"], 1))


def match(
    table: Names,
    source: Source,
    *,
    name: str | None = None,
    born: str | None = None,
    died: str | None = None,
    place: str | None = None,
    occupation: str | None = None,
    encoding: str | None = None,
    surname: str | None = None,
    forename: str | None = None,
    active: str | None = None,
    gender: str | None = None,
    decisions: DecisionFiles | None = None,
    lang: str = "en",
) -> Matches:
    """Return each row of a table with the record that it means. The table is a file, a DataFrame, or dicts or names.

    The keywords name columns; usual headers in German and English are known without. `encoding` is that of the table.
    `decisions` are earlier results with a filled column `decision`. Raises UsageError if it is not clear which column
    has the names.
    """
    reading = reading_of(source)
    if name and surname:
        raise UsageError(Message("matching.name-or-surname"))
    columns = {"name": name, "surname": surname, "forename": forename, "born": born, "died": died, "active": active}
    columns |= {"gender": gender, "place": place, "occupation": occupation}
    decided = Decisions(decisions, MATCHES, notify=reading.notify)
    return Matches(table, columns, encoding, decided, _language(lang), reading)


def duplicates(
    source: Source, *, min_score: int = MIN_SCORE, decisions: DecisionFiles | None = None, lang: str = "en"
) -> Iterator[Duplicate]:
    """Return pairs of records that may be one person, best first. A lower score adds those that share only a name.

    `decisions` are earlier results with a filled column `decision`. A pair that they call two persons stays out.
    """
    return (pair for pair, is_refused in decided_pairs(source, min_score, decisions, lang) if not is_refused)


def decided_pairs(
    source: Source, min_score: int, decisions: DecisionFiles | None, lang: str
) -> Iterator[tuple[Duplicate, bool]]:
    """Return each pair, and whether the user has decided that it is two persons. Such pairs come last."""
    if not 0 <= min_score <= 100:
        raise UsageError(Message("api.score-out-of-range"))
    reading, language = reading_of(source), _language(lang)
    decided = Decisions(decisions, DUPLICATES, notify=reading.notify)

    def found() -> Iterator[tuple[Duplicate, bool]]:
        refused = []
        # A pair that was decided in a run with a lower score must keep its decision.
        lowest = min(min_score, _NAME_ALONE) if decided else min_score
        with planning(reading.progress, passes.BLOCKING, passes.JUDGING), index_of(reading, PersonTables) as index:
            for pair in duplicates_in(Register(index), lowest, language, reading.progress):
                if not (decision := decided.about(DUPLICATES, asdict(pair)) if decided else None):
                    yield from [(pair, False)] * (pair.score >= min_score)
                    continue
                cells = decision_cells(decision)
                carried = replace(pair, decision=cells["decision"], note=cells["note"])
                if decision.answer == "no":
                    refused.append((carried, True))
                else:
                    yield carried, False
        yield from refused
        decided.report_unused()

    return found()


def search_persons(
    index: Index,
    text: str = "",
    filters: Mapping[str, Filter] | None = None,
    *,
    offset: int = 0,
    limit: int = 50,
    with_facets: bool = True,
) -> Hits:
    """Search names, occupations, places, years and GND numbers in an index that has the `PersonTables`.

    `filters` are the facets, with values as `Hits.facets` gives them, and `born` and `died`. Raises UsageError for a
    value that cannot be meant.
    """
    known = (*FACETS, "born", "died")
    chosen = given({one_of(Message("api.filter"), key, known): value for key, value in (filters or {}).items()})
    return browse(Register(index), text, chosen, max(offset, 0), max(limit, 0), with_facets=with_facets)
