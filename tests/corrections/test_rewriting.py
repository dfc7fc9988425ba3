"""All but the corrections stays byte for byte, and `fix` as a command."""

import codecs
import gzip
import io
import subprocess
from unicodedata import normalize

import pytest
from notations import NOTATIONS, fixed

import gndgraph
from gndgraph.api.checking import write_report
from helpers import A, B, converted, csv_rows, findings, json_lines, program, record, run

TYPED = """\
Drafts of Monday

# first
100  Münchhausen, Börries{} \n\
377 {} ; eng
548 {}$4datl$v  laut   NDB
670 a source that is
 wrapped
999 local$xfield

100 Damaged, Record
not a field

005 Ts1
150 Skipped
377 deu


100 $PDer @Öhmd$n{}$lBayern, König"""
WRONG, RIGHT = TYPED.format(" von", "deu", "1874-1945", "2"), TYPED.format("$cvon", "ger", "1874$b1945", "II.")


@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: normalize("NFD", text).encode(),
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("cp1252"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
    ],
)
def test_typed_text_stays_as_it_was_saved(saved):
    assert fixed(saved(WRONG))[0] == saved(RIGHT)


def test_records_across_chunks(monkeypatch, small_batches):
    monkeypatch.setattr("gndgraph.corrections.fixing._CHUNK_BYTES", 7)
    for notation in ("pica3", "pica-download", "pica-json", "pica-xml", "marc"):
        wrong, right = (
            NOTATIONS[notation]("".join(record(each, "Müller, Herta", f"377 {code}") for each in (A, B)))
            for code in ("deu", "ger")
        )
        assert fixed(wrong)[0] == right


def test_an_added_field_takes_the_line_ends_and_the_accents_of_its_record():
    text = "100 Dönhoff, Marion$lGräfin\r\n670 NDB"
    added = "\r\n550 Gräfin$4adel\r\n550 !040004643!Adel$4obin\r\n670"
    assert fixed(normalize("NFD", text))[0] == normalize("NFD", text.replace("\r\n670", added))


def test_aleph_keeps_its_blanks_and_its_generated_dates_follow():
    text = "100 $p Kleist, Otto {} $d {}\n400 $P Karl $d {}\n548 $a {}  $4 datl\n"
    assert fixed(text.format("von", *["01747-1814"] * 3))[0] == text.format("<<von>>", *["1747-1814"] * 3)


def test_a_new_code_in_marc_takes_away_what_was_generated_from_the_old_one():
    text = "035    $a (DE-588){}\n075    $b pif $2 gndspec\n100 3  $a Hahn $c Familie\n548    $a 1600-1800 {}\n"
    old = "$4 datl $4 https://d-nb.info/standards/elementset/gnd#dateOfBirthAndDeath $w r $i Lebensdaten"
    assert fixed(text.format(A, old), select="family-no-life-dates")[0] == text.format(A, "$4 rela $w r")


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("dnb-2025.mrc", b"\x1fcXA-DE\x1e", b"\x1fcxa-de\x1e"),
        ("hbz-2024.mrc", b"\x1f4ortg", b"\x1f4Ortg"),
        ("dnb-2017-persons.xml", b">4:datl<", b">4:Datl<"),
        ("dnb-2017-persons-reindented.xml", b">XA-DE<", b">DE<"),
        ("dnb-2017-oai.xml", b">4:beru<", b">4:BERU<"),
        ("winibw-2012-pica3.txt", b"$4datl", b"$4dat1"),
        ("winibw-2012-picaplus.txt", "ƒ4datl".encode(), "ƒ4datI".encode()),
        ("persons-and-names-crlf.dat", b"\x1f4datl", b"\x1f4DATL"),
        *((f"lovelace.{end}", b"XA-GB", b"xa-gb") for end in ("bin", "dat", "import", "json", "mrc", "plain", "xml")),
        ("lovelace-spaced.txt", b"XA-GB", b"xa-gb"),
    ],
)
def test_a_spoilt_real_file_becomes_the_real_one_again(records, name, right, wrong):
    real = (records / name).read_bytes()
    spoilt = real.replace(right, wrong)
    output, done = fixed(spoilt, select="country-code-value,relation-code-unknown")
    assert done.records and output.replace(wrong, right) == real  # records of other types stay spoilt
    assert not [each for each in findings(output, select=list(done.corrected)) if each.fix]


def test_several_files_become_one(tmp_path):
    (tmp_path / "a.txt").write_text("100 Hesse, Hermann\n377 deu")
    (tmp_path / "b.txt.gz").write_bytes(gzip.compress(codecs.BOM_UTF8 + b"100 Mann, Thomas\n377 deu\n"))
    assert fixed(tmp_path)[0] == b"100 Hesse, Hermann\n377 ger\n\n100 Mann, Thomas\n377 ger\n"


def test_what_cannot_be_written_again_is_refused(tmp_path):
    text = record(A, "Hesse, Hermann", "377 deu")
    for name, data in {"a.txt": text.encode(), "a.nt": converted(text), "a.xml": converted(text, to="marcxml")}.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "b.xml").write_bytes(data)
    gndgraph.load(tmp_path / "store", tmp_path / "a.txt")
    for names, message in (
        (["a.nt"], "holds triples"),
        (["store"], "holds triples"),
        (["a.txt", "a.xml"], "cannot become one file"),
        (["a.xml", "b.xml"], "cannot become one file"),
    ):
        with pytest.raises(gndgraph.UsageError, match=message):
            gndgraph.fix([tmp_path / name for name in names], io.BytesIO())
    with pytest.raises(gndgraph.UsageError, match="cannot be the output"):
        gndgraph.fix(tmp_path / "a.txt", tmp_path / "a.txt")
    assert (tmp_path / "a.txt").read_text() == text
    diff, _ = fixed([tmp_path / "a.txt", tmp_path / "a.xml"], diff=True)
    assert b"+377 ger\n" in diff and b"+377    $a ger $2 iso639-2b\n" in diff


def test_the_diff_of_typed_records_is_one_that_patch_applies(tmp_path):
    (path := tmp_path / "drafts.txt").write_text(
        "100 Dönhoff, Marion$lGräfin\n\n100 Hesse, Hermann\n400 Hesse, Hermann\n\n100 Mann, Thomas\n377 deu\n", "utf-8"
    )
    expected, (diff, _) = fixed(path)[0], fixed(path, diff=True)
    subprocess.run([program("patch"), path], input=diff, check=True, capture_output=True)
    assert path.read_bytes() == expected


def test_the_command_says_what_it_did_and_what_it_left(tmp_path):
    done = run("fix", "-", "-o", tmp_path / "right.pica3", "-j", 1, stdin=WRONG)
    assert (tmp_path / "right.pica3").read_bytes() == RIGHT.encode()
    assert done.returncode == 1 and "damaged record" in done.stderr
    assert "4 corrections in 2 records: language-code (1), " in done.stderr
    assert "left for a person: country-code (2)" in done.stderr


@pytest.mark.parametrize(
    ("notation", "fix"),
    [
        ("pica3", "377 ger;eng"),
        ("aleph", "377 $a ger $a eng"),
        ("pica-json", "042C $ager$aeng"),
        ("marc", "377    $a ger $a eng"),
    ],
)
def test_a_finding_has_its_correction_in_the_notation_of_the_input(notation, fix):
    text = NOTATIONS[notation](record(A, "Hesse, Hermann", "377 deu;eng"))
    assert [each.fix for each in findings(text, select="language-code")] == [fix]


def test_every_report_has_the_correction(tmp_path):
    def report(format):
        output = io.BytesIO()
        write_report(io.StringIO(text), output, format, complete=True, select="language-code,country-code")
        return output.getvalue().decode()

    text = record(A, "Hesse, Hermann", "377 deu")
    assert [row["fix"] for row in json_lines(report("jsonl"))] == [None, "377 ger"]
    assert [row["fix"] for row in csv_rows(report("csv"))] == ["", "377 ger"]
    assert all("377 ger" in report(format) for format in ("text", "html", "shacl"))
    gndgraph.publish(io.StringIO(text), tmp_path / "out")
    assert "377 ger" in next((tmp_path / "out").glob("findings.csv")).read_text("utf-8")
