"""Editorial notes stay at home, and no request holds up the others."""

import signal
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from site_helpers import serving_here

import gndgraph
from helpers import EXAMPLES, PATIENCE, A, children, record, run, serving, wait_for

NOTES = {"query": "SELECT ?text { ?note <https://w3id.org/gndgraph/terms#text> ?text }"}
RUNAWAY = {"query": "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"}
SECRET = "anna.muster@example.org"


def get(address, path, headers=None, **params):
    return httpx.get(address + path, params=params, headers=headers, timeout=PATIENCE, trust_env=False)


@pytest.fixture(scope="module")
def noted(tmp_path_factory):
    path = tmp_path_factory.mktemp("noted") / "noted.txt"
    path.write_text(record(A, "Muster, Anna", "548 1990$4datl", f"667 Adresse: {SECRET}"))
    with serving(path, "--profile", "current", "--allow-origin", "https://Friend.example/", "--timeout", PATIENCE) as (
        server,
        address,
    ):
        yield path, server, address


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://foreign.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "http://friend.example"},
        {"Host": "foreign.example"},
        {"Host": "localhost.foreign.example:8000", "Origin": "http://localhost.foreign.example:8000"},
    ],
)
def test_editorial_notes_reach_no_foreign_page(noted, headers):
    *_, address = noted
    refused = get(address, "/sparql", headers, **NOTES)
    assert (refused.status_code, "--allow-origin" in refused.text) == (403, True)
    for path in (f"/gnd/{A}", "/rules/email-address", "/quality", "/reconcile", "/suggest"):
        answer = get(address, path, headers)
        assert (answer.status_code, SECRET in answer.text) == (200, False)
    assert SECRET not in get(address, f"/gnd/{A}", headers, format="ttl").text


def test_the_site_itself_and_named_origins_get_them(noted):
    *_, address = noted
    for headers in ({}, {"Origin": address}, {"Host": "localhost:8000"}, {"Origin": "https://friend.example"}):
        assert SECRET in get(address, "/sparql", headers, **NOTES).text
    assert "email-address" in get(address, f"/gnd/{A}").text


def test_a_finding_on_another_field_does_not_give_a_note_away(noted):
    with serving_here(noted[0]) as (_, address):
        for path in (f"/gnd/{A}", "/rules/living-address"):
            assert SECRET in get(address, path).text
            assert SECRET not in get(address, path, {"Origin": "https://foreign.example"}).text


def test_a_publication_may_be_queried_from_anywhere(noted, tmp_path):
    gndgraph.publish(noted[0], tmp_path / "out")
    assert not [path for path in (tmp_path / "out").glob("*.*") if SECRET.encode() in path.read_bytes()]
    with serving_here(tmp_path / "out") as (_, address):
        answer = get(address, "/sparql", {"Origin": "https://foreign.example"}, **NOTES)
    assert (answer.status_code, answer.headers["access-control-allow-origin"]) == (200, "*")
    assert SECRET not in answer.text


def test_an_origin_must_be_one():
    done = run("serve", EXAMPLES, "--port", 0, "--allow-origin", "example.org")
    assert (done.returncode, "needs an origin" in done.stderr) == (2, True)


@pytest.mark.slow
def test_pages_are_answered_while_a_check_hangs(noted):
    _, server, address = noted
    get(address, "/check", record="100 Mann, Thomas")  # the process for the next check is then the youngest
    *_, checker = sorted(children(server), key=lambda each: each.create_time())
    checker.send_signal(signal.SIGSTOP)
    with ThreadPoolExecutor() as pool:
        try:
            checking = pool.submit(get, address, "/check", record="100 Hesse, Hermann")
            assert get(address, f"/gnd/{A}").status_code == 200
            assert not checking.done()
        finally:
            checker.send_signal(signal.SIGCONT)
        assert checking.result().status_code == 200


@pytest.mark.slow
def test_pages_are_answered_while_a_query_runs(noted):
    _, server, address = noted
    assert get(address, "/sparql", **NOTES).status_code == 200
    earlier = set(children(server))
    endless = "SELECT (COUNT(*) AS ?n) { " + " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(12)) + " }"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(get, address, "/sparql", query=endless)
        (process,) = wait_for(lambda: set(children(server)) - earlier)
        try:
            assert get(address, f"/gnd/{A}").status_code == 200
            assert not running.done()
        finally:
            process.kill()
        assert running.result().status_code == 500


@pytest.mark.slow
def test_checks_and_queries_end_at_the_time_limit():
    with serving(EXAMPLES, "--timeout", 0.001) as (_, address):
        late = get(address, "/check", record="100 Hesse, Hermann", lang="de")
        assert (late.status_code, "abgebrochen" in late.text, "100 Hesse, Hermann" in late.text) == (504, True, True)
        assert get(address, "/sparql", **RUNAWAY).status_code == 504
