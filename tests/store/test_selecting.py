"""`--ids` gives the same records from any kind of source."""

import io

import pytest

import gndgraph
from gndgraph.sources import pieces
from helpers import GND, A, B, C, D, E, F, G, H, converted, record, run, said, stub

RECORDS = (
    record(A, "Alt, Anna", f"500 !{B}!$4bezf$vSohn", "548 1800$b1870$4datl")
    + record(B, "Alt, Bruno", f"039 gnd/{F}$vzg")
    + stub(C, D)
    + stub(D, A)
    + stub(E)
    + record(H, "Fremd, Hans")
    + "100 Entwurf, Erna\n"
)


@pytest.fixture(scope="module", params=["records", "triples", "marc", "store"])
def source(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("selecting") / "source"
    if request.param == "store":
        gndgraph.load(path, io.StringIO(RECORDS))
    elif request.param == "marc":
        path.write_bytes(converted(RECORDS, to="marc"))
    else:
        path.write_bytes(converted(RECORDS, gnd_only=True) if request.param == "triples" else RECORDS.encode())
    return path


def test_retired_numbers_are_followed_and_missing_ones_are_named(source):
    notices = []
    found = gndgraph.headings(gndgraph.Sources(source, on_notice=notices.append), ids=[C, F, E, G, A])
    assert sorted(each.id for each in found) == [A, B]
    assert [each.message for each in notices] == [
        f"{C} is retired; its successor {A} is taken",
        f"{F} is retired; its successor {B} is taken",
        f"{E} has been deleted, or its redirects lead nowhere",
        f"{G} is not in the source",
    ]


def test_a_link_that_leaves_the_selection_keeps_its_name(source):
    assert f"500 !{B}!Alt, Bruno$4bezf" in converted(source, ids=[A], to="pica3").decode()
    assert [link.target.heading for link in gndgraph.network("family", source, ids=[A])] == ["Alt, Bruno"]
    assert said(source, ids=[A])["gndIdentifier"] == [A]


def test_a_draft_is_selected_by_its_iri(source):
    (draft,) = (each.iri for each in gndgraph.headings(source) if not each.iri.startswith(GND))
    assert [each.heading for each in gndgraph.headings(source, ids=[draft])] == ["Entwurf, Erna"]


def test_a_selection_does_not_stay_with_the_sources(source):
    sources = gndgraph.Sources(source)
    assert [len(list(gndgraph.headings(sources, ids=ids))) for ids in ([H], None)] == [1, 4]


def test_a_publication_has_only_the_selected_and_none_is_an_error(source, tmp_path):
    (tmp_path / "ids.txt").write_text(f"{A}\n")
    assert "published 1 record" in run("publish", source, "-o", tmp_path / "out", "--ids", tmp_path / "ids.txt").stderr
    with pytest.raises(gndgraph.InputError, match="no record for the 1 number"):
        gndgraph.publish(source, tmp_path / "out", ids=[G])


def test_records_that_are_not_selected_are_counted_but_not_parsed(monkeypatch):
    parsed, read, marc = [], pieces._read_records, converted(RECORDS, to="marc")
    monkeypatch.setattr(pieces, "_read_records", lambda *given: parsed.append(given[2]) or read(*given))
    summary = gndgraph.convert(io.BytesIO(marc), io.BytesIO(), ids=[H])
    assert (set(parsed), summary.mapped, summary.skipped) == ({6}, 1, 6)
