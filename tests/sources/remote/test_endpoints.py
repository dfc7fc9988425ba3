"""Real SPARQL servers on loopback, and a stand-in for the ways that servers fail."""

import io
import subprocess
import threading
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pyoxigraph
import pytest

import gndgraph
from benchmarks.corpus import number
from helpers import (
    EXAMPLES,
    PATIENCE,
    A,
    B,
    D,
    free_port,
    is_listening,
    placeless,
    program,
    record,
    run,
    started,
    stub,
    wait_for,
)
from samples import MANNS, QUEEN

ROW_LIMIT = 100
RETIRED = stub(number(30), B) + record(
    number(31), "Mann, Erika", f"500 !{number(30)}!Mann, T.$4bezf$vVater", "548 v100$bv44$4datl"
)


def records():
    return [EXAMPLES, io.StringIO(MANNS + QUEEN + RETIRED + record(number(32), "Mann, Julia"))]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("endpoints")
    gndgraph.convert(records(), path / "graph.nt")
    return path


@pytest.fixture(scope="module")
def oxigraph(folder):
    port, server = free_port(), program("oxigraph")
    subprocess.run(
        [server, "load", "-l", folder / "oxigraph", "-f", folder / "graph.nt"], check=True, capture_output=True
    )
    with started(
        server, "serve-read-only", "-l", folder / "oxigraph", "-b", f"127.0.0.1:{port}", stderr=subprocess.DEVNULL
    ):
        wait_for(lambda: is_listening(port))
        yield gndgraph.Endpoint(f"http://127.0.0.1:{port}/query")


@pytest.fixture(scope="module")
def virtuoso(folder):
    """It cuts every result after 100 rows, without saying so."""
    sql, http = free_port(), free_port()
    (folder / "virtuoso.ini").write_text(
        f"[Database]\nDatabaseFile = virtuoso.db\n[Parameters]\nServerPort = 127.0.0.1:{sql}\nDirsAllowed = .\n"
        f"DisableUnixSocket = 1\n[HTTPServer]\nServerPort = 127.0.0.1:{http}\nServerThreads = 4\n"
        f"[SPARQL]\nResultSetMaxRows = {ROW_LIMIT}\nDefaultGraph = urn:gnd\n"
    )
    with started(
        program("virtuoso-t"),
        "-f",
        "-c",
        "virtuoso.ini",
        cwd=folder,
        stderr=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
    ):
        wait_for(lambda: is_listening(http) and is_listening(sql))
        loading = "exec=DB.DBA.TTLP(file_to_string_output('graph.nt'), '', 'urn:gnd');"
        subprocess.run([program("isql-vt"), f"127.0.0.1:{sql}", "dba", "dba", loading], check=True, capture_output=True)
        yield gndgraph.Endpoint(f"http://127.0.0.1:{http}/sparql", retries=0)


@pytest.fixture(scope="module")
def rdf(folder):
    return folder / "graph.nt"


@pytest.fixture(scope="module")
def store(folder):
    gndgraph.load(folder / "store", records())
    return folder / "store"


def rows(query, **options):
    return lambda source: sorted(
        tuple("_" if type(term).__name__ == "BNode" else str(term) for term in row.values())
        for row in gndgraph.query(query, source, **options)
    )


SURNAMES = "{ ?node <https://d-nb.info/standards/elementset/gnd#surname> ?name ; ?p ?o }"
QUESTIONS = {
    "headings": lambda source: sorted(gndgraph.headings(source, variants=True), key=repr),
    "validate": lambda source: placeless(gndgraph.validate(source)),
    "clusters": lambda source: list(gndgraph.network("pseudonyms", source)),
    "one cluster": lambda source: list(gndgraph.network("pseudonyms", source, of="Redfern, John")),
    "all links": lambda source: list(gndgraph.network("all", source)),
    "kin": lambda source: list(gndgraph.network("family", source, of=D, depth=3)),
    "kin by a loose name": lambda source: list(gndgraph.network("family", source, of="johann wolfgang GOETHE")),
    "path": lambda source: list(gndgraph.network("family", source, of=A, to=number(31))),
    "find": lambda source: list(gndgraph.find("doenhoff", source)),
    **{view.name: rows(view.name) for view in gndgraph.queries()},
    "the relatives of one": rows("relatives", params={"person": B}),
    "the ancestors of one": rows("ancestors", params={"person": D}),
    "the subject headings of two": rows("subject-headings", params={"person": [B, D]}),
    "a long SELECT": rows(f"SELECT ?name ?p {SURNAMES} ORDER BY ?name"),
    "a long CONSTRUCT": rows(
        "CONSTRUCT { ?node ?p ?name } WHERE { ?node ?p ?name FILTER (CONTAINS(STR(?p), 'gnd#') && "
        "isIRI(?node) && isIRI(?name)) }"
    ),
    "ASK": rows(f"ASK {SURNAMES}"),
}


@cache
def answer_from_records(question):
    return QUESTIONS[question](records())


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize(
    "source", ["rdf", "store", *(pytest.param(each, marks=pytest.mark.slow) for each in ("oxigraph", "virtuoso"))]
)
def test_the_same_question_gets_the_same_answer(request, source, question):
    expected = answer_from_records(question)
    assert expected
    assert QUESTIONS[question](request.getfixturevalue(source)) == expected


@pytest.mark.slow
def test_a_result_beyond_the_servers_limit_comes_whole_and_in_order(virtuoso):
    query = (
        "SELECT ?s ?p { ?s ?p ?o FILTER (isIRI(?s) && STRSTARTS(STR(?p), 'https://d-nb.info/')) } ORDER BY "
        "DESC(STR(?p))"
    )
    predicates = [str(row["p"]) for row in gndgraph.query(query, virtuoso)]
    assert predicates == [str(row["p"]) for row in gndgraph.query(query, records())]
    assert len(predicates) > 2 * ROW_LIMIT


@pytest.mark.slow
def test_the_command_line_takes_an_endpoint(oxigraph):
    assert "Hesse, Hermann" in run("headings", "--endpoint", oxigraph.url).stdout


@contextmanager
def stand_in(*statuses, media_type="application/sparql-results+json"):
    """Answers with these statuses first, where 0 is silence, and then as an empty store would."""
    requests, ended = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["query"][0]
            status = [*statuses[len(requests) :], 200][0]
            requests.append(query)
            if not status:
                ended.wait()
                return
            body = pyoxigraph.Store().query(query).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
            self.send_response(status)
            self.send_header("Retry-After", "0")
            self.send_header("Content-Type", media_type)
            self.end_headers()
            self.wfile.write(body if "json" in media_type else b"<html>Please log in</html>")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield (
                gndgraph.Endpoint(
                    f"http://127.0.0.1:{server.server_port}/", timeout=0.3 if 0 in statuses else PATIENCE, retries=2
                ),
                requests,
            )
        finally:
            ended.set()
            server.shutdown()


def test_a_busy_server_is_asked_again():
    with stand_in(429, 503) as (endpoint, requests):
        assert rows("ASK {}")(endpoint) == [("true",)]
    assert len(requests) == 3


@pytest.mark.parametrize(
    ("statuses", "media_type", "message", "asked"),
    [
        ([503] * 9, "application/json", "HTTP 503.*3 times", 3),
        ([400], "application/json", "refused the query", 1),
        ([0], "application/json", "did not answer within 0.3 seconds", 1),
        ([], "text/html", "no SPARQL results but an HTML page", 1),
    ],
)
def test_a_failing_server_gets_a_bounded_number_of_requests(statuses, media_type, message, asked):
    with (
        stand_in(*statuses, media_type=media_type) as (endpoint, requests),
        pytest.raises(gndgraph.GndgraphError, match=message),
    ):
        gndgraph.query("ASK {}", endpoint)
    assert len(requests) == asked


def test_an_update_never_reaches_the_server():
    with stand_in() as (endpoint, requests), pytest.raises(gndgraph.UsageError):
        gndgraph.query("SELECT * {} ; CLEAR ALL", endpoint)
    assert requests == []
