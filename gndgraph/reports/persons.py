"""This module writes persons, matches and duplicates as text and as tables."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from gndgraph.formats.records.model import Record
from gndgraph.matching.code_labels import country_label, gender_label, language_label
from gndgraph.matching.duplicates import Duplicate
from gndgraph.matching.lists import KEYS, Match
from gndgraph.matching.rows import PersonRow
from gndgraph.messages import Message, joined, translated, wording
from gndgraph.networks.kin import Link
from gndgraph.networks.pictures.diagram import role_word
from gndgraph.reports import tables
from gndgraph.reports.tables import with_number
from gndgraph.reports.xlsx import as_xlsx
from gndgraph.runtime.terminal import printable
from gndgraph.sources.decisions import DECISION_KEYS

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


def as_table(rows: tables.Rows, keys: Sequence[str], format: str, sheet: str, language: str = "en") -> Iterator[bytes]:
    """Return the rows as csv, jsonl or xlsx. In csv and xlsx, a list becomes one cell."""
    if format == "jsonl":
        return tables.as_jsonl(rows)
    if format == "csv":
        return tables.as_csv(({key: _flat(row.get(key)) for key in keys} for row in rows), keys)
    cells = ({key: value if key == "gnd_candidates" else _flat(value) for key, value in row.items()} for row in rows)
    return as_xlsx(cells, keys, sheet=wording(f"tables.sheet-{sheet}", language), language=language)


def _flat(value: object) -> object:
    if not isinstance(value, tuple | list):
        return value
    return tables.as_one_cell(value) if any(value) else None


def split_note(row: PersonRow) -> str:
    if row.split_into:
        return Message("matching.split-into", numbers=row.split_into)
    return Message("matching.split") if row.split else ""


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


def persons_as_text(rows: Iterable[PersonRow], language: str) -> Iterator[bytes]:
    draft = wording("captions.draft", language)
    remarks = ((row, joined((split_note(row), summary_of(row, with_life=False)), " | ")) for row in rows)
    return tables.as_columns((row.id or draft, row.heading, translated(text, language)) for row, text in remarks)


def record_as_text(row: PersonRow, record: Record, links: Iterable[Link], language: str) -> Iterator[bytes]:
    yield f"{printable(row.heading)}\n\n".encode()
    grouped: dict[str, list[str]] = {}
    for caption, value in _facts(row, record, links, language):
        if value:
            grouped.setdefault(translated(caption, language), []).append(translated(value, language))
    yield from tables.as_columns(
        (caption * (not position), value)
        for caption, values in grouped.items()
        for position, value in enumerate(dict.fromkeys(values))
    )


def _facts(row: PersonRow, record: Record, links: Iterable[Link], language: str) -> Iterator[tuple[str, str | None]]:
    yield from ((Message("captions.gnd-number"), row.id), ("IRI", row.iri))
    yield Message("matching.split-caption"), split_note(row)
    yield Message("captions.gender"), gender_label(row.gender or "", language)
    yield Message("captions.kind"), _with(wording(f"matching.kind-{row.kind}", language), row.entity_code)
    for each in record.dates:
        yield CAPTIONS.get(each.code, CAPTIONS["548"]), _with(each.text, *each.remarks)
    for link in record.relations:
        if link.field in CAPTIONS:
            caption = CAPTIONS.get(link.code, CAPTIONS[link.field])
            yield caption, _with(with_number(link.label, link.number), link.period, *link.remarks)
    yield from ((Message("captions.country"), _with(country_label(code, language), code)) for code in row.countries)
    yield from ((Message("captions.language"), _with(language_label(code, language), code)) for code in row.languages)
    for related in links:
        name = with_number(related.target.heading, related.target.id)
        role = related.relation if language == "en" else role_word(related.relation, language)
        yield role[:1].upper() + role[1:], _with(name, related.remark)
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


def matches_as_text(rows: Iterable[Match], language: str) -> Iterator[bytes]:
    for position, row in enumerate(rows):
        own = " | ".join(str(value) for key, value in row.items() if key not in KEYS and value not in ("", None))
        candidates = row.gnd_candidates
        if row.gnd_status == "match":
            candidates = [{"id": row.gnd_id, "heading": row.gnd_heading or "", "score": row.gnd_score}]
        lines = [f"        {each['score']:>3}  {each['id']:<10}  {each['heading']}" for each in candidates]
        reasons = " " * (25 if candidates else 8) + "; ".join(row.gnd_reasons)
        status = wording(f"matching.status-{row.gnd_status}", language)
        text = chain([""] * bool(position), [f"{status:<7} {own}"], lines[:1], [reasons], lines[1:])
        yield "".join(f"{printable(line).rstrip()}\n" for line in text).encode()


def with_decision_keys(keys: Sequence[str]) -> list[str]:
    """Return the keys with those of a decision at the end. A table's own `note` serves as the decision's."""
    return [*(key for key in keys if key not in DECISION_KEYS), *DECISION_KEYS]


def duplicates_as(pairs: Iterable[Duplicate], format: str, language: str) -> Iterator[bytes]:
    if format == "text":
        return _duplicates_as_text(pairs, language)
    keys = tables.keys_of(Duplicate)
    rows = ({key: x for key, x in row.items() if x or key not in DECISION_KEYS} for row in tables.as_rows(pairs, keys))
    return as_table(rows, keys, format, "duplicates", language)


def _duplicates_as_text(pairs: Iterable[Duplicate], language: str) -> Iterator[bytes]:
    draft, decided = wording("captions.draft", language), wording("matching.decided", language)
    for position, pair in enumerate(pairs):
        decision = joined((decided, pair.decision), ": ") if pair.decision else ""
        lines = [""] * bool(position) + [
            f"{pair.score:>3}  {pair.id or draft:<10}  {pair.heading}",
            f"     {pair.other_id or draft:<10}  {pair.other_heading}",
            f"     {joined((decision, pair.note, *pair.reasons))}",
        ]
        yield "".join(f"{printable(line)}\n" for line in lines).encode()
