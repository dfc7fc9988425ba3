"""This module maps the fields of free text, such as 667 to 680."""

from pyoxigraph import NamedNode

from gndgraph.errors import excerpt
from gndgraph.formats.rdf.terms import TRUE, gg, gndo, iri_term, literal, tagged_literal
from gndgraph.formats.records.model import Note, Record
from gndgraph.mapping.builder import Builder, statements_from, texts
from gndgraph.mapping.codes import NOTE_DETAILS, TEXT_PROPERTIES
from gndgraph.messages import Message


def map_note(note: Note, record: Record, graph: Builder) -> None:
    add = graph.statements.append
    graph.lines.setdefault(note.field, note.line)
    own_texts, details, year = note.texts, note.details, note.year
    match note.field:
        case "667" if any(text.rstrip(".").casefold() == "basic heading" for text in note.texts):
            add(f"{gg.basicHeading} {TRUE}")
        case "670" if note.urls and "homepage" in (text.casefold() for text in note.texts):
            for url in note.urls:
                if is_web_address(url):
                    add(f"{gndo.homepage} {iri_term(url)}")
                else:
                    record.notices.append((note.line, Message("mapping.invalid-homepage", url=excerpt(url))))
        case "672" if note.texts:
            title = " : ".join((*note.texts, *note.details)) + (f". - {year}" if year else "")
            add(f"{gndo.publication} {literal(title)}")
            graph.identifying.append(title)
            own_texts, details, year = (), (), ""
        case "678":
            graph.identifying += details
    if row := TEXT_PROPERTIES.get(note.field):
        for text in filter(None, getattr(note, row.attribute)):
            add(f"{row.predicate} {tagged_literal(text, row.language)}")
        own_texts, details = ((), details) if row.attribute == "texts" else (own_texts, ())

    # The catalogue layer holds whatever the GND layer has not taken.
    statements = texts(gg.text, own_texts)
    if details or year or note.urls or note.identifiers or note.institutions or note.remarks:
        statements += texts(gg.detail, details) + texts(gg.year, [year]) + statements_from(note, NOTE_DETAILS)
    if statements:
        node = graph.node([f"{gg.field} {literal(note.field)}", *statements], note.line)
        add(f"{gg.note} {node}")


def is_web_address(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return text.startswith(("http://", "https://", "ftp://"))
