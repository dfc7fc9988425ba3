"""Each kind of file gives its references with their places, and bad input is named."""

import gzip
import html
import io
import socket

import pytest
from reference_samples import (
    ANCIENT,
    FAMILY,
    HOLLBERG,
    LUDWIG,
    RECORDS,
    REDLICH,
    RETIRED,
    URI,
    WILHELM,
    WRITERS,
    as_aleph,
    as_iso2709,
    as_marcxml,
    checked,
    letter,
    pers_name,
    repaired,
    statuses,
    tei,
)

from gndgraph import InputError
from gndgraph.references.user_file import UserFile
from helpers import run

LINKED = f"700 1#$aRedlich, Ernst$d1851-1922$0(DE-588){REDLICH}"


def found(given, **options):
    return [(row.record, row.field, row.name, row.gnd_id) for row in checked(given, **options)]


@pytest.mark.parametrize("written", WRITERS)
def test_only_the_fields_of_persons_are_read(written):
    link = f"$0(DE-588){REDLICH}"
    fields = [
        f"100 1#$aA$0(DE-627){HOLLBERG}{link}$0{URI}{REDLICH}", f"600 17$aB$1(DE-588){REDLICH}", f"689 00$aC$Dp{link}",
        f"700 1#$aD$9(DE-588){REDLICH}", f"800 1#$aE$0{REDLICH}$2gnd", f"880 1#$6100-01$aF{link}",
        f"689 01$aG$Dp$tWerk{link}", f"689 02$aH$Ds{link}", f"710 2#$aI{link}", f"880 10$6245-02$aJ{link}",
        f"700 1#$aK$0(DE-627){HOLLBERG}",
    ]  # fmt: skip
    tags = ("100", "600", "689", "700", "800", "880")
    assert found(written([], fields)) == [("t2", *pair, REDLICH) for pair in zip(tags, "ABCDEF", strict=True)]


def test_marcxml_is_read_in_any_wrapping():
    plain = as_marcxml([LINKED]).decode()
    record = plain[plain.index("<record") : plain.index("</collection")]
    sru = "<searchRetrieveResponse><records><record><recordData>{}</recordData></record></records>"
    sru += "</searchRetrieveResponse>"
    prefixed = plain.replace("<", "<m:").replace("<m:/", "</m:").replace("<m:?", "<?").replace("xmlns", "xmlns:m")
    commented = plain.replace("<record>", f"<!-- {record} --><record>").replace("Redlich", "<![CDATA[Red]]>lich")
    forms = [record, prefixed, commented, sru.format(record), sru.format(html.escape(record)), plain.encode("utf-16")]
    for each in (*forms, gzip.compress(plain.encode())):
        assert found(each) == [("t1", "700", "Redlich, Ernst, 1851-1922", REDLICH)]
    assert len(found(plain * 2)) == 2


PICA = [
    "003@ $0123",
    f"021A $9555$7Tp1$Agnd$0{HOLLBERG}$aHollberg$YAnother title",
    f"028A $9{REDLICH}$7Tp1$Vpiz$Agnd$0{REDLICH}$E1851$B1922$aRedlich$dErnst$BHrsg.",
    f"028C/01 $9777$VTpv1$7gnd/{REDLICH}$ARedlich$DErnst$E1851",
    f"028C/02 $9777$8Redlich, Ernst *1851-1922* ; ID: gnd/{REDLICH}",
    f"028C/03 $9{HOLLBERG}",
    f"041A $9888$7Tp1$Agnd$0{HOLLBERG}$aHollberg$7Tu1$Agnd$04123310-4$tWerk",
    "041A/01 $9999$7Tg1$Agnd$04065105-8$aWeimar",
]


def _pica_xml():
    fields = ((each[:4], (f'<subfield code="{x[0]}">{x[1:]}</subfield>' for x in each.split("$")[1:])) for each in PICA)
    return (
        "<record>"
        + "".join(f'<datafield tag="{tag}">{"".join(inner)}</datafield>' for tag, inner in fields)
        + "</record>"
    )


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(PICA),
        "\r\n".join(PICA).replace("$", "ƒ"),
        "\x1e".join([*PICA, "\n"]).replace("$", "\x1f"),
        "\x1e".join([*PICA, "\x1d"]).replace("$", "\x1f"),
        "\n\x1e".join(["\x1d", *PICA]).replace("$", "\x1f"),
        _pica_xml(),
    ],
)
def test_pica_is_reported_and_never_repaired(gnd, text):
    rows = checked(text, gnd)
    assert [(row.record, row.field, row.status, row.fix) for row in rows] == [
        ("123", "028A", "ok", None), ("123", "028C", "stale", None), ("123", "028C", "ok", None),
    ]  # fmt: skip
    assert repaired(text, gnd) == text.encode()


def test_tei_has_persons_in_many_elements():
    ref = f'ref="http://viaf.org/viaf/1 {URI}{REDLICH}"'
    body = f"""<div xml:id="d1"><persName {ref}>A<note>n</note></persName><author {ref}>B</author>
        <editor {ref}>C</editor>
        <rs type="person" {ref}>D</rs><name type="person" {ref}>E</name><rs type="place" {ref}>x</rs>
        <orgName {ref}>x</orgName><author {ref}><orgName>x</orgName></author></div>
        <person xml:id="p1"><persName><surname>F</surname>, <forename>G</forename></persName>
          <idno type="URL" subtype="gnd">{URI}{REDLICH}</idno><idno type="viaf">{HOLLBERG}</idno>
          <affiliation><idno type="gnd">4065105-8</idno></affiliation></person>
        <person xml:id="gnd-{REDLICH}"><persName>H</persName></person>
        <person xml:id="gnd-{REDLICH}"><persName>I</persName><idno type="PND">{REDLICH}</idno></person>"""
    assert [row[:3] for row in found(tei(body))] == [
        ("d1", "persName", "A"), ("d1", "author", "B"), ("d1", "editor", "C"), ("d1", "rs", "D"), ("d1", "name", "E"),
        ("p1", "idno", "F, G"), (f"gnd-{REDLICH}", "person", "H"), (f"gnd-{REDLICH}", "idno", "I"),
    ]  # fmt: skip


def test_our_own_register_is_read_back(gnd):
    rows = checked(run("persons", gnd, "--format", "tei").stdout, gnd)
    assert {(row.gnd_id, row.status) for row in rows} >= {(each, "ok") for each in (HOLLBERG, LUDWIG, FAMILY, ANCIENT)}
    assert {row.status for row in rows} <= {"ok", "split", "undifferentiated"}


def test_an_edition_may_quote_a_title(gnd):
    quoted = "<xenoData><record><leader>00000nam a2200000 c 4500</leader></record></xenoData>"
    assert statuses(tei(quoted + pers_name("Hollberg", RETIRED)), gnd) == ["retired"]


def test_ead_mods_and_beacon_are_read(gnd):
    ead = f"""<ead><c id="c1">
        <persname source="GND" authfilenumber="{RETIRED}" normal="Hollberg, A.">Der Graf</persname>
        <famname source="gnd" authfilenumber="{FAMILY}">Hahn</famname>
        <persname source="VIAF" authfilenumber="{REDLICH}">Felix Ortler</persname></c></ead>"""
    mods = f"""<mods xmlns="http://www.loc.gov/mods/v3"><name type="corporate" valueURI="{URI}4065105-8"/>
        <name type="personal" valueURI="{URI}{REDLICH}"><namePart type="given">Otto</namePart>
        <namePart type="family">Redlich</namePart></name>
        <recordInfo><recordIdentifier>m1</recordIdentifier></recordInfo></mods>"""
    beacon = f"\ufeff#FORMAT: BEACON\r\n\r\n{RETIRED}|3|{RETIRED}\r\n{URI}{REDLICH}|Felix Ortler\r\n12345\r\n"
    assert [(x.record, x.field, x.status) for x in checked(ead, gnd)] == [
        ("c1", "persname", "retired"),
        ("c1", "famname", "ok"),
    ]
    assert [(x.record, x.name, x.status) for x in checked(mods, gnd)] == [("m1", "Redlich, Otto", "conflict")]
    assert [(x.line, x.status) for x in checked(beacon, gnd)] == [(3, "retired"), (4, "conflict"), (5, "invalid")]
    assert repaired(beacon, gnd) == beacon.replace(RETIRED, HOLLBERG, 1).encode()
    assert repaired(ead, gnd) == ead.replace(RETIRED, HOLLBERG).encode()
    with pytest.raises(InputError, match="not those of the GND"):
        checked("#FORMAT: BEACON\n#PREFIX: http://viaf.org/viaf/\n123")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            f"Nachname,Vorname,geb.,GND-ID\nRedlich,Ernst,1851,{REDLICH}\nRedlich,Ernst,1790,{REDLICH}\n",
            ["ok", "conflict"],
        ),
        (
            f"Von;Von GND;An;An GND;Ort GND\nErnst Redlich;{REDLICH};Felix Ortler;{HOLLBERG};4065105-8\n",
            ["ok", "conflict"],
        ),
        (
            "Name;GND\nErnst Redlich;keine\nErnst Redlich;1,9E+09\nErnst Redlich;1900031\n",
            ["unlinked", "invalid", "invalid"],
        ),
        (f"Name;GND\nBrüder;{HOLLBERG}, {WILHELM}\n", ["ok", "ok"]),
        (f"{RETIRED}\n# a comment\n{REDLICH} Redlich\n", ["retired", "ok"]),
        (f"Felix Ortler\t{REDLICH}\nErnst Redlich\t{REDLICH}\n", ["conflict", "ok"]),
        (f"Name;PPN\nErnst Redlich;{HOLLBERG}\n", []),
    ],
)
def test_a_table_has_its_numbers_beside_its_names(gnd, table, expected):
    assert statuses(table, gnd) == expected


STALE = [f"700 1#$aRedlich, Ernst$0(DE-588){REDLICH}"]
BINARY, XML = as_iso2709(STALE), as_marcxml(STALE, STALE, STALE)


@pytest.mark.parametrize(
    ("data", "line", "damaged"),
    [
        (BINARY + (bad := b"00001" + BINARY[5:]) + BINARY, 2, bad),
        (BINARY + (bad := BINARY[:27] + b"0009" + BINARY[31:]) + BINARY, 2, bad),
        (BINARY + (bad := BINARY.replace(b"Ernst", b"Ern\xfft")) + BINARY, 2, bad),
        (BINARY * 2 + BINARY[:-9], 3, BINARY[:-9]),
        (XML.replace(b">t2<", b">t & 2<"), 9, b">t & 2<"),
        (XML.replace(b"</record>", b"", 1), 3, b"t1"),
        (XML[:-40], 15, XML[-90:-40]),
    ],
)
def test_a_damaged_record_is_named_and_copied(gnd, data, line, damaged):
    notices = []
    result = repaired(data, gnd, notices=notices)
    assert [(each.kind, each.line) for each in notices] == [("damage", line)]
    assert damaged in result
    assert result.count(b"1851-1922") == 2


def test_a_collection_that_breaks_off_between_records_is_named():
    checked(XML.removesuffix(b"</collection>\n"), notices=(notices := []))
    assert [each.kind for each in notices] == ["damage"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "no kind of file"),
        (b"<html><p>x</p></html>", "no kind of file"),
        (b"<svg/>", "no kind of file"),
        (RECORDS, "no kind of file"),
        (tei("<p>\n</q>"), ":3: ill-formed XML"),
        ('<!DOCTYPE TEI [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>' + tei("&b;"), "entity b is refused"),
        (tei("<p>" * 70), "nested more than"),
        (gzip.compress(XML)[:-30], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_file_that_cannot_be_read_says_why(data, message):
    with pytest.raises(InputError, match=message):
        checked(data)


@pytest.mark.parametrize("data", [tei("<p/>"), as_iso2709(["245 10$aT"]), "Name;Ort\nA;B\n", "Just some words."])
def test_a_file_without_references_says_so(data):
    assert checked(data, notices=(notices := [])) == []
    assert "no references" in notices[-1].message


def test_no_entity_is_fetched(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("Secret")
    with socket.create_server(("127.0.0.1", 0)) as server:
        declarations = f'<!ENTITY s SYSTEM "{secret.as_uri()}"><!ENTITY gnd "{URI}">'
        start = f'<!DOCTYPE TEI SYSTEM "http://127.0.0.1:{server.getsockname()[1]}/tei.dtd" [{declarations}]>'
        assert found(start + tei(f'<persName ref="&gnd;{REDLICH}">M&uuml;ller&s;</persName>'))[0][2:] == (
            "Müller",
            REDLICH,
        )
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("size", [1, 7, 64])
def test_the_size_of_the_chunks_changes_nothing(gnd, monkeypatch, size):
    files = [XML, BINARY * 2, as_aleph(STALE, STALE), f"Name;GND\nÄ;{RETIRED}\n".encode("utf-16")]
    files.append(tei(f"<p>ä</p>{letter(pers_name('Hollberg', RETIRED))}" * 2).encode())
    expected = [(checked(each, gnd), repaired(each, gnd)) for each in files]
    monkeypatch.setattr(UserFile.chunks, "__defaults__", (size,))
    assert [(checked(io.BytesIO(each), gnd), repaired(each, gnd)) for each in files] == expected
