"""No request holds up the others."""

import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import httpx
import pytest

from helpers import EXAMPLES, PATIENCE, children, serving, wait_for

QUICK = {"query": "ASK {}"}
RUNAWAY = {"query": "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"}


def get(address, path, **params):
    return httpx.get(address + path, params=params, timeout=PATIENCE, trust_env=False)


@pytest.fixture(scope="module")
def running():
    with serving(EXAMPLES, "--allow-origin", "https://friend.example", "--timeout", PATIENCE) as server_and_address:
        yield server_and_address


@pytest.mark.slow
def test_pages_are_answered_while_a_check_hangs(running):
    server, address = running
    get(address, "/check", record="100 Mann, Thomas")  # the process for the next check is then the youngest
    *_, checker = sorted(children(server), key=lambda each: each.create_time())
    checker.send_signal(signal.SIGSTOP)
    with ThreadPoolExecutor() as pool:
        try:
            checking = pool.submit(get, address, "/check", record="100 Hesse, Hermann")
            assert get(address, "/gnd/118540238").status_code == 200
            assert not checking.done()
        finally:
            checker.send_signal(signal.SIGCONT)
        assert checking.result().status_code == 200


@pytest.mark.slow
def test_pages_are_answered_while_a_query_runs(running):
    server, address = running
    assert get(address, "/sparql", **QUICK).status_code == 200
    earlier = set(children(server))
    endless = "SELECT (COUNT(*) AS ?n) { " + " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(12)) + " }"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(get, address, "/sparql", query=endless)
        (process,) = wait_for(lambda: set(children(server)) - earlier)
        try:
            assert get(address, "/gnd/118540238").status_code == 200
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


@pytest.mark.slow
def test_a_query_ends_when_its_client_leaves(running):
    server, address = running
    assert get(address, "/sparql", **QUICK).status_code == 200
    earlier = set(children(server))
    with socket.create_connection(("127.0.0.1", httpx.URL(address).port)) as client:
        client.sendall(f"GET /sparql?{urlencode(RUNAWAY)} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        (process,) = wait_for(lambda: set(children(server)) - earlier)
    process.wait(PATIENCE / 2)  # the time limit would end it only later
    assert not process.is_running()
