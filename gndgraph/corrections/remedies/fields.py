"""These remedies correct repeated fields, notes and identifiers."""

import re
from collections import Counter
from dataclasses import replace

from gndgraph.corrections.remedies.common import doubt_if
from gndgraph.corrections.remedies.registry import MOST_ANSWERS, OTHERWISE, Edits, content_of, names, remedy
from gndgraph.formats.records.edits import Codes, Edit, change, fields_of, remove
from gndgraph.formats.records.field_text import tag_and_subfields
from gndgraph.formats.records.fields import CODE_LISTS
from gndgraph.formats.records.model import Identifier, Name, Note, Record
from gndgraph.formats.records.pica3_writer import Item

_SCHEME = re.compile(r"(?i)(?:https?://)?(https?|ftp)(?::/{0,3}|;//|//)(?=\w)")
_IDENTIFIER_URL = re.compile(r"https?://(?:www\.)?(?:orcid\.org|isni\.org/isni|wikidata\.org/(?:wiki|entity))/")


def _copies(record: Record) -> list[Item]:
    seen, copies = set(), []
    for number, item in fields_of(record):
        if (content := (number, content_of(item))) in seen and number != "667":
            copies.append(item)
        seen.add(content)
    return copies


@remedy(_copies, "duplicate-field", "preferred-name", "life-dates-once", "occupation-once", "family-place-once")
def _no_copy(item: Item, _record: Record) -> Edits:
    yield remove(item)


@remedy(lambda _: CODE_LISTS, "duplicate-field")
def _no_code_twice(number: str, record: Record) -> Edits:
    codes = getattr(record, CODE_LISTS[number])
    yield from (change(Codes(number, (code,)), values=()) for code in (Counter(codes) - Counter(set(codes))).elements())


@remedy(lambda record: [record], "occupation-once")
def _one_characteristic_occupation(record: Record, _record: Record) -> Edits:
    occupations = [each for each in record.relations if each.code == "berc"]
    for main in occupations if len(occupations) <= MOST_ANSWERS else ():
        yield from (change(other, code="beru") for other in occupations if other is not main)
        yield OTHERWISE


@remedy(lambda _: CODE_LISTS, "field-repeated")
def _codes_in_one_field(number: str, record: Record) -> Edits:
    tag, _ = tag_and_subfields(number, Codes(number, ()), record, "pica+" if record.notation == "pica3" else "")
    counts = [sum(code not in "#2" for code, _ in subfields) for its, subfields, _ in record.fields if its == tag]
    codes = getattr(record, CODE_LISTS[number])
    if len(counts) > 1 and counts[0] and sum(counts) == len(codes):
        first, later = codes[: counts[0]], codes[counts[0] :]
        yield from (change(Codes(number, (code,)), values=()) for code in reversed(later))
        yield change(
            Codes(number, first[-1:]), values=(first[-1], *(c for c in dict.fromkeys(later) if c not in first))
        )


@remedy(names, "sorting-mark", "field-unknown", "subfield-repeated", "numbering-position")
def _name_as_understood(name: Name, record: Record) -> Edits:
    """Write a name again without sorting marks, with `$l` for `$I`, with one `$l`, and with `$n` before it."""
    is_plain = not any(", " in part for part in (name.personal_name, name.forename, name.prefix, name.numbering))
    if is_plain and ", " not in name.surname and ", " not in name.dates and not re.search("[@{]", name.label):
        yield Edit(name, replace(name), is_rewrite=True)


def _notes(record: Record) -> list[Note]:
    """Return the notes but the editorial ones, whose text no correction may show to a visitor."""
    return [note for note in record.notes if note.field != "667"]


@remedy(_notes, "url-form")
def _url_as_meant(note: Note, _record: Record) -> Edits:
    """A URL keeps a blank, which may precede a remark, and a missing scheme, which may be http or https."""
    urls = (url[1:-1] if url[0] + url[-1] == "<>" else url for url in note.urls)
    urls = (f"{found[1].lower()}://{url[found.end() :]}" if (found := _SCHEME.match(url)) else url for url in urls)
    yield change(note, urls=tuple(url if url.count("://") > 1 else url.replace("|", "%7C") for url in urls))


@remedy(_notes, "subfield-missing", "definition-obsolete")
def _biography_in_its_subfield(note: Note, _record: Record) -> Edits:
    """In 678, $a names a source. A text of several words without a URL may be the biography itself."""
    is_biography = note.field == "677" or (note.field == "678" and " " in "".join(note.texts) and not note.urls)
    if is_biography and len(note.texts) == 1 and not (note.details or note.remarks):
        yield change(note, field="678", texts=(), details=note.texts)
        yield from doubt_if(note.field == "678")


@remedy(_notes, "source-wording")
def _url_alone(note: Note, _record: Record) -> Edits:
    if note.field == "670" and note.urls and note.texts == ("Internet",):
        yield change(note, texts=())


@remedy(lambda record: record.identifiers, "external-identifier")
def _bare_identifier(identifier: Identifier, _record: Record) -> Edits:
    """The URL of another scheme stays, since either it or the scheme is wrong."""
    if (url := _IDENTIFIER_URL.match(value := identifier.value)) and identifier.scheme.lower() not in url[0]:
        return
    value = value[url.end() :] if url else value
    yield change(identifier, value=value.replace(" ", "") if identifier.scheme.lower() == "lccn" else value.upper())
