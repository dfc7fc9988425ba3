"""This module has the namespaces, and the functions that make and examine RDF terms written as N-Triples."""

import json

from gndgraph.formats.rdf.vocabulary import Vocabulary as Vocabulary
from gndgraph.identifiers import GND

GNDO = "https://d-nb.info/standards/elementset/gnd#"
GG = "https://w3id.org/gndgraph/terms#"
AGRELON = "https://d-nb.info/standards/elementset/agrelon#"
DNBT = "https://d-nb.info/standards/elementset/dnb#"
VOCABULARIES = "https://d-nb.info/standards/vocab/gnd/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
FOAF = "http://xmlns.com/foaf/0.1/"
SH = "http://www.w3.org/ns/shacl#"
DCTERMS = "http://purl.org/dc/terms/"
DCATDE = "http://dcat-ap.de/def/dcatde/"
WDRS = "http://www.w3.org/2007/05/powder-s#"

PREFIXES = {
    "gnd": GND, "gndo": GNDO, "gg": GG, "agrelon": AGRELON, "dnbt": DNBT, "rdf": RDF, "owl": OWL, "xsd": XSD,
    "dcterms": DCTERMS, "dcatde": DCATDE, "wdrs": WDRS,
}  # fmt: skip


gndo, gg, agrelon, dnbt = Vocabulary(GNDO), Vocabulary(GG), Vocabulary(AGRELON), Vocabulary(DNBT)
rdf, rdfs, owl, xsd, sh = Vocabulary(RDF), Vocabulary(RDFS), Vocabulary(OWL), Vocabulary(XSD), Vocabulary(SH)
dcterms, dcatde, wdrs, foaf = Vocabulary(DCTERMS), Vocabulary(DCATDE), Vocabulary(WDRS), Vocabulary(FOAF)

RECORD_CLASSES = frozenset([
    gndo.DifferentiatedPerson, gndo.UndifferentiatedPerson, gndo.Family, gndo.RoyalOrMemberOfARoyalHouse,
    gndo.Pseudonym, gndo.CollectivePseudonym, gndo.Gods, gndo.LiteraryOrLegendaryCharacter, gndo.Spirits,
])  # fmt: skip
TRUE = f'"true"^^{xsd.boolean}'


def literal(text: str) -> str:
    """Return a plain literal. The text must have no line breaks."""
    if '"' in text or "\\" in text:
        text = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{text}"'


def integer(number: int) -> str:
    return f'"{number}"^^{xsd.integer}'


def text_of(term: str) -> str:
    """Return the lexical form of a literal, or an IRI without its brackets."""
    if term[0] != '"':
        return term.strip("<>")
    if term[-1] == '"' and "\\" not in term:
        return term[1:-1]
    quoted = term[: term.rindex('"') + 1]
    return str(json.loads(quoted, strict=False)) if "\\" in quoted else quoted[1:-1]


def language_of(term: str) -> str:
    """Return the language tag of a literal, or an empty string if it has none."""
    return term.rpartition('"@')[2] if term[0] == '"' and term[-1] not in '">' else ""


def local_name(iri: str) -> str:
    return iri.rstrip(">").replace("#", "/").rpartition("/")[2]


def is_typed_or_tagged(term: str) -> bool:
    return term[0] == '"' != term[-1]


def is_blank(term: str) -> bool:
    return term[0] == "_"


def is_iri(term: str) -> bool:
    return term[0] == "<"


def is_literal(term: str) -> bool:
    return term[0] == '"'


def iri_term(iri: str) -> str:
    """Return the term for an IRI. `text_of` gives the IRI back."""
    return f"<{iri}>"


def blank_node(label: str) -> str:
    return f"_:{label}"


def label_of(node: str) -> str:
    """Return the label of a blank node."""
    return node[2:]


def typed_literal(text: str, datatype: str) -> str:
    """Return a literal whose datatype is a term such as `xsd.date`."""
    return f"{literal(text)}^^{datatype}"


def tagged_literal(text: str, language: str) -> str:
    """Return a literal with a language tag, or a plain one if the language is empty."""
    return f"{literal(text)}@{language}" if language else literal(text)


def datatype_of(term: str) -> str:
    """Return the datatype of a literal as a term, or an empty string if the literal names none."""
    return term.rpartition('"^^')[2] if term[0] == '"' and term[-1] == ">" else ""


def is_in_namespace(term: str, *namespaces: str) -> bool:
    """Return whether the term is an IRI that starts with one of the namespaces."""
    return term[0] == "<" and term.startswith(namespaces, 1)
