"""`persons`, the search with facets, and the index behind both."""

import io
from xml.etree import ElementTree

import networkx
import pandas
import pytest

import gndgraph
from benchmarks.corpus import number
from gndgraph import Sources, UsageError
from gndgraph.api.matching import search_persons
from gndgraph.api.sources import reading_of
from gndgraph.matching import browsing
from gndgraph.matching.code_labels import country_label, gender_label, language_label
from gndgraph.matching.store_tables import PersonTables
from gndgraph.store.access import index_of
from helpers import A, B, C, D, E, F, G, converted, csv_rows, json_lines, record, run, stub

RECORDS = (
    record(
        A, "Goethe, Johann Wolfgang$cvon", "043 XA-DE-TH", "375 m", "400 Gete, Iogann", "548 1749$b1832$4datl",
        "548 28.08.1749$b22.03.1832$4datx", "550 Schriftsteller$4berc", "550 Jurist$4beru",
        "551 Frankfurt am Main$4ortg", "551 Weimar$4orts", f"500 !{B}!$4bezf$vEhefrau",
        "500 Goethe, August$4bezf$vSohn",
    )
    + record(B, "Goethe, Christiane", "043 XA-DE", "375 f", "548 1765$b1816$4datl", "551 Weimar$4ortw")
    + record(C, "Schmidt, Otto", "043 XA-AT", "548 1900$4datl", "550 Arzt$4berc")
    + record(D, "Schmidt, Anna", "548 v50$bv10$4datl", "550 Ärztin$4berc")
    + stub(E, A)
    + stub(F)
)  # fmt: skip


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("persons") / "store", io.StringIO(RECORDS))
    return path


def ids(source, **filters):
    return [row.id for row in gndgraph.persons(source, **filters)]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({}, [A, B, C, D]),
        ({"name": "goethe", "place": ""}, [A, B]),
        ({"name": "Iog*"}, [A]),
        ({"born": "1700..1750"}, [A]),
        ({"born": "1749-1765"}, [A, B]),
        ({"born": "1750.."}, [B, C]),
        ({"born": [1900, "v60..v40"]}, [C, D]),
        ({"born": (1749, 1765)}, [A, B]),
        ({"born": (1750, None)}, [B, C]),
        ({"born": (-60, -40)}, [D]),
        ({"born": range(1749, 1765)}, [A]),
        ({"born": [1749, 1900]}, [A, C]),
        ({"name": "*midt"}, [C, D]),
        ({"occupation": "*steller"}, [A]),
        ({"occupation": "*rzt*", "place": ""}, [C, D]),
        ({"place": "F*furt am *"}, [A]),
        ({"died": "..1816"}, [B, D]),
        ({"place": "weimar"}, [A, B]),
        ({"place": "Frankfurt"}, [A]),
        ({"place": "Weimar", "gender": "w"}, [B]),
        ({"occupation": "Arzt"}, [C]),
        ({"occupation": "Arzt*"}, [C, D]),
        ({"occupation": "Weimar"}, []),
        ({"country": "Deutschland"}, [A, B]),
        ({"country": ["AT", "Thuringia"]}, [A, C]),
        ({"ids": [D, E, B], "born": "1700.."}, [A, B]),
        ({"of": "Christiane Goethe"}, [B]),
    ],
    ids=str,
)
def test_filters(store, filters, expected):
    assert ids(store, **filters) == expected


@pytest.mark.parametrize("filters", [{"born": "early"}, {"died": "1900..1800"}, {"gender": "x"}, {"country": "Germny"}])
def test_a_filter_that_cannot_be_meant_is_refused(store, filters):
    with pytest.raises(UsageError):
        gndgraph.persons(store, **filters)


def test_a_list_keeps_its_order_and_says_what_has_no_row(store):
    notices = []
    table = io.StringIO(f"Name;GND\nx;{C}\ny;https://d-nb.info/gnd/{E}\nz;\nw;{F}\nv;{G}\nu;12x\nx;{C}\n")
    rows = list(gndgraph.persons(Sources(store, on_notice=notices.append), ids=table))
    assert [(row.requested, row.id) for row in rows] == [(C, C), (E, A), (C, C)]
    told = " ".join(notice.message for notice in notices)
    assert all(each in told for each in (f"{E} is retired", f"{F} was deleted", f"{G} is not in", "'12x' is no GND"))


@pytest.mark.parametrize("gnd_only", [False, True])
def test_pandas_gets_a_flat_table(gnd_only):
    frame = pandas.DataFrame(gndgraph.persons(io.BytesIO(converted(RECORDS, gnd_only=gnd_only)))).set_index("id")
    keys = ["name", "gender", "birth_year", "birth_date", "death_place", "occupations", "countries", "variants"]
    assert list(frame.loc[A, keys]) == [
        "Goethe, Johann Wolfgang von", "male", 1749, "1749-08-28", "Weimar", ("Schriftsteller", "Jurist"),
        ("XA-DE-TH",), ("Gete, Iogann",),
    ]  # fmt: skip
    assert frame.loc[D, "birth_year"] == -50


@pytest.mark.parametrize("file", ["records/dnb-2025.mrc", "rdf/lobid-person.json"])
def test_real_records_have_labels_and_numbers(corpus, file):
    (row,) = gndgraph.persons(corpus / file, place="4018118-2", occupation="Jurist")
    assert (row.id, row.birth_place, row.birth_place_id) == ("118540238", "Frankfurt am Main", "4018118-2")
    assert "http://www.wikidata.org/entity/Q5879" in row.same_as


def test_the_command(store):
    whole = run("persons", store, "--of", B).stdout
    assert all(each in whole for each in ("Germany (XA-DE)", "Place of activity", f"1749-1832 [{A}]"))
    (row,) = csv_rows(run("persons", store, "--occupation", "Jurist", "--format", "csv").stdout)
    assert (row["occupations"], row["birth_place"]) == ("Schriftsteller; Jurist", "Frankfurt am Main")


def test_results_become_a_frame_with_a_useful_index(store):
    frame = gndgraph.to_pandas(gndgraph.persons(store))
    assert (list(frame.index), str(frame.death_year.dtype), frame.death_year[A]) == ([A, B, C, D], "Int64", 1832)
    assert not [key for key in gndgraph.to_pandas(gndgraph.validate(store)) if key.startswith("_")]
    assert list(gndgraph.to_pandas(gndgraph.network("family", store, of=B)).source_id) == [B, A]
    names = pandas.DataFrame({"name": ["Christiane Goethe"]}, index=["p7"])
    assert gndgraph.to_pandas(gndgraph.match(names, store)).gnd_id["p7"] == B
    assert gndgraph.to_pandas(gndgraph.persons(store, name="nobody")).empty


def test_a_row_has_other_identifiers_and_says_that_it_was_split():
    text = record(A, "Muster, Anna", "024 viaf: 123456", "024 isni: 0000 0001 2345 678X", "010 s", f"689 !{B}!")
    (row,) = gndgraph.persons(io.StringIO(text))
    assert (row.viaf, row.isni, row.orcid, row.split, row.split_into) == (
        "123456",
        "000000012345678X",
        None,
        True,
        (B,),
    )
    assert f"split into {B}" in run("persons", "-", stdin=text).stdout


def test_tei_is_read_back_by_references(store, tmp_path):
    run("persons", store, "-o", path := tmp_path / "persons.xml")
    goethe = ElementTree.parse(path).find(".//{*}listPerson/{*}person")
    assert [goethe.findtext(".//{*}surname"), goethe.find("{*}birth").get("when")] == ["Goethe", "1749-08-28"]
    checked = json_lines(run("references", path, "--against", store, "--all", "--format", "jsonl").stdout)
    assert [(each["gnd_id"], each["status"]) for each in checked] == [(each, "ok") for each in (A, B, C, D)]


def test_tei_has_no_date_attribute_that_the_schema_forbids():
    text = record(A, "M<, A&", "548 1801$4datl", "548 30.02.1801$4datx") + record(B, "X, Y", "548 18XX$4datl")
    document = ElementTree.fromstring(run("persons", "-", "--format", "tei", stdin=text).stdout)
    assert {each.get("when") for each in document.iterfind(".//{*}birth")} <= {None, "1801"}
    assert document.findtext(".//{*}surname") == "M<"


def test_a_network_in_networkx(store):
    graph = gndgraph.to_networkx(gndgraph.network("family", store, of=B))
    assert list(graph.edges(data="relation")) == [(B, A, "spouse"), (A, f"Goethe, August [{A}]", "child")]
    assert graph.nodes[B]["heading"] == "Goethe, Christiane, 1765-1816"
    networkx.write_graphml(graph, io.BytesIO())
    pseudonyms = io.StringIO(record(A, "Clemens, Samuel", f"500 !{B}!$4pseu") + record(B, "Twain, Mark", "008 pip"))
    clusters = gndgraph.to_networkx(gndgraph.network("pseudonyms", pseudonyms))
    assert list(clusters.edges(data="relation")) == [(A, B, "pseudonym")]


def tables_of(path):
    with index_of(reading_of(path), PersonTables) as index:
        index.db.execute("CREATE VIRTUAL TABLE temp.listed USING fts5vocab(main, person_terms, row)")
        counts = dict(index.db.execute("SELECT * FROM term_counts"))
        assert dict(index.db.execute("SELECT term, doc FROM listed WHERE term NOT LIKE 'x%'")) == counts
        return counts


def test_an_update_leaves_the_index_as_a_new_load_would(tmp_path):
    later = record(A, "Goethe, Wolf", "548 1750$4datl") + stub(B, A) + record(C, "X, Y") + record(C, "Meier, Otto")
    gndgraph.load(tmp_path / "updated", io.StringIO(RECORDS))
    gndgraph.load(tmp_path / "updated", io.StringIO(later), prune=True, force=True)
    gndgraph.load(tmp_path / "new", io.StringIO(later))
    assert tables_of(tmp_path / "updated") == tables_of(tmp_path / "new")
    assert (ids(tmp_path / "updated", born=1750), ids(tmp_path / "updated", name="Schmidt")) == ([A], [])


@pytest.mark.parametrize(
    ("text", "expected", "is_widened"),
    [
        ("Schmidt Arzt", [C, D], False),
        ("Anna Schm", [D], False),
        ("goethe 1765", [B], False),
        ("J. W. von Goethe", [A], False),
        ("Shcmidt Otto", [C], True),
        ("Schmitt Otto", [C], True),
        (E, [A], False),
        ("Zzyzx", [], True),
        ('"*', [], False),
    ],
)
def test_search(store, text, expected, is_widened):
    with index_of(reading_of(store), PersonTables) as index:
        hits = search_persons(index, text)
    assert ([row.id for row in hits.rows], hits.total, hits.is_widened) == (expected, len(expected), is_widened)


@pytest.mark.parametrize("text", ["", "Muster"])
def test_pages_and_facets_beyond_the_hits_that_are_read(monkeypatch, text):
    monkeypatch.setattr(browsing, "_RANKED", 6)
    monkeypatch.setattr(browsing, "_BEST_NAMES", 3)
    records = (
        record(number(n), f"Muster, {'Anna ' * (n < 17)}A{n}", f"548 {1790 + n}$4datl", f"550 {'AB'[n % 2]}$4berc")
        for n in range(20)
    )
    with index_of(reading_of(io.StringIO("".join(records))), PersonTables) as index:
        pages = [search_persons(index, text, offset=offset, limit=4) for offset in range(0, 24, 4)]
        assert sorted(row.id for page in pages for row in page.rows) == [number(n) for n in range(20)]
        assert pages[0].facets["century"] == [("18", 10), ("19", 10)]
        for facet, values in pages[0].facets.items():
            assert [search_persons(index, text, {facet: x.value}).total for x in values] == [x.persons for x in values]


def test_labels():
    assert (country_label("XA-DE-BY"), country_label("XA-AT", "de"), country_label("QQ")) == (
        "Bavaria",
        "Österreich",
        "QQ",
    )
    assert (language_label("ger"), language_label("fre", "de"), language_label("?")) == ("German", "Französisch", "?")
    assert [language_label(code) for code in ("de", "deu", "grc", "cnr")] == [
        "German",
        "German",
        "Ancient Greek",
        "cnr",
    ]
    assert (gender_label("f"), gender_label("male", "de")) == ("female", "männlich")
