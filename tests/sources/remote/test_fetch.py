"""fetch, against Zebra, and against stand-ins for lobid and for the faults of SRU servers."""

import gzip
import io
import json
import re
from xml.sax.saxutils import escape

import pytest
from loopback import cut_short, documented, in_turn, serving
from zebra import zebra

import gndgraph
from benchmarks.corpus import number
from helpers import CASES, GND, A, B, C, D, E, F, converted, headings, record, run, stub

MANY = [number(each) for each in range(100, 330)]
RECORDS = (
    record(A, "Müller, Anna", "005 Tp1", f"039 gnd/{E}", "670 Lexikon and more")
    + record(B, "O'Brien, Flann", "005 Tp3", "670 Müller")
    + stub(C, B)
    + stub(D)
    + "".join(record(each, f"Viel, Nummer{each}", "005 Tp1") for each in MANY)
    + record(number(99), "Viel, Name", "005 Tn3")
)


@pytest.fixture(scope="module")
def sru(tmp_path_factory):
    with zebra(tmp_path_factory.mktemp("zebra"), converted(RECORDS, to="marcxml")) as url:
        yield url


def fetched(url, numbers=(), **options):
    output, notices = io.BytesIO(), []
    result = gndgraph.fetch(numbers, output, url=url, on_notice=notices.append, **options)
    return result, headings(output.getvalue()) if result.records else [], list(map(str, notices))


@pytest.mark.slow
def test_each_number_is_accounted_for(sru):
    result, names, notices = fetched(sru, [f"(DE-588){A}", GND + A, C, D, E, F])
    assert result == gndgraph.Fetched(records=4, missing=[F], redirected={C: B, E: A}, deleted=[D])
    assert names == ["Müller, Anna", "O'Brien, Flann"]
    assert [notice.split()[0] for notice in notices] == [C, D, E, F]


@pytest.mark.slow
def test_many_numbers_take_few_requests_with_pauses_between(sru, pauses):
    assert fetched(sru, MANY, pause=100)[1] == [f"Viel, Nummer{each}" for each in MANY]
    assert len(pauses) == 4


@pytest.mark.parametrize(
    ("text", "options", "count"),
    [
        ("viel", {}, 230),
        ("Müller, Anna", {}, 1),
        ("Mu\u0308ller", {}, 2),
        ("Müller", {"index": "PER"}, 1),
        ("O'Brien", {}, 1),
        ("and", {}, 1),
        ('Müller" or "viel', {}, 0),
        ("Vie* nid=1) \\", {}, 0),
    ],
)
@pytest.mark.slow
def test_a_search_pages_to_the_end_and_its_words_stay_words(sru, text, options, count):
    assert len(set(fetched(sru, search=text, **options)[1])) == count


@pytest.mark.slow
def test_an_address_from_a_browser_will_do(sru):
    assert fetched(sru + "?operation=explain&version=1.1", A)[1] == ["Müller, Anna"]


@pytest.mark.slow
def test_the_manuals_commands_work(sru, tmp_path):
    (tmp_path / "numbers.txt").write_text(f"{A}\n")
    with serving(lobid) as (url, _):
        for words in documented("fetch"):
            words = [A if word == "118540238" else word for word in words]
            done = run(*words, "--url", url + "gnd" if "lobid" in words else sru, cwd=tmp_path)
            assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_a_servers_diagnostic_is_quoted(sru):
    with pytest.raises(gndgraph.InputError, match=r"diagnostic/1/16 \(Unsupported index"):
        fetched(sru, search="x", index="none")


@pytest.mark.slow
def test_the_command_writes_what_others_read(sru, tmp_path):
    done = run("fetch", A, F, "--url", sru)
    assert (done.returncode, done.stderr) == (1, f"{F} was not found\n1 record fetched, 1 not found\n")
    assert headings(done.stdout) == ["Müller, Anna"]
    (ids := tmp_path / "ids.xml").write_text(f"{B}\n")
    gndgraph.fetch((), tmp_path / "got.ttl", ids=ids, url=sru)
    assert f"gnd:{B}" in (tmp_path / "got.ttl").read_text(encoding="utf-8")
    with pytest.raises(gndgraph.UsageError, match="cannot be the output too"):
        gndgraph.fetch((), ids, ids=ids, url=sru)


MARC = re.search("<record.*</record>", converted(record(A, "Müller, Anna"), to="marcxml").decode())[0]
DIAGNOSTIC = "<diagnostic><uri>info:srw/diagnostic/1/67</uri><message>Not in this schema</message></diagnostic>"


def response(total, *records, beside=""):
    listed = "".join(f"<record><recordData>{each}</recordData></record>" for each in records)
    content = f"<numberOfRecords>{total}</numberOfRecords><records>{listed}</records>{beside}"
    return f"<searchRetrieveResponse>{content}</searchRetrieveResponse>"


@pytest.mark.parametrize(
    ("answers", "faults"),
    [
        ([response(2, DIAGNOSTIC, MARC)], 1),
        ([response(1, MARC, beside=f"<diagnostics>{DIAGNOSTIC}</diagnostics>")], 1),
        ([response(1, escape(MARC))], 0),
        ([response(1, MARC)[:-40], (503, {}, ""), response(1, MARC)], 0),
    ],
)
def test_good_records_survive_a_fault_beside_them(answers, faults):
    with serving(in_turn(*answers)) as (url, _):
        result, names, notices = fetched(url, search="anna")
    assert (names, result.faults) == (["Müller, Anna"], faults)
    assert ["Not in this schema" in notice for notice in notices] == [True] * faults


@pytest.mark.parametrize(
    ("service", "answers", "message"),
    [
        ("dnb", [response(2, MARC), (CASES / "sru-diagnostic.xml").read_bytes()], "Unsupported parameter"),
        ("dnb", [response(2, MARC), response(2)], "counts 2 records, but gives only 1"),
        ("dnb", [response(3, MARC)], "counts 3 records, but gives only 1"),
        ("dnb", [response(99_500, MARC)], "99,500 hits, but SRU gives at most 99,000"),
        ("dnb", [response(1, "<dc/>")], "not in MARCXML"),
        ("dnb", ["<!DOCTYPE html><title>Wartung</title>"], "no SRU response but an HTML page: Wartung$"),
        ("dnb", [(CASES / "oai-error.xml").read_bytes()], "no SRU response"),
        ("lobid", ["<html>\n<title>Wartung</title>"], "but an HTML page: Wartung$"),
        ("lobid", [(404, {}, "")], "HTTP 404 Not Found$"),
        ("lobid", ['{"id": "1", "type": []}\n{"id": "2", "ty'], "broke off its answer after 1 records"),
    ],
)
def test_a_failure_leaves_the_output_as_it_was(tmp_path, service, answers, message):
    (output := tmp_path / "got").write_text("earlier")
    with serving(in_turn(*answers)) as (url, _), pytest.raises(gndgraph.GndgraphError, match=message):
        gndgraph.fetch((), output, search="anna", service=service, url=url)
    assert output.read_text() == "earlier"


def entity(own, name):
    return json.dumps({"id": GND + own, "type": ["DifferentiatedPerson"], "gndIdentifier": own, "preferredName": name})


def lobid(request):
    known = {A: entity(A, "Müller, Anna"), B: entity(B, "O'Brien, Flann")}
    asked = request.target.partition("?")[0].removeprefix("/gnd/").removesuffix(".json")
    if asked == "search":
        words = re.findall(r'"([^"]*)"', request.parameters["q"])
        lines = "".join(f"{each}\n" for each in known.values() if any(word in each for word in words))
        return 200, {"Content-Encoding": "gzip"}, gzip.compress(lines.encode())
    return (301, {"Location": f"/gnd/{B}?format=json"}, "") if asked == C else known.get(asked, (404, {}, "Not found"))


def test_lobid_by_number():
    with serving(lobid) as (url, requests):
        result, names, _ = fetched(url + "gnd", [A, C, F], service="lobid")
        assert (result.missing, result.redirected, names) == ([F], {C: B}, ["Müller, Anna", "O'Brien, Flann"])
        requests.clear()
        assert fetched(url + "gnd/", [A, B], service="lobid")[0].records == 2
        assert fetched(url + "gnd/", A, service="lobid")[0].records == 1
        assert [each.target.partition("?")[0] for each in requests] == ["/gnd/search", f"/gnd/{A}.json"]
        assert fetched(url + "gnd/", F, service="lobid")[0].missing == [F]


def test_a_search_of_lobid_that_breaks_off_starts_again():
    lines = "".join(entity(each, "Viel, A") + "\n" for each in MANY[:9])
    with serving(in_turn(cut_short(lines), lines)) as (url, requests):
        assert len(fetched(url, search='Viel, OR a"b:*', service="lobid")[1]) == 9
    assert requests[1].parameters["q"] == '"Viel" AND "OR" AND "a\\"b:*"'


@pytest.mark.parametrize(
    ("numbers", "options", "message"),
    [((), {}, "say what to fetch"), ("Goethe", {}, "use --search"), (A, {"search": " * "}, "at least one word")],
)
def test_a_wrong_call_makes_no_request(numbers, options, message):
    with serving(in_turn("")) as (url, requests), pytest.raises(gndgraph.UsageError, match=message):
        fetched(url, numbers, **options)
    assert requests == []


def test_the_numbers_may_be_a_column_of_a_table(tmp_path):
    (table := tmp_path / "matched.csv").write_text(f"name,born,gnd_id\nAnna,17000101,{A}\nNobody,,\n")
    with serving(in_turn(response(1, MARC))) as (url, _):
        result, names, _ = fetched(url, ids=table)
        assert (result.missing, names) == ([], ["Müller, Anna"])
        table.write_text("name;gnd_id\nAnna;1,3E+09\n")
        with pytest.raises(gndgraph.InputError, match=r"matched\.csv:2"):
            fetched(url, ids=table)


def marc_of(own):
    return MARC.replace(A, own).replace("Anna", f"Anna {own}")


def sru_list(numbers, fault=lambda _start, _body: None):
    def answer(request):
        start, size = int(request.parameters["startRecord"]), int(request.parameters["maximumRecords"])
        body = response(len(numbers), *map(marc_of, numbers[start - 1 : start - 1 + size]))
        return fault(start, body) or body

    return answer


@pytest.mark.parametrize("second_page", [response(0), response(120), response(120, *map(marc_of, MANY[:20]))])
@pytest.mark.parametrize("times", [1, 9])
def test_a_list_that_falls_short_is_asked_for_again_and_never_taken_for_whole(second_page, times):
    left = [second_page] * times
    with serving(sru_list(MANY[:120], lambda start, _: start > 1 and left and left.pop())) as (url, _):
        if times == 1:
            assert len(fetched(url, search="anna")[1]) == 120
        else:
            with pytest.raises(gndgraph.InputError, match="counts 120 records, but gives only 100"):
                fetched(url, search="anna")


@pytest.mark.parametrize("at", [0, 5])
@pytest.mark.parametrize("spoilt", [lambda _: (502, {}, ""), lambda body: body.replace("X-X", "\x0b")])
def test_a_record_that_always_fails_blocks_no_other(at, spoilt):
    def fault(_start, body):
        return f"Anna {MANY[at]}" in body and spoilt(body.replace(f"Anna {MANY[at]}", "X-X"))

    with serving(sru_list(MANY[:9], fault)) as (url, _):
        result, names, notices = fetched(url, MANY[:9])
    assert (len(names), result.missing, result.faults) == (8, [MANY[at]], 1)
    assert (f"hit {at + 1} is missing" in notices[0], "may be among" in notices[1]) == (True, True)


def test_a_split_record_brings_those_that_it_names():
    split = converted(record(B, "Doppel, Hans", "010 s", f"689 !{A}!Müller, Anna"), to="marcxml").decode()
    with serving(in_turn(response(1, re.search("<record.*</record>", split)[0]), response(1, MARC))) as (url, _):
        result, names, notices = fetched(url, B)
    assert (result.split, result.redirected, names) == ({B: (A,)}, {}, ["Doppel, Hans", "Müller, Anna"])
    assert notices == [f"{B} has been split; see also {A}"]


def test_lobid_gets_a_contact_and_no_more_searches_than_its_policy_allows(pauses, monkeypatch):
    monkeypatch.setenv("GNDGRAPH_CONTACT", "mailto:gnd@example.org")
    everyone = "".join(entity(each, "Viel, A") + "\n" for each in MANY)
    with serving(in_turn((502, {}, ""), everyone)) as (url, requests):
        assert fetched(url, MANY[:120], service="lobid", pause=0)[0].records == 120
    assert {each.parameters["format"] for each in requests} == {"jsonl"}
    assert requests[0].headers["User-Agent"].endswith(" (mailto:gnd@example.org)")
    assert (len(requests), len(pauses), pauses[0], max(pauses)) == (4, 3, 2, 2)


def test_a_record_that_lobid_fails_on_blocks_no_other():
    with serving(lambda request: (500, {}, "") if B in request.target else lobid(request)) as (url, _):
        result, names, _ = fetched(url + "gnd", [B, A], service="lobid")
    assert (names, result.missing, result.faults) == (["Müller, Anna"], [B], 1)
