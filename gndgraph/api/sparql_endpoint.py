"""This module answers the queries of the site's SPARQL endpoint, and describes the endpoint."""

import tempfile
from functools import cache, partial
from typing import IO
from urllib.parse import quote

from gndgraph.api.serving import Served
from gndgraph.formats.rdf.graphs import select
from gndgraph.formats.rdf.ontology import ontology
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.sparql import form_of
from gndgraph.formats.rdf.terms import Vocabulary, blank_node, iri_term, local_name, rdf, rdfs
from gndgraph.formats.rdf.triples import join
from gndgraph.messages import Message
from gndgraph.reports.answers import plain_rows
from gndgraph.reports.tables import Rows
from gndgraph.sources.decisions import DECISION_KEYS
from gndgraph.views.answers import from_graph
from gndgraph.views.mistakes import place_of as place_of
from gndgraph.views.prefixes import USUAL_PREFIXES as USUAL_PREFIXES
from gndgraph.views.query_process import Cancellation as Cancellation
from gndgraph.views.query_process import Job, execute
from gndgraph.views.query_process import ResultTooLargeError as ResultTooLargeError

RESULT_BYTES = 50_000_000
MEMORY_BYTES = 2_000_000_000
RESULTS_JSON = "application/sparql-results+json"
_SD, _FORMATS = "http://www.w3.org/ns/sparql-service-description#", "http://www.w3.org/ns/formats/"
_COMMON_TERMS = {
    "rdf": "type", "rdfs": "label", "owl": "sameAs", "foaf": "page", "dcterms": "modified license",
    "wdrs": "describedby", "xsd": "boolean date dateTime gYear gYearMonth integer string",
}  # fmt: skip
_FORMAT_NAMES = (
    "SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV", "Turtle", "N-Triples",
    "JSON-LD", "RDF_XML",
)  # fmt: skip


def _execute(cancellation: Cancellation, job: Job, output: IO[bytes]) -> None:
    try:
        execute(job._replace(most_bytes=RESULT_BYTES, most_memory=MEMORY_BYTES), output, cancellation)
    except ResultTooLargeError as error:
        raise ResultTooLargeError(Message("site.ask-in-parts", error=error)) from None


def answer(site: Served, query: str, media_type: str, cancellation: Cancellation) -> bytes:
    with tempfile.TemporaryFile() as result, site.graph() as graph:
        _execute(cancellation, Job(query, str(graph), media_type, site.timeout), result)
        return result.read()


def answer_as_table(site: Served, query: str, cancellation: Cancellation) -> tuple[Rows, list[str]]:
    """Return the rows and keys of an answer, with the columns in which the user notes decisions."""
    found = from_graph(query, site.graph(), site.timeout, execute=partial(_execute, cancellation))
    added = {key: None for key in DECISION_KEYS if key not in found.variables}
    return ({**row, **added} for row in plain_rows(found, is_typed=True)), [*found.variables, *added]


@cache
def vocabulary() -> dict[str, dict[str, str]]:
    """Return the terms that an editor offers after each prefix, each with its explanation if it has one."""
    terms: dict[str, dict[str, str]] = {
        prefix: dict.fromkeys(_COMMON_TERMS.get(prefix, "").split(), "") for prefix in USUAL_PREFIXES
    }
    prefixes = {namespace: prefix for prefix, namespace in USUAL_PREFIXES.items()}
    query = f"SELECT ?term ?says {{ ?term a ?kind OPTIONAL {{ ?term {rdfs.comment} ?says }} FILTER isIRI(?term) }}"
    for term, says in select(ontology(), query):
        name = local_name(term.value)
        if prefix := prefixes.get(term.value.removesuffix(name)):
            terms[prefix][name] = says.value if says else ""
    return terms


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
