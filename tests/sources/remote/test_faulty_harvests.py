"""A nightly update loses no change, whatever the server or the run does. The server is oai-repo, behind faults."""

import re
from datetime import timedelta

import pytest
from test_update import START, dnb, harvested, news, store  # noqa: F401

import gndgraph
from gndgraph.validation import stored_findings
from helpers import CASES, A, B, C, D, E, csv_rows, headings, json_lines, number, record, run, source, stub

# ruff: noqa: F811
NO_RECORDS = (CASES / "oai-no-records.xml").read_bytes()
DAYS = "YYYY-MM-DD"
SECONDS = "YYYY-MM-DDThh:mm:ssZ"
RULE = "country-code-value"


def next_night(dnb):
    dnb.fault, dnb.now = lambda *_: None, dnb.now + timedelta(days=1)


def command(store, dnb, *options):
    return run("update", store, "--url", dnb.url, "--jobs", 1, "--select", RULE, *options)


@pytest.mark.parametrize("is_renewed", [False, True])
def test_a_report_that_was_not_delivered_comes_with_the_next_run(store, dnb, monkeypatch, is_renewed):
    def fail(_finding):
        raise KeyboardInterrupt

    dnb.change(1, A, record(A, "Alt, Anne", "043 XA-ZZ"))
    with pytest.raises(KeyboardInterrupt):
        gndgraph.update(store, url=dnb.url, select=RULE, on_finding=fail)
    if is_renewed:
        monkeypatch.setattr(stored_findings, "present_year", lambda: 1)
    next_night(dnb)
    dnb.change(5.5, A, record(A, "Alt, Änne", "043 XA-ZZ"))
    changes, found = [], []
    gndgraph.update(store, url=dnb.url, select=RULE, on_change=changes.append, on_finding=found.append)
    assert [(each.old_heading, each.heading) for each in changes] == [("Alt, Anna", "Alt, Änne")]
    assert [(each.id, each.rule) for each in found] == [(A, RULE)]
    assert harvested(store, dnb, select=RULE)[1:] == ({}, [])


@pytest.mark.parametrize("name", ["update", "load"])
def test_a_report_whose_file_cannot_be_finished_is_not_lost(store, dnb, tmp_path, monkeypatch, name):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    dnb.change(1, A, text := record(A, "Alt, Anne", "043 XA-ZZ", changed=2021))
    (file := tmp_path / "new.txt").write_text(text)
    words = ("--url", dnb.url, "--select", RULE) if name == "update" else (file,)
    with monkeypatch.context() as patch:
        patch.setattr("gndgraph.runtime.atomic.os.fsync", full_disk)
        assert run(name, store, *words, "-o", tmp_path / "report.csv").returncode == 2
    assert "Alt, Anne" in headings(store)
    for expected in ([A], []):
        assert run(name, store, *words, "-o", tmp_path / "report.csv").returncode == 0
        assert [row["id"] for row in csv_rows((tmp_path / "report.csv").read_text("utf-8"))] == expected


@pytest.mark.parametrize("granularity", [SECONDS, DAYS])
@pytest.mark.parametrize("hidden", [1, 2, 3])
def test_a_day_that_is_wrongly_empty_comes_with_the_next_sound_run(store, dnb, granularity, hidden):
    dnb.granularity = granularity
    for day in (1, 2, 3):
        dnb.add(day - 0.2, 1)
        dnb.add(day + 0.2, 1)
    everything, day = dnb.records, (START + timedelta(days=hidden)).date()
    dnb.records = {key: each for key, each in everything.items() if each[0].date() != day}
    for _ in range(2):
        harvested(store, dnb)
        next_night(dnb)
    assert news(store) == 4
    dnb.records = everything
    assert harvested(store, dnb)[0].changes == {"added": 2}


def test_an_empty_period_is_not_doubted_for_ever(store, dnb):
    dnb.add(3, 1)
    harvested(store, dnb)
    dnb.now += timedelta(days=31)
    for is_asked in (True, False):
        dnb.requests.clear()
        harvested(store, dnb)
        assert any(each.parameters.get("from", "").startswith("2019") for each in dnb.requests) == is_asked


def first_page_again():
    first = []

    def fault(request, body):
        if "resumptionToken" not in request.parameters:
            first[:] = re.findall("(?s)<record>.*</record>", body)
            return None
        return first and re.sub("(?s)<record>.*</record>", lambda _: first[0], body)

    return fault


@pytest.mark.parametrize(
    "fault",
    [
        lambda request, _: "resumptionToken" in request.parameters and NO_RECORDS,
        lambda request, _: (
            "resumptionToken" in request.parameters and re.sub(b"<request[^>]*>", b"<request>", NO_RECORDS)
        ),
        first_page_again(),
        lambda request, body: (
            "resumptionToken" in request.parameters and re.sub("<resumptionToken.*</resumptionToken>", "", body)
        ),
    ],
)
@pytest.mark.parametrize("is_one_second", [False, True])
def test_a_list_that_never_gets_beyond_its_first_page_is_not_taken_for_whole(store, dnb, fault, is_one_second):
    for each in range(6):
        dnb.change(1 + each / 100 * (not is_one_second), number(100 + each), record(number(100 + each), "Neu, N"))
    dnb.fault = fault
    updated = harvested(store, dnb)[0]
    assert (news(store) == 6) != bool(updated.missing)
    assert is_one_second or not updated.missing
    next_night(dnb)
    assert (harvested(store, dnb)[0].missing, news(store)) == ([], 6)


POISONS = {
    "502": lambda _, body: "Nummer2<" in body and (502, {}, ""),
    "control character": lambda _, body: body.replace("Nummer2<", "Num\x1bmer2<"),
    "reference to one": lambda _, body: body.replace("Nummer2<", "Num&#27;mer2<"),
    "no UTF-8": lambda _, body: body.encode().replace(b"Nummer2<", b"Num\xe4mer2<"),
    "ill-formed": lambda _, body: body.replace("Nummer2<", "Num & mer2<"),
}


@pytest.mark.parametrize(("granularity", "poison"), [*((SECONDS, each) for each in POISONS), (DAYS, "502")])
def test_a_record_that_always_fails_blocks_no_other_and_is_asked_for_again(store, dnb, granularity, poison, pauses):
    dnb.granularity = granularity
    dnb.add(1, 5)
    dnb.add(3, 1)
    for _ in range(2):
        dnb.fault = POISONS[poison]
        done = command(store, dnb)
        assert (done.returncode, news(store)) == (1, 5)
        assert done.stderr.count(f"authorities/{number(102)} is missing, and the next update asks for it again") == 1
        next_night(dnb)
    assert sum(pauses) < 60
    assert (command(store, dnb).returncode, news(store)) == (0, 6)


def test_a_server_without_single_records_gets_the_time_named(store, dnb):
    dnb.add(1, 5)
    dnb.fault = lambda request, body: (
        (400, {}, "") if request.parameters["verb"] in ("GetRecord", "ListIdentifiers") else POISONS["502"](0, body)
    )
    assert (harvested(store, dnb)[0].missing, news(store)) == (["a change of 2020-01-02 12:28:48 UTC"], 4)
    next_night(dnb)
    assert harvested(store, dnb)[0].changes == {"added": 1}


@pytest.mark.parametrize("spared", ["Identify", "nothing but the first request"])
def test_a_server_that_is_down_is_not_asked_without_end(store, dnb, spared):
    dnb.add(1, 3)
    dnb.fault = lambda request, _: len(dnb.requests) > 1 and request.parameters["verb"] != spared and (502, {}, "")
    with pytest.raises(gndgraph.InputError, match="502 Bad Gateway"):
        harvested(store, dnb)
    assert len(dnb.requests) < (150 if spared == "Identify" else 10)
    next_night(dnb)
    assert (harvested(store, dnb)[0].missing, news(store)) == ([], 3)


@pytest.mark.parametrize("size", [1, 4, 9])
def test_the_size_of_a_list_is_an_estimate(store, dnb, size):
    dnb.add(1, 5)
    dnb.fault = lambda _, body: re.sub(r'completeListSize="\d+"', f'completeListSize="{size}"', body)
    assert (command(store, dnb).returncode, news(store)) == (0, 5)
    assert len(dnb.requests) < 20


@pytest.mark.parametrize("changed", [-300, 0.2, 1, 1.02, 3])
@pytest.mark.parametrize("fate", [stub(B, D), record(B, "Alt, Bert", "010 s", f"689 !{D}!Neu, Dora")])
def test_a_selection_takes_the_successors_of_its_records(store, dnb, changed, fate):
    dnb.change(changed, D, stub(D, E))
    dnb.change(changed, E, record(E, "Neu, Emma"))
    dnb.change(1.01, B, fate)
    dnb.add(1, 1)
    updated, changes, _ = harvested(store, dnb, only_known=True)
    assert changes == {B: "split" if "689" in fate else "redirected", D: "redirected", E: "added"}
    assert (updated.loaded.unknown, updated.missing) == (1, [])


def test_a_successor_that_does_not_come_is_named_and_asked_for_again(store, dnb):
    dnb.change(1, B, stub(B, D))
    dnb.add(3, 1)
    assert harvested(store, dnb, only_known=True)[0].missing == [f"oai:dnb.de/authorities/{D}"]
    dnb.change(-300, D, record(D, "Neu, Dora"))
    assert harvested(store, dnb, only_known=True)[1] == {D: "added"}


@pytest.mark.parametrize(("dumped", "stays"), [("", True), ("05-01-20", True), ("07-01-20", False)])
def test_pruning_spares_what_was_harvested_after_the_dump(store, dnb, dumped, stays):
    dnb.change(1, D, record(D, "Neu, Dora"))
    dnb.change(1, A, record(A, "Alt, Anne"))
    harvested(store, dnb)
    dump = record(A, "Alt, Anna") + f"002 0001:{dumped} 12:00:00\n" * bool(dumped) + record(B, "Alt, Bert")
    gndgraph.load(store, source(dump), prune=True, force=True)
    assert sorted(headings(store)) == ["Alt, Anne", "Alt, Bert", *["Neu, Dora"] * stays]


def test_a_number_that_comes_back_as_another_type_is_no_person_any_more(store, dnb):
    dnb.change(1, A, record(A, "Alt-Verlag, A"))
    dnb.fault = lambda _, body: body.replace('code="b">p<', 'code="b">b<').replace('tag="100"', 'tag="110"')
    assert (harvested(store, dnb)[1], headings(store)) == ({A: "removed"}, ["Alt, Bert", "Alt, Carl"])
    assert gndgraph.load(store, source(record(A, "Alt, Anna", changed=2020))) == gndgraph.Loaded(older=1)


def test_an_older_record_is_counted_and_named(store, dnb):
    gndgraph.load(store, source(record(A, "Alt, Zukunft", changed=2021)))
    dnb.change(1, A, record(A, "Alt, Anne"))
    done = command(store, dnb, "--since", "2020-01-01")
    assert f"{A} is dated 2020-01-02, so the store keeps its newer version" in done.stderr
    assert "; 1 older than the store's" in done.stderr
    assert "Alt, Zukunft" in headings(store)


def test_a_store_that_is_older_than_the_servers_deletions_needs_a_dump(store, dnb):
    def is_warned(days):
        dnb.now += timedelta(days=days)
        harvested(store, dnb, on_notice=(notices := []).append)
        return any("load a new dump" in each.message for each in notices)

    assert list(map(is_warned, (100, 100, 200, 1))) == [False, False, True, False]
    gndgraph.load(store, source(record(A, "Alt, Anna", changed=2022)), prune=True, force=True)
    assert not is_warned(400)


def test_the_reports_tell_old_and_new_for_the_users_own_numbers(store, dnb, tmp_path):
    gndgraph.load(store, source(stub(E, B, changed=2020)))
    dnb.change(1, A, record(A, "Alt, Anne", "043 XA-ZZ"))
    dnb.change(1, B, stub(B, C))
    dnb.change(1, C, record(C, "Alt, Karl", "043 XA-ZZ"))
    (ids := tmp_path / "ids.txt").write_text(E)
    done = command(store, dnb, "--ids", ids, "--changes", tmp_path / "changes.csv", "--format", "jsonl", "--lang", "de")
    rows = csv_rows((tmp_path / "changes.csv").read_text("utf-8"))
    assert [[row[key] for key in ("id", "change", "old_heading", "heading", "successor")] for row in rows] == [
        [B, "redirected", "Alt, Bert", "Alt, Bert", C],
        [C, "changed", "Alt, Carl", "Alt, Karl", ""],
    ]
    assert [row["id"] for row in json_lines(done.stdout)] == [C]
    assert "1 geändert, 1 umgelenkt" in done.stderr
    assert "Alt, Anne" in headings(store)
