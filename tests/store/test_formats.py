"""Older formats, read-only stores, and damage."""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing
from operator import attrgetter
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from pyoxigraph import Store
from store_helpers import checked_afresh, halted_load, in_graph, load, make_read_only, unpacked_store

import gndgraph
from gndgraph.api import sparql_endpoint
from gndgraph.api.serving import served
from gndgraph.api.sources import reading_of
from gndgraph.store.access import graph_of
from gndgraph.store.databases import uri_of
from gndgraph.validation.rulebook import choose
from gndgraph.views.query_process import Cancellation
from helpers import CASES, GND, A, B, C, D, E, files_of, findings, headings, record, run

BOTH = ["Carroll, Lewis, 1832-1898", "Dodgson, Charles L., 1832-1898"]
QUESTIONS = {
    headings: BOTH,
    lambda store: [each.id for text in ("dodgson", C) for each in gndgraph.find(text, store)]: [B, B],
    lambda store: [each.basic_heading for each in gndgraph.network("pseudonyms", store)]: [GND + A],
    lambda store: in_graph(store, "?x :pseudonym []"): [B],
    lambda store: findings(store) == checked_afresh(store): True,
}


def is_whole(store):
    return all(question(store) == answer for question, answer in QUESTIONS.items())


def format_of(store):
    return json.loads((store / "gndgraph-store.json").read_text())["format"]


@pytest.fixture
def old(tmp_path):
    """The archive was made by the first release from three records. Later releases keep these tests."""
    return unpacked_store("format-1", tmp_path / "old")


@pytest.fixture(params=[1, 2])
def store(request, old, tmp_path):
    if request.param == 1:
        return old
    gndgraph.load(tmp_path / "new", old)
    return tmp_path / "new"


def test_a_store_of_format_1_opens_whole_and_stays_as_it_is(old):
    before = files_of(old)
    assert is_whole(old)
    with graph_of(reading_of(old)) as graph:
        assert graph == old / "generation-1" / "graph"
    assert files_of(old) == before


def test_a_read_only_store_opens_whole_and_nothing_is_written(store):
    make_read_only(store)
    before = files_of(store), store.stat().st_mtime_ns
    assert is_whole(store)
    with served(reading_of(store), choose(), 60) as site:
        assert (site.records, site.overview.total) == (2, len(findings(store)))
        assert b"true" in sparql_endpoint.answer(site, "ASK { ?s ?p ?o }", sparql_endpoint.RESULTS_JSON, Cancellation())
    with pytest.raises(gndgraph.GndgraphError, match="it is read-only"):
        load(store, record(D, "A, B"))
    assert (files_of(store), store.stat().st_mtime_ns) == before


def test_an_update_converts_format_1(old):
    assert load(old, record(D, "Liddell, Alice")) == gndgraph.Loaded(added=1)
    assert (format_of(old), list(old.glob("generation-*"))) == (2, [])
    assert headings(old) == [*BOTH, "Liddell, Alice"]
    assert findings(old) == checked_afresh(old)
    assert load(old, record(A, "Carroll, L.")).replaced == 1
    assert in_graph(old, "[] :forename ?x") == ["Alice", "Charles L.", "L."]


def test_a_failed_update_does_not_convert(old):
    before = files_of(old)
    with pytest.raises(gndgraph.InputError):
        load(old, "<record><leader>")
    assert files_of(old) == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "has_taken_effect"),
    [
        ("gndgraph.store.log.LogWriter.finish", False),
        ("gndgraph.store.update.Update._add", False),
        ("pathlib.Path.replace", False),
        ("gndgraph.store.writer.Writer._write_manifest", False),
        ("gndgraph.store.format_1.remove_unused", True),
    ],
)
def test_a_migration_survives_a_kill(old, step, has_taken_effect):
    with halted_load(old, record(D, "Liddell, Alice"), step) as process:
        process.kill()
    assert headings(old) == BOTH + ["Liddell, Alice"] * has_taken_effect
    load(old, record(D, "Liddell, Alice"))
    assert headings(old) == [*BOTH, "Liddell, Alice"]
    assert sorted(files_of(old)) == ["gndgraph-store.json", "gndgraph.sqlite", "writer.lock"]


def spoilt_copies(store, folder):
    """Each file missing, empty, halved, and without its last byte."""
    for name, content in files_of(store).items():
        is_ignored = name.rpartition("/")[2].startswith(("LOG", "OPTIONS", "IDENTITY"))
        for size in () if is_ignored else {None, *([0, len(content) // 2, len(content) - 1] if content else [])}:
            shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(store, folder)
            (folder / name).unlink() if size is None else (folder / name).write_bytes(content[:size])
            yield name


@pytest.mark.slow
def test_a_damaged_store_gives_the_right_answer_or_says_so(store, tmp_path):
    def triples(folder):
        with graph_of(reading_of(folder)) as graph:
            opened = Store.read_only(str(graph))
            found = {str(quad) for one in opened for quad in opened.quads_for_pattern(None, one.predicate, None)}
            del opened
            return found

    expected, copy = triples(store), tmp_path / "copy"
    assert len(expected) > 40
    for name in spoilt_copies(store, copy):
        if name.endswith(".sqlite"):
            before = files_of(copy)
            for question in (*QUESTIONS, lambda folder: load(folder, record(D, "A, B"))):
                with pytest.raises(gndgraph.InputError, match=r"the store is damaged.*restore it from a backup"):
                    question(copy)
            assert files_of(copy) == before
        else:
            assert (headings(copy), triples(copy)) == (BOTH, expected), name
            if "/" not in name:
                load(copy, record(D, "A, B"))
                assert (headings(copy), format_of(copy)) == ([*BOTH, "A, B"], 2)


def test_damage_in_the_middle_of_the_database_is_no_traceback(store):
    (path,) = store.rglob("*.sqlite")
    content = path.read_bytes()
    at = content.index(b"Carroll, Lewis, 1832-1898") + 150
    path.write_bytes(content[:at] + bytes(50) + content[at + 50 :])
    done = run("convert", store)
    assert (done.returncode, "the store is damaged" in done.stderr) == (2, True)


def test_a_path_on_a_share_has_no_host_in_its_uri():
    assert uri_of(PureWindowsPath(r"\\server\share\a b\x.sqlite")) == "file:////server/share/a%20b/x.sqlite"
    assert uri_of(PureWindowsPath(r"C:\a\x.sqlite")) == "file:///C:/a/x.sqlite"
    assert uri_of(PurePosixPath("/a?#%/x")) == "file:///a%3F%23%25/x"


def test_links_that_format_1_left_open_resolve_after_the_conversion(old):
    (later,) = reading_of(CASES / "link-later.pica3").run(attrgetter("descriptions"))
    insert = "INSERT INTO records (iri, triples, status, modified, is_catalogued) VALUES (?, ?, 'live', '', 1)"
    with closing(sqlite3.connect(old / "generation-1" / "index.sqlite")) as db, db:
        db.executemany(insert, [(each.iri, zlib.compress(each.triples.encode())) for each in later])
    assert gndgraph.load(old, CASES / "link-target.pica3") == gndgraph.Loaded(added=1, relinked=2)
    assert [each.relation for each in gndgraph.network("family", old, of="1900001055", depth=1)] == ["child", "child"]


def test_a_store_of_format_2_opens_whole_and_its_open_link_resolves(tmp_path):
    """The archive has the records of format 1, and one more with a placeholder link. Later releases keep this test."""
    store = unpacked_store("format-2", tmp_path)
    assert headings(store) == [*BOTH, "Liddell, Alice"]
    assert [each.id for each in gndgraph.find(C, store)] == in_graph(store, "?x :pseudonym []") == [B]
    assert findings(store) == checked_afresh(store)
    assert load(store, record(E, "Liddell, Henry")) == gndgraph.Loaded(added=1, relinked=1)
    assert in_graph(store, f"<{GND}{D}> :familialRelationship ?x") == [E]
