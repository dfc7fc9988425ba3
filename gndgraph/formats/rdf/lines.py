"""The loops over each triple of a batch have a module of their own, so that they can be compiled."""

from collections.abc import Iterable

from gndgraph.formats.rdf.terms import text_of

Triple = tuple[str, str, str]


def as_text(triples: Iterable[Triple]) -> str:
    return "".join([f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples])


def by_predicate(text: str) -> dict[str, list[Triple]]:
    found: dict[str, list[Triple]] = {}
    subject = ""
    for line in text.split(" .\n")[:-1]:
        # Equal terms share one string, so that a batch takes less room in the processor's cache.
        start, predicate, value = line.split(" ", 2)
        if start != subject:
            subject = start
        if (triples := found.get(predicate)) is None:
            found[predicate] = [(subject, predicate, value)]
        else:
            triples.append((subject, triples[0][1], value))
    return found


def by_subject(text: str) -> dict[str, dict[str, list[str]]]:
    """Return the values of each predicate of each subject."""
    found: dict[str, dict[str, list[str]]] = {}
    for line in text.split(" .\n")[:-1]:
        subject, predicate, value = line.split(" ", 2)
        if (properties := found.get(subject)) is None:
            found[subject] = {predicate: [value]}
        elif (values := properties.get(predicate)) is None:
            properties[predicate] = [value]
        else:
            values.append(value)
    return found


def as_columns(parts: list[dict[str, list[Triple]]]) -> tuple[dict[str, list[Triple]], dict[str, list[int]]]:
    """Return the triples of all parts by predicate, and for each triple the index of its part."""
    columns: dict[str, list[Triple]] = {}
    owners: dict[str, list[int]] = {}
    for position, part in enumerate(parts):
        for predicate, triples in part.items():
            if (column := columns.get(predicate)) is None:
                columns[predicate], owners[predicate] = triples.copy(), [position] * len(triples)
            else:
                column += triples
                owners[predicate] += [position] * len(triples)
    return columns, owners


def opposites(triples: list[Triple], place: int) -> dict[str, list[str]]:
    """Return the objects of each subject for the place 0, and the subjects of each object for the place 2."""
    found: dict[str, list[str]] = {}
    for own, _, other in triples:
        if place:
            own, other = other, own
        if (others := found.get(own)) is None:
            found[own] = [other]
        else:
            others.append(other)
    return found


def texts_of(terms: Iterable[str]) -> dict[str, str]:
    """Map each IRI and literal to its text. Blank nodes are left out."""
    return {term: text_of(term) for term in terms if term[0] != "_"}
