"""This module writes persons, matches and duplicates as text and as tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from gndgraph.formats.records.model import Record
from gndgraph.matching.code_labels import country_label, language_label
from gndgraph.matching.duplicates import Duplicate
from gndgraph.matching.lists import KEYS, Match
from gndgraph.matching.rows import PersonRow
from gndgraph.messages import Message
from gndgraph.networks.kin import Link
from gndgraph.reports import tables
from gndgraph.reports.tables import with_number
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.runtime.terminal import printable

_CAPTION_IDS = {
    "datl": "captions.life-years", "datx": "captions.exact-life-dates", "datw": "captions.active",
    "datz": "captions.active", "548": "captions.date", "ortg": "captions.place-of-birth",
    "orts": "captions.place-of-death", "ortw": "captions.place-of-activity", "ortx": "captions.place-of-exile",
    "551": "captions.place", "berc": "captions.occupation", "beru": "captions.occupation",
    "adel": "captions.title-of-nobility", "akad": "captions.degree", "obin": "captions.is-a", "funk": "captions.role",
    "istr": "captions.instrument", "stud": "captions.studied", "550": "captions.subject",
    "affi": "captions.affiliation", "510": "captions.corporate-body", "511": "captions.conference",
    "530": "captions.work", "667": "captions.editorial-note", "670": "captions.source", "672": "captions.publication",
    "677": "captions.definition", "678": "captions.biography", "680": "captions.note",
}  # fmt: skip
CAPTIONS: dict[str, str] = {code: Message(id) for code, id in _CAPTION_IDS.items()}
"""The caption of a date, relation or note is looked up by its code, or else by its field."""
_SUMMARY_VALUES = 3


def as_table(rows: tables.Rows, keys: Sequence[str], format: str, sheet: str) -> Iterator[bytes]:
    """Return the rows as csv, jsonl or xlsx. In csv and xlsx, a list becomes one cell."""
    if format == "jsonl":
        return tables.as_jsonl(rows)
    flat = ({key: _flat(value) for key, value in row.items()} for row in rows)
    if format == "csv":
        return tables.as_csv(flat, keys)
    return as_xlsx(flat, keys, sheet=sheet)


def _flat(value: object) -> object:
    if not isinstance(value, tuple | list):
        return value
    texts = ("{id} {heading} ({score})".format_map(each) if isinstance(each, Mapping) else each for each in value)
    return "; ".join(texts) if any(value) else None


def life_of(row: PersonRow) -> str:
    """Return a person's life years, such as `1749-1832`, or what else is known of the time."""
    born, died = (
        (f"v{-year}" if year < 0 else str(year)) if year else text or ""
        for year, text in ((row.birth_year, row.birth_date), (row.death_year, row.death_date))
    )
    return f"{born}-{died}" if born or died else row.approximate_dates or (f"fl. {row.active}" if row.active else "")


def summary_of(row: PersonRow, *, with_life: bool = True) -> str:
    """Return one line that distinguishes namesakes by years, occupations and places, leaving out bare numbers."""
    occupations, places = (
        ", ".join([each for each in labels if each not in numbers][:_SUMMARY_VALUES])
        for labels, numbers in ((row.occupations, row.occupation_ids), (row.places, row.place_ids))
    )
    return " | ".join(filter(None, (life_of(row) * with_life, occupations, places))) or (row.biography or "")[:100]


def persons_as_text(rows: Iterable[PersonRow]) -> Iterator[bytes]:
    return tables.as_columns(
        (row.id or Message("captions.draft"), row.heading, summary_of(row, with_life=False)) for row in rows
    )


def record_as_text(row: PersonRow, record: Record, links: Iterable[Link]) -> Iterator[bytes]:
    yield f"{printable(row.heading)}\n\n".encode()
    grouped: dict[str, list[str]] = {}
    for caption, value in _facts(row, record, links):
        if value:
            grouped.setdefault(caption, []).append(value)
    yield from tables.as_columns(
        (caption * (not position), value)
        for caption, values in grouped.items()
        for position, value in enumerate(dict.fromkeys(values))
    )


def _facts(row: PersonRow, record: Record, links: Iterable[Link]) -> Iterator[tuple[str, str | None]]:
    yield from ((Message("captions.gnd-number"), row.id), ("IRI", row.iri), (Message("captions.gender"), row.gender))
    yield Message("captions.kind"), _with(row.kind, row.entity_code)
    for each in record.dates:
        yield CAPTIONS.get(each.code, CAPTIONS["548"]), _with(each.text, *each.remarks)
    for link in record.relations:
        if link.field in CAPTIONS:
            caption = CAPTIONS.get(link.code, CAPTIONS[link.field])
            yield caption, _with(with_number(link.label, link.number), link.period, *link.remarks)
    yield from ((Message("captions.country"), _with(country_label(code), code)) for code in row.countries)
    yield from ((Message("captions.language"), _with(language_label(code), code)) for code in row.languages)
    for related in links:
        name = with_number(related.target.heading, related.target.id)
        yield related.relation.capitalize(), _with(name, related.remark)
    for note in record.notes:
        yield CAPTIONS.get(note.field, CAPTIONS["680"]), ", ".join((*note.texts, *note.details, *note.urls))
    yield from ((Message("captions.variant-name"), name) for name in row.variants)
    yield from ((Message("captions.name-elsewhere"), _with(name.label, name.authority)) for name in record.other_names)
    yield from ((Message("captions.same-as"), iri) for iri in row.same_as)
    yield from ((Message("captions.web-page"), address) for address in row.web_pages)
    yield from ((Message("captions.other-number"), f"{each.scheme} {each.value}") for each in record.identifiers)
    yield from ((Message("captions.former-number"), f"{each.scheme} {each.value}") for each in record.old_numbers)
    yield Message("captions.subject-category"), ", ".join(record.categories)
    yield from ((Message("captions.level"), record.level), (Message("captions.created"), record.created))
    yield Message("captions.changed"), record.modified[:10]


def _with(text: str, *remarks: str | None) -> str:
    return f"{text} ({'; '.join(filter(None, remarks))})" if any(remarks) else text


def matches_as_text(rows: Iterable[Match]) -> Iterator[bytes]:
    for position, row in enumerate(rows):
        own = " | ".join(str(value) for key, value in row.items() if key not in KEYS and value not in ("", None))
        candidates = row.gnd_candidates[: 1 if row.gnd_status == "match" else None]
        lines = [f"        {each['score']:>3}  {each['id']:<10}  {each['heading']}" for each in candidates]
        reasons = " " * (25 if candidates else 8) + "; ".join(row.gnd_reasons)
        text = chain([""] * bool(position), [f"{row.gnd_status:<6}  {own}"], lines[:1], [reasons], lines[1:])
        yield "".join(f"{printable(line).rstrip()}\n" for line in text).encode()


def duplicates_as_text(pairs: Iterable[Duplicate]) -> Iterator[bytes]:
    for position, pair in enumerate(pairs):
        lines = [""] * bool(position) + [
            f"{pair.score:>3}  {pair.id or Message('captions.draft'):<10}  {pair.heading}",
            f"     {pair.other_id or Message('captions.draft'):<10}  {pair.other_heading}",
            f"     {'; '.join(pair.reasons)}",
        ]
        yield "".join(f"{printable(line)}\n" for line in lines).encode()
