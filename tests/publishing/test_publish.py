import gzip
import hashlib
import io
import shutil
import subprocess

import lxml.html
import pytest
import rdflib
from rdflib import DCTERMS, VOID
from rdflib.compare import isomorphic

import gndgraph
from gndgraph.formats.inputs import RawInput
from helpers import (
    COMMAND,
    EXAMPLES,
    GND,
    A,
    B,
    C,
    D,
    E,
    F,
    G,
    H,
    csv_rows,
    files_of,
    program,
    record,
    run,
    started,
    statements,
    stub,
    wait_for,
)
from samples import MANNS

SYNTAXES = {
    "nt": ("nt", "ntriples"),
    "ttl": ("turtle", "turtle"),
    "rdf": ("xml", "rdfxml"),
    "jsonld": ("json-ld", None),
}
BOTH_STATE_IT = MANNS.replace("100 Mann, Klaus\n", f"100 Mann, Klaus\n500 !{E}!$4mitg\n667 internal remark\n")


@pytest.fixture(scope="module")
def first_publication(tmp_path_factory):
    sources = [EXAMPLES, io.StringIO(BOTH_STATE_IT + stub(G, H) + stub(H, A) + stub("118613723"))]
    options = {"title": "Titel <&>", "publisher": "Stadtarchiv", "base_url": "https://example.org/gnd"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gndgraph.sources.reading.BATCH_RECORDS", 2)
        patch.setattr("gndgraph.validation.spanning.GROUP_RECORDS", 2)
        gndgraph.publish(sources, folder := tmp_path_factory.mktemp("published"), to="ttl,jsonld,rdfxml", **options)
    return folder


@pytest.fixture
def published(first_publication, tmp_path):
    return shutil.copytree(first_publication, tmp_path / "out")


def unpacked(path):
    return gzip.decompress(path.read_bytes())


def table(path):
    return csv_rows(path.read_text(encoding="utf-8"))


@pytest.mark.slow
def test_the_main_job(ten_thousand, tmp_path):
    done = run("publish", ten_thousand, "-o", tmp_path / "out")
    assert done.returncode == 0
    assert done.stderr.endswith(
        "10000 records read = 10000 mapped + 0 skipped + 0 damaged (mapped: 9934 live, 66 redirects)\n"
    )
    assert sum(row["kind"] == "authorized" for row in table(tmp_path / "out" / "headings.csv")) == 9934
    assert sum(row["rule"] == "country-code" for row in table(tmp_path / "out" / "findings.csv")) == 5195
    checked = subprocess.run(
        [program("rapper"), "-qc", "-i", "ntriples", "-", "urn:x"],
        input=unpacked(tmp_path / "out" / "graph.nt.gz"),
        capture_output=True,
    )
    assert (checked.returncode, checked.stderr) == (0, b"")
    run("publish", "-", "-o", tmp_path / "again", "--jobs", 1, stdin=ten_thousand.read_bytes())
    again, first = files_of(tmp_path / "again"), files_of(tmp_path / "out")
    naming_the_source = ["SHA256SUMS", "index.html", "void.ttl"]
    assert sorted(name for name in again | first if again.get(name) != first.get(name)) == naming_the_source


def test_all_syntaxes_hold_the_same_graph_and_the_description_counts_it(published):
    triples = unpacked(published / "graph.nt.gz")
    graph = rdflib.Graph().parse(data=triples, format="nt")
    for extension, (syntax, rapper) in SYNTAXES.items():
        data = unpacked(published / f"graph.{extension}.gz")
        assert isomorphic(rdflib.Graph().parse(data=data, format=syntax), graph)
        assert (
            not rapper
            or not subprocess.run([program("rapper"), "-qc", "-i", rapper, "-", "urn:x"], input=data).returncode
        )
    void, dataset = (
        rdflib.Graph().parse(published / "void.ttl"),
        rdflib.URIRef("https://example.org/gnd/void.ttl#dataset"),
    )
    assert void.value(dataset, VOID.triples).value == len(graph) == triples.count(b"\n")
    assert void.value(dataset, VOID.entities).value == triples.count(b"#authorizedAccessPoint>") == 27
    for part in void.objects(dataset, VOID.classPartition):
        assert void.value(part, VOID.entities).value == len(
            set(graph.subjects(rdflib.RDF.type, void.value(part, VOID["class"])))
        )
    assert str(void.value(dataset, DCTERMS.title)) == "Titel <&>"


def test_the_index_links_every_file_and_the_checksums_are_right(published):
    files = files_of(published)
    links = {link for _, _, link, _ in lxml.html.fromstring(files["index.html"]).iterlinks() if ":" not in link}
    assert links == files.keys() - {"index.html"}
    assert {"shapes/dates.ttl", "ontology/gndgraph.ttl", "findings.html"} <= links
    listed = dict(line.split("  ")[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def test_the_lists(published):
    redirects = {row["id"]: (row["status"], row["successor"]) for row in table(published / "redirects.csv")}
    assert redirects == {
        G: ("redirected", A),
        H: ("redirected", A),
        "1131918517": ("redirected", "118540238"),
        "118613723": ("deleted", ""),
    }
    basic = [
        row["heading"][:6] for row in table(published / "pseudonym-clusters.csv") if row["is_basic_heading"] == "true"
    ]
    assert sorted(basic) == ["Carrol", "Peters"]
    header, _, numbers = (published / "beacon.txt").read_text(encoding="utf-8").partition("\n\n")
    assert header.startswith(f"#FORMAT: BEACON\n#PREFIX: {GND}\n")
    assert set(numbers.split()) == {A, B, C, D, E, F, "118529889", "118742175", "118540238", "118723022"}


def test_editorial_notes_and_paths_are_not_published(published):
    content = b"".join(
        gzip.decompress(data) if name.endswith(".gz") else data for name, data in files_of(published).items()
    )
    assert [word for word in (b"internal remark", bytes(EXAMPLES)) if word in content] == []
    assert unpacked(published / "graph.nt.gz").count(b"#basicHeading>") == 2


def test_two_dumps_can_be_concatenated(tmp_path):
    for name, text in (("one", record(A, "A, B")), ("two", record(B, "A, B"))):
        gndgraph.publish(io.StringIO(text), tmp_path / name)
    both = rdflib.Graph().parse(
        data=unpacked(tmp_path / "one" / "graph.nt.gz") + unpacked(tmp_path / "two" / "graph.nt.gz"), format="nt"
    )
    assert len({node for node in both.subjects() if isinstance(node, rdflib.BNode)}) == 2


def test_a_publication_can_be_published_again_and_in_the_gnd_layer_alone(published, tmp_path):
    gndgraph.publish(published, tmp_path / "again")
    assert statements(tmp_path / "again" / "graph.nt.gz") == statements(published / "graph.nt.gz")
    gndgraph.publish(EXAMPLES, tmp_path / "plain", gnd_only=True)
    assert statements(tmp_path / "plain" / "graph.nt.gz") == statements(EXAMPLES, gnd_only=True)


def test_only_the_newest_version_of_a_record_is_published(tmp_path, small_batches):
    versions = [
        record(A, name, changed=year) for name, year in (("Alt, A", 2010), ("Neu, A", 2020), ("Älter, A", 2005))
    ]
    assert gndgraph.publish(io.StringIO("".join(versions)), tmp_path).records == 1
    assert [row["heading"] for row in table(tmp_path / "headings.csv")] == ["Neu, A"]


def test_the_source_date_is_honoured(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    gndgraph.publish(EXAMPLES, tmp_path)
    assert int.from_bytes((tmp_path / "graph.nt.gz").read_bytes()[4:8], "little") == 1_700_000_000
    assert '"2023-11-14"' in (tmp_path / "void.ttl").read_text()


def test_findings_can_stop_a_publication(published):
    before = files_of(published.parent)
    assert run("publish", EXAMPLES, "-o", published, "--fail-on", "error").returncode == 1
    assert files_of(published.parent) == before


def test_a_wrong_file_or_a_mistyped_exclusion_publishes_nothing(published):
    before = files_of(published)
    with pytest.raises(gndgraph.InputError, match="no person or family"):
        gndgraph.publish(io.StringIO("005 Ts1\n150 Adel"), published)
    with pytest.raises(gndgraph.UsageError, match="wrong check digit in 118540239"):
        gndgraph.publish(EXAMPLES, published, exclude=["118540239"])
    assert files_of(published) == before


def test_a_killed_run_leaves_the_last_publication_whole(published, many):
    before = files_of(published)
    with started(*COMMAND, "publish", many, "-o", published, "--jobs", 1) as process:
        wait_for(lambda: list(published.parent.glob(".out*/headings.csv")))
        process.kill()
    assert files_of(published) == before
    gndgraph.publish(EXAMPLES, published)
    assert list(published.parent.iterdir()) == [published]


def test_only_our_own_files_are_replaced(published, tmp_path):
    (published / "CNAME").write_text("example.org")
    gndgraph.publish(EXAMPLES, published)
    assert ((published / "CNAME").exists(), (published / "graph.ttl.gz").exists()) == (True, False)
    with pytest.raises(gndgraph.UsageError, match="no publication of gndgraph"):
        gndgraph.publish(EXAMPLES, tmp_path)


def test_a_namesake_of_an_excluded_person_stays_and_is_pointed_out(tmp_path, caplog):
    text = (
        record(A, "Mann, Thomas")
        + record(B, "Mann, Thomas", "548 1946$4datl")
        + record(C, "Mann, Ida", f"500 !{B}!Mann, Thomas$4bezf")
    )
    gndgraph.publish(io.StringIO(text), tmp_path, exclude=[A])
    assert [row["id"] for row in table(tmp_path / "headings.csv")] == [B, C]
    assert (C, "familialRelationship", B) in statements(tmp_path / "graph.nt.gz")
    assert f"records that still have such a name: {B}, {C}" in caplog.text


def test_excluding_a_short_name_takes_nothing_from_strangers(tmp_path):
    stranger = record(B, "Mann, Katia", "400 Mann, Anna", "500 Pringsheim, Anna$4bezf", "678 $bPatin von Anna")
    gndgraph.publish(io.StringIO(record(A, "$PAnna") + stranger), tmp_path, exclude=[A])
    assert statements(stranger) <= statements(tmp_path / "graph.nt.gz")


@pytest.mark.parametrize("named", ["in", "in/one.pica3"])
def test_a_source_is_opened_once_to_be_recognised_and_once_for_the_pass(tmp_path, monkeypatch, named):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "one.pica3").write_text(record(A, "Muster, Anna"))
    opened, original = [], RawInput.open
    monkeypatch.setattr(RawInput, "open", lambda self: opened.append(self) or original(self))
    assert gndgraph.publish(tmp_path / named, tmp_path / "out").records == 1
    assert (len(opened), len(set(opened))) == (2, 1)
