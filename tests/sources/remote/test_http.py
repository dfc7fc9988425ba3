"""The HTTP policy, and the answers of QLever, seen through an endpoint."""

import base64
import gzip
import hashlib
import json
import logging
import re

import pyoxigraph
import pytest
from loopback import cut_short, in_turn, serving
from SPARQLWrapper import DIGEST, SPARQLWrapper

import gndgraph
from gndgraph.sources.remote.sparql import as_endpoint
from helpers import EXAMPLES, converted, files_of, free_port, placeless, run

YES = '{"head": {}, "boolean": true}'
SECRET = "s3cr/et#x"
BASIC = "Basic " + base64.b64encode(f"anna:{SECRET}".encode()).decode()


def ask(url, **options):
    return next(gndgraph.query("ASK {}", gndgraph.Endpoint(url, **options)))["answer"].toPython()


def with_login(url):
    return url.replace("//", f"//anna:{SECRET}@")


def qlever(source):
    graph = pyoxigraph.Store()
    graph.load(converted(source), pyoxigraph.RdfFormat.N_TRIPLES)

    def answer(request):
        result = graph.query(request.parameters["query"]).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
        return json.dumps(json.loads(result) | {"meta": {"query-time-ms": 3, "result-size-total": 1}})

    return answer


def qlever_error(status, words):
    return status, {}, json.dumps({"exception": words, "query": "ASK {}", "status": "ERROR"}, indent=4)


def test_further_keys_in_a_result_are_passed_over():
    with serving(qlever(EXAMPLES)) as (url, _):
        assert placeless(gndgraph.validate(gndgraph.Endpoint(url))) == placeless(gndgraph.validate(EXAMPLES))
        query = "SELECT ?type ?value { BIND ('uri' AS ?type) BIND ('x'@de AS ?value) }"
        (row,) = gndgraph.query(query, gndgraph.Endpoint(url))
    assert (row["type"].n3(), row["value"].n3()) == ('"uri"', '"x"@de')


@pytest.mark.parametrize(
    ("answer", "kind", "message", "asked"),
    [
        (qlever_error(429, "Operation timed out. Last operation: Sort"), gndgraph.QueryTimeoutError, ": Sort$", 1),
        (qlever_error(400, "Invalid SPARQL query:\n at 1"), gndgraph.InputError, "Invalid SPARQL query: at 1$", 1),
        (qlever_error(500, "Tried to allocate 9 GB"), gndgraph.InputError, "allocate 9 GB$", 1),
        ('{"head":\n !!!!>># An error has occurred:\nOut of memory', gndgraph.InputError, "Out of memory$", 1),
        ((429, {}, "slow down"), gndgraph.InputError, r"429 Too Many Requests: slow down \(tried 4 times\)$", 4),
        ((404, {}, "<html><title>Gone\nfishing</title><p>x"), gndgraph.InputError, "Not Found: Gone fishing$", 1),
        ((503, {"Retry-After": 7200}, ""), gndgraph.InputError, "pause of 120 minutes", 1),
        ((302, {"Location": "/"}, ""), gndgraph.InputError, "redirects more than 10 times", 11),
        ((401, {}, ""), gndgraph.InputError, "give the login", 1),
        (cut_short(YES), gndgraph.InputError, "broke off its answer", 4),
        ("", gndgraph.InputError, "but an empty answer$", 1),
        ('{"head": {"vars": ["a"]}, "results": {"bindings": [{"a": 1}]}}', gndgraph.InputError, "no RDF term$", 1),
    ],
)
def test_a_failure_is_one_line_with_the_servers_words(answer, kind, message, asked):
    with serving(in_turn(answer)) as (url, requests), pytest.raises(kind, match=message) as error:
        ask(url)
    assert (len(requests), "\n" in str(error.value)) == (asked, False)


def test_pauses_are_those_that_the_server_asks_for_and_else_grow(pauses):
    dated = {"Date": "Sun, 06 Nov 1994 08:49:37 GMT", "Retry-After": "Sun, 06 Nov 1994 08:51:07 GMT"}
    busy = (503, {"Retry-After": 45}, ""), (429, dated, ""), (502, {"Retry-After": "soon"}, ""), cut_short(YES)
    with serving(in_turn(*busy, YES)) as (url, _):
        assert ask(url, retries=4)
    assert pauses == [45, 90, 2, 4]


def test_a_request_names_the_program_and_takes_gzip():
    with serving(in_turn((200, {"Content-Encoding": "gzip"}, gzip.compress(YES.encode())))) as (url, requests):
        assert ask(url)
    assert re.fullmatch(r"gndgraph/[\d.]+", requests[0].headers["User-Agent"])
    assert requests[0].headers["Accept-Encoding"] == "gzip"


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_keeps_the_query_and_on_the_same_server_the_login(status):
    with serving(in_turn((status, {"Location": "/new"}, ""), YES)) as (url, requests):
        assert ask(with_login(url) + "?graph=g&access-token=t0k")
    assert requests[1].parameters == {"query": "ASK {}", "graph": "g", "access-token": "t0k"}
    assert (requests[1].method, requests[1].headers["Authorization"]) == ("GET" if status == 303 else "POST", BASIC)


def test_another_server_gets_neither_login_nor_token():
    with (
        serving(in_turn(YES)) as (other, requests),
        serving(lambda request: (307, {"Location": other + request.target[1:]}, "")) as (url, _),
    ):
        assert ask(with_login(url) + "?accessToken=t0k")
    assert (requests[0].parameters, requests[0].headers.get("Authorization")) == ({"query": "ASK {}"}, None)


def test_a_login_may_be_an_argument_or_stand_in_netrc(tmp_path):
    with serving(lambda request: YES if request.headers.get("Authorization") == BASIC else (401, {}, "")) as (url, _):
        assert ask(url, login=("anna", SECRET))
        with pytest.raises(gndgraph.InputError, match="not accepted"):
            ask(url, login=("anna", "other"))
        (tmp_path / "netrc").write_text(f'machine 127.0.0.1 login anna password "{SECRET}"')
        assert ask(url)


def test_a_digest_login():
    def md5(*parts):
        return hashlib.md5(":".join(parts).encode()).hexdigest()

    def answer(request):
        if md5(md5("anna", "r", SECRET), "n", md5("POST", "/")) in request.headers.get("Authorization", ""):
            return YES
        return 401, {"WWW-Authenticate": 'Digest realm="r", nonce="n"'}, ""

    with serving(answer) as (url, _):
        assert ask(with_login(url))


def test_a_proxy_is_taken_from_the_environment(monkeypatch):
    with serving(in_turn(YES)) as (proxy, requests), serving(in_turn("")) as (url, _):
        monkeypatch.setenv("http_proxy", proxy)
        monkeypatch.setenv("no_proxy", "")
        assert ask(url)
    assert requests[0].target == url


@pytest.mark.parametrize(
    ("given", "url"),
    [
        ("https://a:p%40ss@example.org/q", "https://example.org/q"),
        ("https://a:p@s/s?@example.org/q?x=1&password=p", "https://example.org/q?x=1"),
        ("https://a:123/x@example.org:8/q", "https://example.org:8/q"),
        ("https://example.org:8/@a/q?graph=mailto:a@b", "https://example.org:8/@a/q?graph=mailto:a@b"),
    ],
)
def test_secrets_are_taken_out_of_the_address(given, url):
    assert repr(gndgraph.Endpoint(given, 5, 1)) == f"Endpoint(url={url!r}, timeout=5, retries=1)"


@pytest.mark.parametrize("url", ["ftp://a:hush@example.org", "a:hush@example.org/q", "http://a:hush", "http://a:hush@"])
def test_a_wrong_address_is_refused_without_its_password(url):
    with pytest.raises(gndgraph.UsageError) as error:
        gndgraph.Endpoint(url)
    assert "hush" not in str(error.value)


def test_no_secret_reaches_a_message_finding_log_or_store(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    with serving(qlever(EXAMPLES / "mistakes.pica3")) as (url, _):
        endpoint = gndgraph.Endpoint(with_login(url) + "?accessToken=s3cr-token")
        assert {each.file for each in gndgraph.validate(endpoint)} == {url}
        gndgraph.load(tmp_path / "store", endpoint)
    assert not any(b"s3cr" in data for data in files_of(tmp_path / "store").values())
    assert "s3cr" not in caplog.text
    with (
        serving(lambda request: (403, {}, f"{request.target} by {SECRET}")) as (url, _),
        pytest.raises(gndgraph.InputError, match=r"accessToken=\*\*\* by \*\*\*$"),
    ):
        ask(with_login(url) + "?accessToken=a/b")


def test_a_server_that_is_not_there_gives_one_line():
    url = f"http://127.0.0.1:{free_port()}/"
    done = run("headings", "--endpoint", with_login(url))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert done.stderr.startswith(f"gndgraph: cannot reach {url}: ")


@pytest.mark.parametrize(("content", "cause"), [(None, "No such file"), ("text", "no certificate in the format PEM")])
def test_a_wrong_file_of_certificates_is_named(tmp_path, monkeypatch, content, cause):
    if content:
        (tmp_path / "ca.pem").write_text(content)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    message = rf"SSL_CERT_FILE names .*ca\.pem.*{cause}.*unset it"
    with serving(in_turn(YES)) as (url, _), pytest.raises(gndgraph.InputError, match=message):
        ask(url)


def test_a_server_that_takes_no_post_gets_a_get():
    with serving(lambda request: YES if request.method == "GET" else (405, {}, "")) as (url, _):
        assert ask(url)


def wrapper(url):
    configured = SPARQLWrapper(url, defaultGraph="urn:example:gnd", agent="Edition/1")
    configured.setCredentials("anna", SECRET)
    configured.addCustomHttpHeader("X-Api-Key", "Token h3ader")
    configured.addParameter("infer", "false")
    configured.addParameter("api_key", "p4ram")
    return configured


def test_a_sparql_wrapper_is_a_source_with_all_its_settings():
    answer = qlever(EXAMPLES)
    moved = 301, {"Location": "/new"}, ""
    with serving(lambda request: answer(request) if "new" in request.target else moved) as (url, requests):
        for function in (gndgraph.headings, lambda source: gndgraph.find("goethe", source)):
            assert {each.heading for each in function(wrapper(url))} == {each.heading for each in function(EXAMPLES)}
        assert list(gndgraph.query("ASK {}", [wrapper(url)]))
    for each in requests:
        sent = {name.lower(): value for name, value in each.headers.items()}
        assert (each.method, sent["authorization"], sent["user-agent"]) == ("POST", BASIC, "Edition/1")
        assert sent["x-api-key"] == "Token h3ader"
        assert each.parameters.items() >= {"default-graph-uri": "urn:example:gnd", "infer": "false"}.items()
        assert each.parameters["api_key"] == "p4ram"


def test_a_wrappers_secrets_reach_no_message_and_no_other_server():
    with (
        serving(lambda request: (403, {}, f"h3ader p4ram {BASIC} {SECRET}")) as (other, requests),
        serving(in_turn((307, {"Location": other}, ""))) as (url, _),
        pytest.raises(gndgraph.InputError, match=r": \*\*\* \*\*\* Basic \*\*\* \*\*\*$"),
    ):
        list(gndgraph.headings(wrapper(url)))
    assert not re.search("h3ader|p4ram|Basic", repr(requests))


def test_a_wrappers_timeout_and_digest_hold():
    challenge = 401, {"WWW-Authenticate": 'Digest realm="r", nonce="n"'}, ""
    with serving(lambda request: YES if "Authorization" in request.headers else challenge) as (url, requests):
        (configured := wrapper(url)).setHTTPAuth(DIGEST)
        configured.setTimeout(7)
        assert (as_endpoint(configured).timeout, len(list(gndgraph.query("ASK {}", configured)))) == (7, 1)
    assert {each.headers.get("Authorization", "")[:6] for each in requests} == {"", "Digest"}
