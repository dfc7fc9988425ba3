"""Situations that broke other tools for the GND, by their users' public reports."""

import gzip
import io
import subprocess
from unicodedata import normalize

import pytest

import gndgraph
from helpers import (
    GND,
    A,
    B,
    C,
    D,
    E,
    converted,
    files_of,
    findings,
    fired,
    headings,
    program,
    record,
    run,
    said,
    statements,
    stub,
    summary,
)

AGRELON = "https://d-nb.info/standards/elementset/agrelon#"
GNDO = "https://d-nb.info/standards/elementset/gnd#"


def marc(*fields, status="n"):
    def field(tag, *subfields):
        parts = "".join(f'<subfield code="{text[0]}">{text[1:]}</subfield>' for text in subfields)
        return f'<datafield tag="{tag}" ind1="1" ind2=" ">{parts}</datafield>'

    return (
        f"<record><leader>00000{status}z  a2200000nc 4500</leader>{''.join(field(*each) for each in fields)}</record>"
    )


def test_decomposed_and_composed_text_are_the_same():
    composed = record(A, "Müller, ...")
    decomposed = normalize("NFD", composed)
    assert (converted(decomposed), findings(decomposed)) == (converted(composed), findings(composed))
    for spelling in ("Müller", normalize("NFD", "Müller")):
        assert len(list(gndgraph.find(spelling, io.StringIO(composed + decomposed.replace(A, B))))) == 2


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        (marc(("100", "aGoethe, Johann Wolfgang \x98von\x9c")), "Goethe, Johann Wolfgang von"),
        ("100 $p Goethe, Johann Wolfgang <<von>>", "Goethe, Johann Wolfgang von"),
        ("100 Goethe, Johann Wolfgang$cvon", "Goethe, Johann Wolfgang von"),
        ("100 $PDer @Stricker", "Der Stricker"),
        ("100 $PWalther {von {der Vogelweide", "Walther von der Vogelweide"),
        ("100 $PMeister <Rhein>", "Meister <Rhein>"),
    ],
)
def test_non_sorting_marks_go_and_real_brackets_stay(text, heading):
    assert headings(text) == [heading]


@pytest.mark.parametrize(("dates", "shown"), [("v427$bv347", "v427-v347"), ("v63$b14", "v63-14")])
def test_years_before_christ(dates, shown):
    text = f"100 $PX\n548 {dates}$4datl"
    assert headings(text) == headings(converted(text, gnd_only=True)) == [f"X, {shown}"]
    assert not fired(text, select="dates") | fired(converted(text, gnd_only=True), select="dates")


@pytest.mark.parametrize(
    ("field", "text"), [("548 $d20.-21. Jh.$4datl", "ca. 20.-21. Jh."), ("548 16XX$4datl", "16XX-")]
)
def test_a_vague_date_keeps_its_text_and_yields_no_year(field, text):
    assert headings(f"100 $PX\n{field}") == [f"X, {text}"]
    assert b"Year" not in converted(f"100 $PX\n{field}")


def test_a_year_beside_an_exact_day_stays_a_year():
    text = "100 $PX\n548 1977$b1977$4datl\n548 $b05.03.1977$4datx"
    assert (said(text)["dateOfBirth"], said(text)["dateOfDeath"]) == (["1977"], ["1977-03-05"])
    assert not fired(converted(text, gnd_only=True), select="date-order")


def test_a_chain_of_redirects_resolves_and_a_loop_is_reported(tmp_path, caplog):
    text = stub(A, B) + stub(B, C) + record(C, "Mann, Thomas") + stub(D, E) + stub(E, D)
    gndgraph.load(tmp_path, io.StringIO(text))
    assert [each.id for each in gndgraph.find(A, tmp_path)] == [each.id for each in gndgraph.headings(tmp_path)] == [C]
    assert f"the redirect of {D} ends in a loop" in caplog.text
    assert {each.id for each in findings(text, select="redirect-loop")} == {D, E}
    linking = record("118540238", "Mann, Klaus", f"500 !{A}!$4bezf")
    assert f'successor, "Mann, Thomas" ({C})' in findings(text + linking, select="link-to-retired")[0].message


def test_a_marc_stub_is_a_redirect_without_findings():
    text = marc(("035", f"a(DE-588){A}"), ("682", "iUmlenkung", f"0(DE-588){B}"), status="x")
    assert (said(text)["canonicalUri"], summary(text).redirects, findings(text)) == ([B], 1, [])


def test_a_deletion_takes_the_name_nodes_along_and_links_to_it_are_reported(tmp_path):
    gndgraph.load(tmp_path, io.StringIO(record(A, "Mann, Thomas") + record(B, "Pringsheim, Katia", f"500 !{A}!$4bezf")))
    gndgraph.load(tmp_path, io.StringIO(stub(A)))
    surnames = gndgraph.query(f"SELECT ?name {{ ?node <{GNDO}surname> ?name }}", tmp_path)
    assert [str(row["name"]) for row in surnames] == ["Pringsheim"]
    assert [(each.id, each.value) for each in gndgraph.validate(tmp_path, select="link-to-retired")] == [(B, A)]


def test_unnumbered_relatives_are_kept_and_namesakes_stay_apart():
    grandfather = "500 Mann, Johann$4bezf$vGroßvater, Kaufmann"
    text = record(A, "Mann, Thomas", grandfather, grandfather) + record(B, "Mann, Ida", grandfather)
    links = list(gndgraph.network("family", io.StringIO(text), of=A, depth=5))
    assert [(each.relation, each.target.heading, each.remark) for each in links] == [
        ("grandparent", "Mann, Johann", "Großvater, Kaufmann")
    ] * 2


@pytest.mark.parametrize("name", ["hasRelation", "hasRelationship"])
def test_one_kinship_said_three_ways_is_one_edge(name):
    text = f"""@prefix : <{GNDO}> . <{GND}{A}> a :DifferentiatedPerson ; :preferredNameForThePerson "Mann, Thomas" ;
        :familialRelationship <{GND}{B}> ; <{AGRELON}hasSpouse> <{GND}{B}> ;
        :{name} [ a :Relationship ; :familialRelationship <{GND}{B}> ; :functionOrRoleAsLiteral "Erste Ehefrau" ] ."""
    links = gndgraph.network("family", io.StringIO(text))
    assert [(each.relation, each.target.id, each.remark) for each in links] == [("spouse", B, "Erste Ehefrau")]


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("nafr", "earlierName"),
        ("nasp", "laterName"),
        ("navo", "fullerFormOfName"),
        ("nawi", "realName"),
        ("pseu", "pseudonymName"),
    ],
)
def test_a_coded_variant_keeps_its_kind_and_makes_no_second_person(code, name):
    values = said(record(A, "Merkel, Angela", f"400 Kasner, Angela$4{code}"))
    assert values[f"{name}OfThePerson"] == values["variantNameForThePerson"] == ["Kasner, Angela"]
    assert values["type"] == [f"{GNDO}DifferentiatedPerson"]


@pytest.mark.parametrize(
    ("codes", "tag"),
    [("$UCyrl$Lrus", "ru"), ("$UCyrl$Lsrp", "sr-Cyrl"), ("$UHans$Lchi", "zh-Hans"), ("$UCyrl", "und-Cyrl")],
)
def test_scripts_and_languages_give_valid_tags(codes, tag):
    assert said(f"100 $PX\n400 $T01{codes}%%$PЯ")["variantNameForThePerson"] == [f"Я@{tag}"]


def test_a_name_with_a_title_is_a_work(records):
    assert summary(marc(("100", "aGoethe, Johann Wolfgang von", "tFaust"))).skipped == 1
    assert summary(records / "dnb-2017-works.xml").mapped == 0


@pytest.mark.parametrize("spelling", ["{}", "(DE-588){}", "gnd/{}", "http://d-nb.info/gnd/{}", GND + "{}"])
def test_every_spelling_of_a_number_is_one_node(spelling):
    number = spelling.format("11850391x")
    assert said(record(A, "A, B", f"500 !{number}!$4bezf"))["familialRelationship"] == ["11850391X"]
    assert [each.id for each in gndgraph.find(number, io.StringIO(record("11850391X", "A, B")))] == ["11850391X"]


def test_only_the_number_without_a_check_digit_is_reported():
    text = "".join(record(number, "A, B") for number in ("4034724-2", "11850391X", "4015016-"))
    assert [each.value for each in findings(text, select="identifier")] == ["4015016-"]


@pytest.mark.parametrize("url", ["http://example.org/a b", "http://example.org/a|b", "http://example.org/#a#b"])
def test_a_bad_url_is_reported_and_the_dump_stays_valid(url):
    text = record(A, "A, B", f"670 Homepage$u{url}")
    assert [each.value for each in findings(text, select="url-form")] == [url]
    command = [program("rapper"), "-qc", "-i", "ntriples", "-", "urn:x"]
    assert subprocess.run(command, input=converted(text), check=False).returncode == 0


@pytest.mark.parametrize(
    ("data", "position"),
    [
        (f"<collection>\n{marc(('100', 'aA, B'))}\n<record><leader></record>".encode(), "bad:3: ill-formed XML"),
        (gzip.compress(record(A, "A, B").encode() * 50, mtime=0)[:-20], "cut short at byte"),
    ],
)
def test_unreadable_input_leaves_the_last_dump_untouched(tmp_path, data, position):
    gndgraph.publish(io.StringIO(record(A, "A, B")), tmp_path / "out")
    (tmp_path / "bad").write_bytes(data)
    before = files_of(tmp_path)
    done = run("publish", tmp_path / "bad", "-o", tmp_path / "out")
    assert (done.returncode, files_of(tmp_path)) == (2, before)
    assert position in done.stderr


@pytest.mark.parametrize(
    ("to", "damage"),
    [
        ("marc", lambda data: b"00099" + data[5:]),
        ("marc", lambda data: data.replace(b"\x1faZwei", b"\x1f\xffZwei")),
        ("pica", lambda data: data.replace(b"\x1faZwei", b"\x1f!Zwei")),
        ("pica", lambda data: data.replace(b"Zwei", b"Zw\xffi")),
        ("pica", lambda data: data.replace(b"002@ \x1f0Tp1\x1e", b"")),
    ],
)
def test_the_record_after_a_damaged_one_is_read(to, damage, caplog):
    def written(name):
        return (
            converted(f"100 {name}, A", to="marc")
            if to == "marc"
            else f"002@ \x1f0Tp1\x1e028A \x1fdA\x1fa{name}\x1e\n".encode()
        )

    assert headings(written("Eins") + damage(written("Zwei")) + written("Drei")) == ["Eins, A", "Drei, A"]
    assert "<stream>:2: damaged record" in caplog.text


def test_a_winibw_download_from_windows(records):
    clean = (records / "winibw-2012-pica3.txt").read_bytes()
    assert statements(b"\xef\xbb\xbf" + clean.replace(b"\n", b"\r\n")) == statements(clean)


def test_a_person_who_asks_to_be_removed_is_in_no_file(tmp_path):
    text = (
        record(A, "Verborgen, Vera", f"039 gnd/{D}", f"500 !{B}!Offen, Otto$4pseu", "548 1980$4datl", "548 1981$4datl")
        + record(
            B,
            "Offen, Otto",
            f"500 !{A}!Verborgen, Vera$4nawi",
            "400 Verborgen, Vera$4nawi",
            "678 $bSohn von Vera Verborgen",
            "678 $bMaler",
        )
        + record(
            C,
            "$POffen$lFamilie",
            f"500 !{D}!Früher, Vera$4mitg",
            "500 Verborgen, Vera$4mitg",
            f"500 !{B}!Offen, Otto$4mitg",
        )
        + stub(E, D)
    )
    gndgraph.publish(io.StringIO(text), tmp_path, exclude=[A], to="ttl,jsonld,rdfxml")
    content = b"".join(
        gzip.decompress(data) if name.endswith(".gz") else data
        for name, data in files_of(tmp_path).items()
        if "words-" not in name
    ).decode()
    assert [word for word in ("Verborgen", "Vera", A, D, E) if word in content] == []
    kept = statements(tmp_path / "graph.nt.gz")
    assert {(B, "biographicalOrHistoricalInformation", "Maler@de"), (B, "memberOfTheFamily", C)} <= kept
