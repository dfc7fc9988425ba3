import io
import json
import re
import resource
import shutil

import pytest
from store_helpers import checked_afresh, halted_load, in_graph, load, make_read_only

import gndgraph
from gndgraph.api.sources import reading_of
from gndgraph.api.storing import writing
from gndgraph.store.access import index_of
from gndgraph.validation.checker import Checker
from helpers import EXAMPLES, GND, A, B, C, files_of, findings, headings, record, run, statements, stub


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("loaded"), EXAMPLES)
    return path


@pytest.fixture
def store(loaded, tmp_path):
    return shutil.copytree(loaded, tmp_path / "store")


def test_a_store_holds_what_was_loaded_and_loading_again_changes_nothing(store):
    before = files_of(store)
    assert gndgraph.load(store, EXAMPLES) == gndgraph.Loaded(unchanged=len(headings(EXAMPLES)))
    assert files_of(store) == before
    assert statements(store) == statements(EXAMPLES)


def test_a_newer_record_replaces_an_older_one_but_not_the_other_way_round(store):
    old, new = record(A, "Kasner, Angela", "400 Alt, A", changed=2010), record(A, "Merkel, Angela", changed=2020)
    assert [load(store, old).added, load(store, new).replaced, load(store, old).older] == [1, 1, 1]
    assert in_graph(store, '[ :forename "Angela" ; :surname ?x ]') == ["Merkel"]
    assert in_graph(store, '?x :surname "Alt"') == list(gndgraph.find("Kasner", store)) == []
    assert [each.id for each in gndgraph.find("Merkel", store)] == [A]


def test_what_another_record_states_too_stays(store):
    membership = f"?x :memberOfTheFamily <{GND}{B}>"
    load(store, record(A, "Mann, Thomas", f"500 !{B}!$4mitg") + record(B, "$PMann$lFamilie", f"500 !{A}!$4mitg"))
    load(store, record(A, "Mann, Thomas"))
    assert in_graph(store, membership) == [A]
    load(store, record(B, "$PMann$lFamilie"))
    assert in_graph(store, membership) == []


def test_links_follow_redirects(store):
    load(store, record(A, "Mann, Klaus", f"500 !{B}!$4bezf$vVater") + record(B, "Mann, T.") + record(C, "Mann, Thomas"))
    load(store, stub(B, C))
    assert [(each.relation, each.target.id) for each in gndgraph.network("family", store, of=C)] == [("child", A)]


def test_an_oai_response_deletes(store):
    header = (
        '<header status="deleted"><identifier>oai:dnb.de/authorities/118540238</identifier><'
        "datestamp>2026-01-01T00:00:00Z</datestamp></header>"
    )
    load(
        store,
        f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record>{header}</record></ListRecords></OAI-PMH>',
    )
    assert list(gndgraph.find("Johann Wolfgang Goethe", store)) == []
    with pytest.raises(gndgraph.UsageError, match="118540238 was deleted"):
        list(gndgraph.network("all", store, of="118540238"))


def test_a_failed_load_leaves_the_store_as_it_was(store, small_batches):
    before = files_of(store)
    with pytest.raises(gndgraph.InputError):
        gndgraph.load(store, [io.StringIO(record(A, "A, B") * 12), io.StringIO("<record><leader>")])
    assert files_of(store) == before


def test_a_second_writer_is_told_and_a_killed_load_leaves_the_store_as_it_was(store):
    with halted_load(store, record(A, "A, B"), "gndgraph.store.log.LogWriter.finish") as first:
        with pytest.raises(gndgraph.GndgraphError, match="locked by another load"):
            load(store, record(A, "A, B"))
        assert statements(store) == statements(EXAMPLES)
        first.kill()
    assert statements(store) == statements(EXAMPLES)
    assert load(store, record(A, "A, B")).added == 1


def test_a_store_whose_first_load_has_not_finished_says_so(tmp_path):
    store = tmp_path / "store"
    with halted_load(store, record(A, "A, B"), "gndgraph.store.log.LogWriter.finish") as first:
        first.kill()
    for source in (store, tmp_path):
        with pytest.raises(gndgraph.InputError, match="first load into this store has not finished"):
            headings(source)
    assert load(store, record(A, "A, B")).added == 1


def test_a_reader_keeps_its_view_while_a_load_goes_on(store):
    with index_of(reading_of(store)) as index:
        load(store, record(A, "Neu, Nora"))
        assert not index.known(GND + A)
        assert [each.id for each in gndgraph.find("Nora Neu", store)] == [A]


def test_a_store_says_which_format_and_mapping_made_it(store, caplog):
    manifest = json.loads((path := store / "gndgraph-store.json").read_text())
    path.write_text(json.dumps(manifest | {"mapping": 0}))
    assert headings(store)
    assert "made by an older mapping" in caplog.text
    gndgraph.load(store, EXAMPLES)
    assert json.loads(path.read_text())["mapping"] == manifest["mapping"]
    path.write_text(json.dumps(manifest | {"format": 99}))
    assert "format version 99" in run("headings", store).stderr


def test_no_question_about_one_record_reads_a_whole_table(store):
    with index_of(reading_of(store)) as index:
        asked = set()
        index.db.set_trace_callback(asked.add)
        iri = index.resolve(GND + "1131918517")
        assert all(
            [
                index.names(iri),
                index.links(iri),
                index.description(iri),
                list(index.matches(["goth"], is_unfinished=True)),
            ]
        )
        index.db.set_trace_callback(None)
        plans = [
            row[3]
            for query in asked
            if query.lstrip().startswith("SELECT")
            for row in index.db.execute(f"EXPLAIN QUERY PLAN {query}")
        ]
    assert [step for step in plans if step.startswith("SCAN") and "search" not in step] == []


def test_a_full_disk_leaves_the_store_as_it_was(store):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    before = files_of(store)
    done = run(
        "load", store, "-", stdin=record(A, "A, B"), preexec_fn=small_files, env={"PYTHONDONTWRITEBYTECODE": "1"}
    )
    assert (done.returncode, "cannot write the store" in done.stderr) == (2, True)
    assert files_of(store) == before


def test_an_update_that_is_killed_after_its_commit_is_whole_also_for_those_who_may_not_write(store):
    with halted_load(store, record(A, "Neu, Nora"), "gndgraph.store.writer.Writer._tidy") as process:
        process.kill()
    make_read_only(store)
    before = files_of(store)
    assert before["gndgraph.sqlite-wal"]
    assert (headings(store)[-1], findings(store)) == ("Neu, Nora", checked_afresh(store))
    assert files_of(store) == before


def test_a_temporary_store_checks_nothing(monkeypatch):
    monkeypatch.delattr(Checker, "check")
    assert list(gndgraph.find("Goethe", EXAMPLES))
    assert in_graph(EXAMPLES, "?x a :Family")


def test_no_update_reads_a_whole_table(store):
    asked = set()
    with writing(store, reading_of(store)) as writer:
        writer.db.set_trace_callback(asked.add)
        for name in ("Neu, Nora", "Neu, N."):
            links = "500 !118540238!$4bezf$vVater", "500 !...!Alt, Anna$4pseu"
            writer.apply(reading_of(io.StringIO(record(A, name, *links))))
        writer.db.set_trace_callback(None)
        statements = (each for each in asked if each.split()[0] in ("SELECT", "INSERT", "UPDATE", "DELETE"))
        steps = {row[3] for each in statements for row in writer.db.execute(f"EXPLAIN QUERY PLAN {each}")}
    small = r"old_|new_names|changed_keys|unanswered|state|sqlite_|revisions|CONSTANT|main\.|\(subquery"
    assert [step for step in steps if step.startswith("SCAN") and not re.search(small, step)] == ["SCAN waiting"]
