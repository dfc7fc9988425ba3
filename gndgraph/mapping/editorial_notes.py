"""This module tells the editorial notes (667) from the rest of a record. No visitor and no publication gets them."""

from gndgraph.formats.rdf.terms import gg, literal
from gndgraph.formats.rdf.triples import Triples

FIELD = "667"


def note_nodes(triples: Triples) -> set[str]:
    return triples.subjects(gg.field, literal(FIELD))


def without_editorial_notes(triples: Triples) -> Triples:
    """Return the triples without the notes. The flag for the Basic Heading is no note, and stays."""
    return triples.without(notes) if (notes := note_nodes(triples)) else triples
