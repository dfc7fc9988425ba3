"""update, against oai-repo, with faults put between it and the client."""

import re
from datetime import UTC, datetime, timedelta

import oai_repo
import pytest
from loopback import cut_short, documented, serving
from lxml import etree

import gndgraph
from benchmarks.corpus import number
from helpers import CASES, A, B, C, D, converted, csv_rows, files_of, headings, json_lines, record, run, source, stub

START = datetime(2020, 1, 1, 12, tzinfo=UTC)
"""When the records in the store were last changed."""


class Catalogue(oai_repo.DataInterface):
    """Its clock is years behind ours."""

    limit = 2

    def __init__(self):
        self.records, self.now, self.granularity = {}, START + timedelta(days=5), "YYYY-MM-DDThh:mm:ssZ"
        self.fault = lambda request, body: None

    def change(self, days, own, text):
        moment = START + timedelta(days=days)
        start = f"002 0001:{moment:%d-%m-%y %H:%M:%S}\n" + "005 Tp1\n" * (not text.startswith("005"))
        marc = converted(start + text, to="marcxml")
        self.records[f"oai:dnb.de/authorities/{own}"] = moment, marc

    def add(self, days, count):
        for each in range(len(self.records), len(self.records) + count):
            own = number(100 + each)
            self.change(days + each / 100, own, record(own, f"Neu, Nummer{each}"))

    def get_identify(self):
        earliest = "2000-01-01" + "T00:00:00Z" * ("T" in self.granularity)
        return oai_repo.Identify(
            "GND",
            "https://example.org/oai",
            ["gnd@example.org"],
            earliest,
            "transient",
            self.granularity,
        )

    def get_metadata_formats(self, identifier=None):
        return [oai_repo.MetadataFormat("MARC21-xml", "https://example.org/marc.xsd", "http://www.loc.gov/MARC21/slim")]

    def list_identifiers(self, metadataprefix, filter_from=None, filter_until=None, filter_set=None, cursor=0):
        until = filter_until + timedelta(days=1, seconds=-1) * ("T" not in self.granularity)
        period = filter_from.replace(tzinfo=UTC), min(until.replace(tzinfo=UTC), self.now)
        found = [key for key, (moment, _) in self.records.items() if period[0] <= moment <= period[1]]
        return found[cursor : cursor + self.limit], len(found), None

    def get_record_header(self, identifier):
        return oai_repo.RecordHeader(identifier, self.records[identifier][0], ["authorities"])

    def get_record_metadata(self, identifier, metadataprefix):
        return etree.fromstring(self.records[identifier][1])[0]

    def is_valid_identifier(self, identifier):
        return identifier in self.records

    def get_record_abouts(self, identifier):
        return []

    def answer(self, request):
        parameters = {key: value for key, value in request.parameters.items() if key != "accessToken"}
        body = bytes(oai_repo.OAIRepository(self).process(parameters)).decode()
        body = re.sub("<responseDate>[^<]*", f"<responseDate>{self.now:%Y-%m-%dT%H:%M:%SZ}", body)
        return self.fault(request, body) or body


@pytest.fixture
def dnb():
    catalogue = Catalogue()
    with serving(catalogue.answer) as (catalogue.url, catalogue.requests):
        yield catalogue


@pytest.fixture
def store(tmp_path):
    known = "".join(record(own, f"Alt, {name}", changed=2020) for own, name in ((A, "Anna"), (B, "Bert"), (C, "Carl")))
    gndgraph.load(tmp_path / "store", source(known))
    return tmp_path / "store"


def harvested(store, dnb, **options):
    changes, found = [], []
    updated = gndgraph.update(store, url=dnb.url, on_change=changes.append, on_finding=found.append, **options)
    return updated, {each.id: each.change for each in changes}, [(each.id, each.rule) for each in found]


def news(store):
    return sum(name.startswith("Neu") for name in headings(store))


def test_changes_are_applied_and_the_next_harvest_goes_on_by_the_servers_clock(store, dnb):
    dnb.change(1, A, record(A, "Alt, Anne", "043 XA-ZZ"))
    dnb.change(1.1, B, stub(B, A))
    dnb.change(1.2, C, stub(C))
    dnb.change(3, D, record(D, "Neu, Dora"))
    updated, changes, found = harvested(store, dnb, select="country-code-value")
    assert changes == {A: "changed", B: "redirected", C: "deleted", D: "added"}
    assert found == [(A, "country-code-value")]
    assert (updated.since, updated.until, updated.summary.read) == (START - timedelta(days=1), dnb.now, 4)
    assert sorted(headings(store)) == ["Alt, Anne", "Neu, Dora"]

    dnb.change(5, A, record(A, "Alt, Änne", "043 XA-ZZ"))  # in the very second in which that harvest ran
    dnb.now += timedelta(hours=3)
    updated, changes, found = harvested(store, dnb, select="country-code-value")
    assert (updated.since, changes, found) == (START + timedelta(days=3, minutes=-1), {A: "changed"}, [])
    assert harvested(store, dnb)[1:] == ({}, [])


def test_a_deleted_header_deletes(store, dnb):
    dnb.change(1, A, record(A, "Alt, Anna"))
    dnb.fault = lambda _, body: re.sub(
        "(?s)<setSpec>.*?</setSpec>|<metadata>.*</metadata>", "", body.replace("<header>", '<header status="deleted">')
    )
    assert harvested(store, dnb)[1] == {A: "deleted"}


def test_a_store_of_a_selection_can_stay_one(store, dnb):
    dnb.add(1, 2)
    dnb.change(2, A, record(A, "Alt, Anne"))
    assert harvested(store, dnb, only_known=True)[1] == {A: "changed"}


@pytest.mark.parametrize("granularity", ["YYYY-MM-DDThh:mm:ssZ", "YYYY-MM-DD"])
def test_a_long_gap_takes_few_requests_and_loses_nothing(store, dnb, granularity):
    dnb.granularity, dnb.now = granularity, START + timedelta(days=400)
    for days in (0, 399.5):
        dnb.add(days, 3)
    assert harvested(store, dnb)[0].summary.read == news(store) == 6
    assert len(dnb.requests) < 100


def once(fault):
    """On the first request with a token."""
    left = [fault]
    return lambda request, body: left and "resumptionToken" in request.parameters and left.pop()(body)


def expired(_body):
    return '<OAI-PMH><error code="badResumptionToken">Expired</error></OAI-PMH>'


@pytest.mark.parametrize(
    "fault",
    [
        expired,
        cut_short,
        lambda body: body[:-300],
        lambda _: (503, {"Retry-After": 20}, ""),
        lambda _: (413, {}, ""),
        lambda _: (CASES / "oai-no-records.xml").read_bytes(),
        lambda body: re.sub("<resumptionToken.*</resumptionToken>", "", body),
    ],
)
def test_a_passing_fault_loses_nothing_and_repeats_no_earlier_day(store, dnb, fault):
    dnb.add(0, 1)
    dnb.add(2, 7)
    dnb.fault = once(fault)
    assert harvested(store, dnb)[0].summary.read == news(store) == 8
    assert [each.parameters.get("from") for each in dnb.requests].count("2020-01-01T12:00:00Z") == 1


def test_a_list_at_the_servers_limit_is_divided(store, dnb):
    dnb.add(2, 9)
    whole = dnb.list_identifiers

    def capped(*arguments):
        some, size, state = whole(*arguments)
        return some, min(size, 4), state

    dnb.list_identifiers = capped
    harvested(store, dnb, list_limit=4)
    assert news(store) == 9


def test_after_a_failure_whole_days_stay_and_their_findings_are_told(store, dnb, tmp_path):
    dnb.change(0.5, A, record(A, "Alt, Anna", "043 XA-ZZ"))
    dnb.add(2, 5)
    dnb.fault = lambda request, _: "resumptionToken" in request.parameters and "<html><title>Wartung</title></html>"
    options = "--url", dnb.url + "?accessToken=hush", "--select", "country-code-value", "--jobs", 1
    done = run("update", store, *options, "--format", "jsonl", "--changes", tmp_path / "changes.csv")
    assert (done.returncode, news(store)) == (2, 0)
    assert done.stderr.endswith(f"gndgraph: {dnb.url} sent no OAI-PMH response but an HTML page: Wartung\n")
    assert [(row["id"], row["value"], row["file"]) for row in json_lines(done.stdout)] == [(A, "XA-ZZ", dnb.url)]
    assert [row["change"] for row in csv_rows((tmp_path / "changes.csv").read_text("utf-8"))] == ["changed"]
    assert not any(b"hush" in data for data in files_of(store).values())

    dnb.fault = lambda *_: None
    done = run("update", store, *options)
    assert (done.returncode, news(store), done.stdout.count("added  ")) == (0, 5, 5)
    assert done.stderr.endswith("5 added from 2020-01-01 23:59:00 UTC to 2020-01-06 12:00:00 UTC\nnew findings: none\n")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda *_: (CASES / "oai-error.xml").read_bytes(), "answered with the error"),
        (lambda *_: (404, {}, "<html>"), "HTTP 404 Not Found$"),
        (lambda *_: "<OAI-PMH/>", "does not say what time it is"),
        (lambda request, body: "from" in request.parameters and expired(body), r"badResumptionToken \(Expired\)$"),
        (lambda _, body: re.sub("(?s)<error.*</error>|<ListRecords.*</ListRecords>", "", body), "without a list"),
    ],
)
def test_a_lasting_fault_ends_the_harvest(store, dnb, fault, message):
    dnb.add(1, 3)
    dnb.fault = fault
    with pytest.raises(gndgraph.InputError, match=message):
        harvested(store, dnb)
    dnb.fault = lambda *_: None
    assert harvested(store, dnb)[0].changes == {"added": 3}


def test_a_server_that_repeats_a_page_is_given_up(store, dnb):
    dnb.add(1, 3)
    pages = []
    dnb.fault = lambda _, body: ("<record>" in body and pages.append(body)) or (pages and pages[0])
    with pytest.raises(gndgraph.InputError, match="same page again"):
        harvested(store, dnb)


def test_a_record_that_changes_during_the_harvest_hides_no_other(store, dnb):
    dnb.add(1, 5)
    first, whole = number(100), dnb.list_identifiers

    def shifting(*arguments):
        if arguments[-1]:
            dnb.change(4, first, record(first, "Neu, Wieder"))
        return whole(*arguments)

    dnb.list_identifiers = shifting
    harvested(store, dnb)
    assert news(store) == 5


def test_the_manuals_commands_work(store, dnb):
    dnb.now = datetime(2026, 3, 2, tzinfo=UTC)
    dnb.change((dnb.now - START).days, A, record(A, "Alt, Anna", "043 XA-ZZ"))
    for words in reversed(documented("update")):
        assert run(*words, "--url", dnb.url, cwd=store.parent).returncode == 0
    assert (store.parent / "new-findings.csv").exists()


def test_where_a_harvest_starts(store, dnb, tmp_path):
    assert harvested(store, dnb, since="2020-01-04T14:00+02:00")[0].since == START + timedelta(days=3)
    for since, message in (("4.1.2020", "such as 2026-03-01"), ("2020-02-01", "it is only 2020-01-06 12:00:00 UTC")):
        with pytest.raises(gndgraph.UsageError, match=message):
            harvested(store, dnb, since=since)
    dnb.now += timedelta(days=9)
    notices = []
    harvested(store, dnb, since="2020-01-10", on_notice=notices.append)
    assert "leaves out" in notices[0].message
    with pytest.raises(gndgraph.UsageError, match="is no store"):
        harvested(tmp_path / "other", dnb)
    gndgraph.load(tmp_path / "other", source(record(A, "Alt, Anna")))
    with pytest.raises(gndgraph.UsageError, match="name the first day with --since"):
        harvested(tmp_path / "other", dnb)


def test_a_harvested_record_is_placed_at_its_server_and_counted_once(store, dnb):
    dnb.change(1, A, record(A, "Alt, Anne", "043 XA-ZZ"))
    dnb.change(1.1, D, record(D, "Neu, Dora", "670 Homepage$uwww.example"))
    dnb.change(1.2, B, record(B, "Alt, Bernd"))
    found, notices, rule = [], [], "country-code-value"
    gndgraph.update(store, url=dnb.url, select=rule, on_finding=found.append, on_notice=notices.append)
    for findings in (found, gndgraph.validate(store, select=rule)):
        assert [(each.id, each.file, each.line) for each in findings] == [(A, dnb.url, None)]
    assert list(map(str, notices)) == [
        f"{dnb.url}: oai:dnb.de/authorities/{D}: the homepage 'www.example' is no valid URL and stays text",
        "harvested up to 2020-01-03 12:00:00 UTC, records so far: 3",
    ]
