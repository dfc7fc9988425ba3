"""This module turns a record's triples into lines to compare, without the labels of blank nodes."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from gndgraph.comparing.fields import Line
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import (
    GG,
    GNDO,
    VOCABULARIES,
    dcterms,
    gndo,
    is_blank,
    is_in_namespace,
    is_iri,
    is_literal,
    language_of,
    local_name,
    rdf,
    text_of,
    wdrs,
)
from gndgraph.formats.rdf.triples import Nodes
from gndgraph.identifiers import GND, number_of
from gndgraph.mapping.reverse import name_at, record_of

_ADMINISTRATIVE = frozenset([dcterms.modified, dcterms.license, wdrs.describedby])
_VOCABULARIES = (GNDO, VOCABULARIES, "http://id.loc.gov/vocabulary/")
_MEMBER = "member"
"""This predicate stands for `memberOfTheFamily`, read from the family's side."""
_LIFE_DATES = frozenset([gndo.dateOfBirth, gndo.dateOfDeath, gndo.dateOfBirthAndDeath])
_NOT_COMPARABLE = frozenset([
    gndo.preferredNameEntityForThePerson, gndo.variantNameEntityForThePerson, gndo.hasRelationship,
])  # fmt: skip


def comparable_statements(old: Description, new: Description) -> tuple[list[Line], list[Line]]:
    """Return the lines of two versions, without what our mapping and the DNB's RDF state differently."""
    left_out = _NOT_COMPARABLE | _LIFE_DATES if _life_dates(old) == _life_dates(new) else _NOT_COMPARABLE
    return _comparable(old, left_out), _comparable(new, left_out)


def _life_dates(description: Description) -> set[str]:
    """Return a record's life dates as texts, since the DNB may have `[1110-1180]` where the mapping has two values."""
    plain = record_of(replace(description, triples=description.triples.gnd_layer()))
    return {date.text.replace(" ", "") for date in plain.dates if date.code in ("datl", "datx")}


def _comparable(description: Description, left_out: Container[str]) -> list[Line]:
    nodes, lines = Nodes(description.triples), []
    for predicate, value, line in _statements(description):
        if predicate in (rdf.type, _MEMBER) or (is_in_namespace(predicate, GNDO) and predicate not in left_out):
            text = text_of(value) if is_literal(value) else ""
            if is_blank(value) and (text := nodes.text(value, gndo.preferredName) or name_at(nodes, value).label):
                line = line._replace(text=f"{local_name(predicate)} {text}")
            if text:  # the DNB leaves a title's year out, and has its own spaces and language tags
                text = text.partition(". - ")[0] if predicate == gndo.publication else text
                line = line._replace(key=(predicate, "".join(text.split()).rstrip(".")))
            lines.append(line)
    return _distinct(lines)


def statements_without_links(description: Description) -> list[Line]:
    """Return the lines of a record without its links, whose targets may depend on the rest of the source."""
    found = _statements(description)
    return _distinct(line for _, value, line in found if is_literal(value) or is_in_namespace(value, *_VOCABULARIES))


def statements_of(description: Description) -> list[Line]:
    """Return lines such as `placeOfBirth 4018118-2 (Frankfurt am Main)`, whose keys omit names and datatypes."""
    return _distinct(line for _, _, line in _statements(description))


def _distinct(lines: Iterable[Line]) -> list[Line]:
    return list({line.key: line for line in lines}.values())


def _statements(description: Description) -> Iterator[tuple[str, str, Line]]:
    """Yield the predicate, the value and the line of each statement about a record."""
    nodes, record = Nodes(description.triples), description.subject

    def stated(subject: str) -> Iterator[tuple[str, str]]:
        for predicate, values in nodes.properties[subject].items():
            if predicate not in _ADMINISTRATIVE and not is_in_namespace(predicate, GG):
                yield from ((predicate, value) for value in values)

    def as_text(term: str, above: tuple[str, ...] = ()) -> str:
        if is_literal(term):
            language = language_of(term).lower()
            return f"{text_of(term)}@{language}" if language else text_of(term)
        if is_iri(term):
            iri = text_of(term)
            return local_name(term) if is_in_namespace(term, *_VOCABULARIES) else number_of(iri) or iri
        if term in above:
            return "[…]"
        pairs = ((key, value) for key, value in stated(term) if value != record)
        return f"[{'; '.join(sorted(f'{local_name(key)} {as_text(value, (*above, term))}' for key, value in pairs))}]"

    own = [each for subject in (record, *nodes.all(record, wdrs.describedby)) for each in stated(subject)]
    members = description.triples.subjects(gndo.memberOfTheFamily, record) - {record}
    for predicate, value in [*own, *((_MEMBER, member) for member in members)]:
        text = as_text(value)
        name = nodes.text(value, gndo.preferredName) if is_in_namespace(value, GND) else ""
        yield predicate, value, Line((predicate, text), f"{local_name(predicate)} {text}" + f" ({name})" * bool(name))
