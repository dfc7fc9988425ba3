"""This module brings single terms of the DNB's older RDF into their current spelling."""

from gndgraph.formats.rdf.terms import (
    AGRELON,
    VOCABULARIES,
    gndo,
    literal,
    text_of,
)
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END, clean

_RENAMED = {
    gndo["hasRelation"]: gndo.hasRelationship,
    gndo["forname"]: gndo.forename,
    gndo["addition"]: gndo.nameAddition,
    gndo["relatedSubjecHeading"]: gndo.relatedSubjectHeading,
    gndo["broderTermGeneral"]: gndo.broaderTermGeneral,
    gndo["epithetGenericNameTitleOrTerritory"]: gndo.nameAddition,
    f"<{VOCABULARIES}Gender#": f"<{VOCABULARIES}gender#",
    "<https://id.loc.gov/vocabulary/iso639-2/": "<http://id.loc.gov/vocabulary/iso639-2/",
    "<https://d-nb.info/standards/elementset/agrelon.owl#": f"<{AGRELON}",
}
"""The keys are old terms or the starts of old terms, and the values are the current ones."""
_OLD_STARTS = tuple(_RENAMED)


def current_term(term: str) -> str:
    """Return an IRI in its current spelling, or a literal cleaned like the text of a catalogue record."""
    if term[0] == "<":
        if term.startswith(_OLD_STARTS):
            old = next(each for each in _OLD_STARTS if term.startswith(each))
            return _RENAMED[old] + term[len(old) :]
        return term
    end = term.rindex('"')
    if "\\" in term or not term.isascii():
        text = text_of(term).replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")
    elif term[1] == " " or term[end - 1] == " " or "  " in term:
        text = term[1:end]
    else:
        return term
    return literal(clean(text)) + term[end + 1 :]
