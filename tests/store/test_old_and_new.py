"""What a store tells of splits, successors and other types, what that costs, and its copies."""

import sqlite3
from contextlib import closing

import pytest
from store_helpers import checked_afresh, halted_load, load, unpacked_store

import gndgraph
from gndgraph.api.sources import reading_of
from gndgraph.formats.rdf.terms import GNDO
from gndgraph.store.access import index_of, one_state
from gndgraph.store.index import Index
from gndgraph.validation import stored_findings
from helpers import GND, A, B, C, D, E, F, converted, findings, headings, number, record, run, source, stub

OLD = record(A, "Alt, Anna") + record(B, "Doppel, Hans") + record(C, "Alt, Carl") + record(D, "Alt, Dora")
SPLIT = record(B, "Doppel, Hans", "010 s", f"689 !{E}!Doppel, Hans", f"689 !{F}!Doppel, Johann")
NEW = record(A, "Neu, Anna", f"039 gnd/{D}") + SPLIT + stub(C, D)
OLD_AND_NEW = [
    (A, "changed", "Neu, Anna", "Alt, Anna", None),
    (B, "split", "Doppel, Hans", "Doppel, Hans", f"{E} {F}"),
    (C, "redirected", "Alt, Carl", "Alt, Carl", A),
    (D, "redirected", "Alt, Dora", "Alt, Dora", A),
]


def test_load_and_diff_tell_the_old_heading_and_the_successor(tmp_path):
    load(tmp_path, OLD)
    load(tmp_path, NEW, prune=True, force=True, on_change=(changes := []).append)
    for found in (changes, gndgraph.diff(source(OLD), source(NEW))):
        assert [(each.id, each.change, each.heading, each.old_heading, each.successor) for each in found] == OLD_AND_NEW


@pytest.mark.parametrize("spoiling", ["", "UPDATE records SET is_split = NULL", "ALTER TABLE records DROP is_split"])
def test_the_index_tells_splits_and_names_also_where_an_earlier_release_wrote_it(tmp_path, spoiling):
    load(tmp_path, SPLIT + record(E, "Doppel, Hans", f"039 gnd/{B}") + stub(C, B) + record(A, "Name, N", "005 Tn3"))
    with closing(sqlite3.connect(tmp_path / "gndgraph.sqlite")) as db:
        db.executescript(spoiling)
    with index_of(reading_of(tmp_path)) as index:
        assert [index.known(GND + each)[4:] for each in (A, B, E)] == [(False, True), (True, False), (False, False)]
        assert (index.resolve(GND + C), index.split_into(GND + B)) == (GND + B, (GND + E, GND + F))


@pytest.mark.parametrize("name", ["format-1", "format-2"])
def test_an_older_store_learns_of_a_split(tmp_path, name):
    load(store := unpacked_store(name, tmp_path), SPLIT, on_change=(changes := []).append)
    assert (changes[0].change, changes[0].old_heading) == ("split", "Dodgson, Charles L., 1832-1898")
    with index_of(reading_of(store)) as index:
        assert [index.known(GND + each).is_split for each in (A, B)] == [False, True]


def place_record(name, year):
    return f"002 0001:01-01-{year % 100} 12:00:00\n005 Tg1\n035 gnd/4065105-8\n151 {name}\n\n"


def place_triples(name, year):
    return f"""@prefix : <{GNDO}> .
        <{GND}4065105-8> a :PlaceOrGeographicName ; :preferredNameForThePlaceOrGeographicName "{name}" ;
            <http://www.w3.org/2007/05/powder-s#describedby> <{GND}4065105-8/about> .
        <{GND}4065105-8/about> <http://purl.org/dc/terms/modified> "{year}-01-01T12:00:00" ."""


@pytest.mark.parametrize("first", [place_record, place_triples])
@pytest.mark.parametrize("later", [place_record, place_triples])
def test_of_two_names_of_a_place_the_newer_stays(tmp_path, first, later):
    load(tmp_path, f"@prefix : <{GNDO}> . <{GND}{A}> a :DifferentiatedPerson ; :placeOfDeath <{GND}4065105-8> .")
    load(tmp_path, first("Weimar", 2020))
    assert load(tmp_path, later("Vimaria", 2015)) == gndgraph.Loaded(older=1)
    assert b'"Weimar"' in converted(tmp_path)
    assert load(tmp_path, later("Neu-Weimar", 2021)) == gndgraph.Loaded(relinked=1)
    assert b'"Neu-Weimar"' in converted(tmp_path)


@pytest.mark.parametrize(
    "body",
    [
        f"005 Tb1\n035 gnd/{A}\n110 Alt-Verlag\n\n",
        f'@prefix : <{GNDO}> . <{GND}{A}> a :CorporateBody ; :preferredNameForTheCorporateBody "Alt-Verlag" .',
    ],
)
def test_a_number_can_change_its_type_and_back(tmp_path, body):
    load(tmp_path, record(A, "Alt, Anna") + record(B, "Alt, Bert", f"500 !{A}!Alt, A.$4beza"))
    load(tmp_path, body, on_change=(changes := []).append)
    assert [(each.id, each.change, each.old_heading) for each in changes] == [(A, "removed", "Alt, Anna")]
    assert findings(tmp_path) == checked_afresh(tmp_path)
    with index_of(reading_of(tmp_path)) as index:
        assert index.other_type(GND + A).label == "Alt-Verlag"
    assert load(tmp_path, record(A, "Alt, Anna")).added == 1


def test_a_chain_of_redirects_is_walked_once(tmp_path, monkeypatch):
    steps, successor = [], Index.successor
    monkeypatch.setattr(Index, "successor", lambda index, iri: steps.append(iri) or successor(index, iri))
    chain = "".join(stub(number(n), number(n + 1)) for n in range(100)) + record(number(100), "Ende, E")
    load(tmp_path, chain, findings=False, on_change=(changes := []).append)
    assert {each.successor for each in changes[:100]} == {number(100)}
    assert len(steps) < 1000


@pytest.mark.parametrize(
    ("own", "name", "field", "checked"),
    [(0, "Mitte, M", "550 Maler$4berc", 1), (1, "Anders, N", "670 Quelle", 2), (0, "Mitte, N", "670 Quelle", 30)],
)
def test_those_who_link_to_a_record_are_checked_only_if_they_can_see_its_change(
    tmp_path, monkeypatch, own, name, field, checked
):
    link = f"500 !{A}!Mitte, M$4beza"
    load(tmp_path, record(A, "Mitte, M") + "".join(record(number(n), f"Nur{n}, N", link) for n in range(1, 30)))
    seen, among = [], stored_findings.findings_among
    monkeypatch.setattr(stored_findings, "findings_among", lambda some, *more: seen.extend(some) or among(seen, *more))
    load(tmp_path, record(number(own), name, field, *[link] * own))
    assert (len(seen), findings(tmp_path)) == (checked, checked_afresh(tmp_path))


def test_a_store_can_do_without_findings_until_they_are_added(tmp_path):
    (file := tmp_path / "records.txt").write_text(record(A, "Alt, Anna", "043 XA-ZZ"))
    store = tmp_path / "store"
    assert run("load", store, file, "--no-findings").returncode == 0
    load(store, record(B, "Alt, Bert"))
    assert run("find", "bert", store).stderr == ""
    checked = run("validate", store)
    assert ("--findings`" in checked.stderr, "country-code-value" in checked.stdout) == (True, True)
    assert "the findings are added" in run("load", store, "--findings").stderr
    again = run("validate", store)
    assert (again.stdout, "--findings" in again.stderr) == (checked.stdout, False)
    assert run("load", store).returncode == 2


def test_several_passes_see_one_state(tmp_path):
    load(tmp_path, record(A, "Alt, Anna"))
    with one_state(reading_of(sources := gndgraph.Sources(tmp_path))):
        load(tmp_path, record(A, "Neu, Anna"))
        assert headings(sources) == ["Alt, Anna"]
    assert headings(sources) == ["Neu, Anna"]


@pytest.mark.slow
def test_a_copy_that_is_made_during_an_update_is_a_whole_store(tmp_path):
    load(store := tmp_path / "store", OLD)
    (copy := tmp_path / "copy").mkdir()
    with (
        halted_load(store, NEW, "gndgraph.store.log.LogWriter.finish"),
        closing(sqlite3.connect(store / "gndgraph.sqlite")) as db,
    ):
        db.execute("VACUUM INTO ?", [str(copy / "gndgraph.sqlite")])
    assert (headings(copy), findings(copy)) == (headings(OLD), checked_afresh(copy))
    load(copy, record(A, "Neu, Anna"))
    with one_state(reading_of(copy)):  # a reader does not hold up the copy's updates either
        assert load(copy, record(B, "Neu, Bert")).replaced == 1
    assert len(list(gndgraph.find("neu", copy))) == 2


@pytest.mark.parametrize("command", ["load", "diff", "find"])
def test_an_old_sqlite_is_named(tmp_path, monkeypatch, command):
    (file := tmp_path / "records.txt").write_text(OLD)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    done = run(command, {"load": tmp_path / "store", "diff": file, "find": "alt"}[command], file)
    assert (done.returncode, "SQLite 3.35 or later" in done.stderr, "3.31.1" in done.stderr) == (2, True, True)
