"""This module answers the queries of the site's SPARQL endpoint, and describes the endpoint."""

import tempfile
from urllib.parse import quote

from gndgraph.api.serving import Served
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.sparql import form_of
from gndgraph.formats.rdf.terms import Vocabulary, blank_node, iri_term, rdf
from gndgraph.formats.rdf.triples import join
from gndgraph.messages import Message
from gndgraph.views.prefixes import USUAL_PREFIXES as USUAL_PREFIXES
from gndgraph.views.query_process import Job, execute
from gndgraph.views.query_process import ResultTooLargeError as ResultTooLargeError

RESULT_BYTES = 50_000_000
MEMORY_BYTES = 2_000_000_000
RESULTS_JSON = "application/sparql-results+json"
_SD, _FORMATS = "http://www.w3.org/ns/sparql-service-description#", "http://www.w3.org/ns/formats/"
_FORMAT_NAMES = (
    "SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV", "Turtle", "N-Triples",
    "JSON-LD", "RDF_XML",
)  # fmt: skip


def answer(site: Served, query: str, media_type: str) -> bytes:
    with tempfile.TemporaryFile() as result, site.graph() as graph:
        try:
            execute(Job(query, str(graph), media_type, site.timeout, RESULT_BYTES, MEMORY_BYTES), result)
        except ResultTooLargeError as error:
            raise ResultTooLargeError(Message("site.ask-in-parts", error=error)) from None
        return result.read()


def gives_rows(query: str) -> bool:
    """Return whether a query is a SELECT or an ASK. Raises UsageError for an update."""
    return form_of(query).text in ("SELECT", "ASK")


def service_description(url: str, media_type: str) -> bytes:
    sd, service = Vocabulary(_SD), iri_term(quote(url, safe=":/"))
    dataset, graph = blank_node("dataset"), blank_node("graph")
    triples = [
        (service, rdf.type, sd.Service), (service, sd.endpoint, service),
        (service, sd.supportedLanguage, sd.SPARQL11Query),
        *((service, sd.resultFormat, iri_term(_FORMATS + name)) for name in _FORMAT_NAMES),
        (service, sd.defaultDataset, dataset), (dataset, rdf.type, sd.Dataset),
        (dataset, sd.defaultGraph, graph), (graph, rdf.type, sd.Graph),
    ]  # fmt: skip
    return next(each for each in SYNTAXES.values() if each.media_type == media_type).document(join(triples))
