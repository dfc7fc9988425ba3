"""Text with one field a line: joined, wrapped, pasted and mistyped."""

import io
import textwrap

import pymarc
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import gndgraph
from gndgraph.formats.inputs import Input
from gndgraph.formats.records.registry import RECORD_FORMATS
from helpers import CASES, A, B, C, D, converted, fired, headings, said, statements, summary

PEOPLE = {A: ("Müller", "Jörg"), B: ("Offen", "Otto"), C: ("Geheim", "Erika"), D: ("Offen", "Ottilie")}
NOTE = "Verfasserin von mehr als 100 Gedichten und über 400 Briefen, lebte von 1801 an rund 550 Tage in Rom, 19 in Wien"
TEMPLATES = {
    "pica3": "005 Tp1\n008 piz\n035 gnd/{0}\n100 {1}, {2}\n548 1801$b1870$4datl\n678 $b{3}",
    "aleph": "035 $a (DE-588){0}\n093 $a piz\n100 $p {1}, {2}\n548 $a 1801-1870 $4 datl\n678 $b {3}",
    "pica-plain": "002@ $0Tp1\n007K $agnd$0{0}\n028@ $P{2}\n028A $d{2}$a{1}\n050G $b{3}\n060R $a1801$b1870$4datl",
    "marc-lines": "00000nz  a2200000n  4500\n035    $a (DE-588){0}\n100 1  $a {1}, {2}\n678    $b {3}",
    "marcmaker": "=LDR  00000nz  a2200000n  4500\n=035  \\\\$a(DE-588){0}\n=100  1\\$a{1}, {2}\n=678  \\\\$b{3}",
    "aleph-seq": "000000001 035   L $$a(DE-588){0}\n000000001 100   L $$p{1}, {2}\n000000001 678   L $$b{3}",
    "pica-normalized": "002@ \x1f0Tp1\x1e007K \x1fagnd\x1f0{0}\x1e028A \x1fd{2}\x1fa{1}\x1e",
    "pica-import": "\x1d\n\x1e002@ \x1f0Tp1\n\x1e007K \x1fagnd\x1f0{0}\n\x1e028A \x1fd{2}\x1fa{1}",
    "pica-json": '[["002@",null,"0","Tp1"],["007K",null,"a","gnd","0","{0}"],["028A",null,"d","{2}","a","{1}"]]',
    "marc-json": '[["035"," "," ","a","(DE-588){0}"],["100","1"," ","a","{1}, {2}"]]',
}
TYPED = list(TEMPLATES)[:5]
JOINTS = ["\n\n", "\n", "", "\ufeff", "\n\ufeff", "\r\n", "\n\n\ufeff", "\n\x1a"]
PAGE_BREAKS = ["\f", "\n\f", "\n\n\f", "\n\f\n"]
quick = settings(max_examples=25, derandomize=True, deadline=None, phases=[Phase.generate])


def written(name, number):
    return TEMPLATES[name].format(number, *PEOPLE[number], NOTE)


def read(text, name, size=1 << 20):
    """What the records say, without their places."""
    format = RECORD_FORMATS["marc-lines" if name == "marcmaker" else name]
    pieces = format.cut(Input(io.BytesIO(text.encode())), size)
    return [[field[:2] for field in each.fields] for line, data in pieces for each in format.read(data, "", line)]


def alone(name, numbers):
    return [each for number in numbers for each in read(written(name, number), name)]


@pytest.mark.parametrize("name", TEMPLATES)
@quick
@given(st.data(), st.permutations(list(PEOPLE)), st.integers(20, 600))
def test_joining_and_cutting_change_no_record(name, data, numbers, size):
    joints = st.sampled_from(JOINTS + PAGE_BREAKS * (name in TYPED))
    text = "".join(written(name, number) + data.draw(joints) for number in numbers)
    assert read(text, name, size) == alone(name, numbers)


@pytest.mark.parametrize("name", TYPED)
@quick
@given(st.data(), st.integers(45, 90), st.sampled_from(["\n", "\n\n"]), st.integers(20, 600))
def test_wrapping_and_page_breaks_change_no_record(name, data, width, joint, size):
    line_end = data.draw(st.sampled_from(["\n", "\r\n", "\v", "\u2028", "\x85"]))

    def pasted(number):
        lines = [part for line in written(name, number).split("\n") for part in textwrap.wrap(line, width)]
        at = data.draw(st.integers(1, len(lines) - 1))
        return "\n".join(lines[:at]) + data.draw(st.sampled_from(PAGE_BREAKS)) + "\n".join(lines[at:])

    text = joint.join(map(pasted, PEOPLE)).replace("\n", line_end)
    assert read(text, name, size) == alone(name, PEOPLE)


@pytest.mark.parametrize("name", TYPED)
def test_a_long_file_without_blank_lines_is_cut_between_records(name, monkeypatch):
    monkeypatch.setattr("gndgraph.runtime.limits.RECORD_BYTES", 20_000)
    numbers = list(PEOPLE) * 70
    assert read("\n".join(written(name, number) for number in numbers), name, 1000) == alone(name, PEOPLE) * 70


@pytest.mark.parametrize("name", TEMPLATES)
def test_joined_files_are_detected(name):
    assert [each.split(",")[0] for each in headings(written(name, A) + "\n\ufeff" + written(name, B))] == [
        "Müller",
        "Offen",
    ]


@pytest.mark.parametrize("joint", ["", "\n\ufeff", "\n\f", "\n\f\n"])
@pytest.mark.parametrize("size", [30, 1 << 20])
def test_a_joint_takes_nothing_from_the_records_beside_it(joint, size):
    for name, first, second in (
        ("aleph-seq", written("aleph-seq", A), written("aleph-seq", B).replace("000000001", "000000002")),
        ("pica-import", "'" + written("pica-import", A), "'" + written("pica-import", B)),
    ):
        assert read(first + joint + second + "\n", name, size) == alone(name, [A, B])


@pytest.mark.parametrize("to", ["pica3", "marc", "marcxml", "nt", "ttl", "jsonld", "rdfxml"])
def test_the_end_of_file_mark_of_windows_is_no_content(to):
    data = converted(written("pica3", B), to=to)
    assert converted(data.rstrip(b"\n") + b"\x1a") == converted(data + b"\x1a") == converted(data)


@pytest.mark.parametrize("to", ["marc", "marcxml"])
def test_a_page_break_between_files_costs_no_record(to):
    assert len(headings(b"\f".join(converted(written("pica3", each), to=to) for each in (A, B)))) == 2


@pytest.mark.parametrize("name", ["joined.pica3", "word-line-breaks.pica3"])
def test_two_persons_stay_two(name):
    found = [(each.id, each.heading) for each in gndgraph.headings(CASES / name)]
    assert found == [("1900001020", "Offen, Otto"), ("1900001012", "Geheim, Erika, 1970-")]


@pytest.mark.parametrize(
    ("lines", "sizes"),
    [
        (f"100 A, B|035 gnd/{A}|100 C, D|035 gnd/{B}", [2, 2]),
        (f"035 gnd/{A}|100 A, B|100 C, D|035 gnd/{B}", [2, 2]),
        (f"100 A, B|548 1801$4datl|005 Tp1|035 gnd/{B}|100 C, D", [2, 3]),
        (f"005 Tp1|035 gnd/{A}|010 zd|005 Tp1|035 gnd/{B}|100 C, D", [3, 3]),
        (f"035 gnd/{A}|100 A, B|005 Tp1|010 zd|035 gnd/{B}", [2, 3]),
        ("008 piz|100 A, B|008 piz|100 C, D", [2, 2]),
        ("100 A, B|\f100 C, D", [1, 1]),
        ("100 A, B|548 1801$4datl100 C, D", [2, 1]),
        (f"005 Tp1|035 gnd/{A}|100 A, B|100 C, D|005 Tp1|035 gnd/{B}|100 E, F", [4, 3]),
        ("005 Tp1|008 piz|008 pik|100 A, B|005 Tp1|008 piz|100 C, D", [4, 3]),
        ("005 Tp1|008 piz|100 A, B|548 1801$4datl|100 C, D", [5]),
        (f"005 Tp1|035 gnd/{A}|100 A, B|035 gnd/{B}", [4]),
        ("043 XA-DE|100 A, B|375 m|043 XA-AT|375 f", [5]),
        ("005 Tp1|005 Tp3|008 piz|008 pik|100 A, B|100 C, D", [6]),
    ],
)
def test_one_repeated_field_starts_no_record(lines, sizes):
    assert [len(each) for each in read(lines.replace("|", "\n"), "pica3")] == sizes


def test_a_repeated_100_is_still_a_finding():
    assert fired("005 Tp1\n008 piz\n100 A, B\n100 C, D") > fired("005 Tp1\n008 piz\n100 A, B")


@pytest.mark.parametrize("name", TEMPLATES)
@pytest.mark.parametrize("mark", "\xad\u200b\u200e\u200f\u202a\u2066\u2060\u200c\u200d")
def test_invisible_marks_are_dropped(name, mark):
    marked = written(name, B).replace("Offen", f"Of{mark}fen").replace(B, B[:4] + mark + B[4:])
    assert read(marked, name) == alone(name, [B])


@pytest.mark.parametrize("name", ["علی\u200cرضا", "ශ්\u200dරී", "र्\u200dय"])
def test_joiners_stay_where_a_script_needs_them(name):
    assert headings(f"100 $P{name}") == [name]


def test_a_line_that_ends_in_a_hyphen():
    assert said("100 A, B\n692 Bio-\nund Chemo-\nInformatik")["publication"] == ["Bio- und Chemo-Informatik"]


def test_text_from_a_pdf_or_a_reply():
    clean = "100 Pfiffig, Anna\n043 XA-DE\n678 $bMalerin und Dichterin\n\n100 A, B"
    assert statements(
        clean.replace("fi", "\ufb01").replace("A-D", "A\u2011D").replace("Dich", "Dich\xad\n")
    ) == statements(clean)
    assert statements("> " + clean.replace("\n", "\n> ")) == statements(clean)


@pytest.mark.parametrize(
    ("end", "line", "goes_on"),
    [
        ("Schrieb über", "100 Gedichte, Lieder und Briefe", True),
        ("Schrieb", "100 Gedichte", True),
        ("Schrieb mehr als", "400 Lieder", True),
        ("Lebte etwa", "700 Tage in Rom", True),
        ("Hinterließ", "250 Briefe", True),
        ("Dichterin", "400 Musterin, Anna", False),
        ("Dichterin", "400 Anna", False),
        ("Dichterin", "550 Malerin", False),
        ("Tochter von", "500 Muster, Bert$4bezf", False),
        ("Dichterin", "100 Zweite, Anna", False),
        ("Dichterin", "375 f", False),
        ("Dichterin", "670 Lexikon der Frau", False),
    ],
)
def test_a_note_may_go_on_with_a_number(end, line, goes_on):
    (note,) = said(f"100 Muster, Anna\n678 $b{end}\n{line}")["biographicalOrHistoricalInformation"]
    assert note.removesuffix("@de") == (f"{end} {line}" if goes_on else end)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"100 Muster, Anna\n{slip}\n548 1801$4datl"
            for slip in ("55O Maler$4berc", "55 Maler", "5500 Maler", "550Maler")
        ),
        "100 Muster, Anna\n4OO Muster, A.\n548 1801$4datl",
        f"035 gnd/{A}\n55O Maler$4berc\n100 Muster, Anna\n548 1801$4datl",
        "100 $p Muster, Anna\n55O $s Maler $4 berc\n548 $a 1801- $4 datl",
        "100 1  $a Muster, Anna\n55O    $a Maler $4 berc\n548    $a 1801- $4 datl",
        "028A $dAnna$aMuster\nO41R $aMaler$4berc\n060R $a1801$4datl",
    ],
)
def test_a_mistyped_tag_costs_only_its_line(text, caplog):
    assert headings(text) == ["Muster, Anna, 1801-"]
    assert caplog.text.count("<stream>:2: ") == caplog.text.count("is no field") == 1


@pytest.mark.parametrize("line", [f"O35 gnd/{A}", "Dichterin"])
def test_a_mistyped_number_and_a_stray_line_are_damage(line):
    assert summary(f"100 Muster, Anna\n{line}").damaged == 1


MARC = "=100  1\\$aMuster, Anna$d1700-1760\n=400  0\\$aAnna$cHeilige\n=548  \\\\$a1700-1760$4datl"


@pytest.mark.parametrize(
    "text",
    [
        "100 1  $a Muster, Anna $d 1700-1760\n400 0  $a Anna $c Heilige\n548    $a 1700-1760 $4 datl",
        "100 1 $aMuster, Anna$d1700-1760\n400 0 $aAnna$cHeilige\n548   $a1700-1760$4datl",
        "100 1# $aMuster, Anna$d1700-1760\n400 0# $aAnna$cHeilige\n548 ## $a1700-1760$4datl",
        "100\t1_\t|a Muster, Anna |d 1700-1760\n400\t0_\t|a Anna |c Heilige\n548\t__\t|a 1700-1760 |4 datl",
        "100: 1. $a Muster, Anna $d 1700-1760\n400: 0 # $a Anna $c Heilige\n548: .. $a 1700-1760 $4 datl",
        "100 [1 ] $aMuster, Anna$d1700-1760\n400 [0*] $aAnna$cHeilige\n548 [  ] $a1700-1760$4datl",
        "1001_ $$aMuster, Anna$$d1700-1760\n4000_ $$aAnna$$cHeilige\n548__ $$a1700-1760$$4datl",
        "1001 ‡aMuster, Anna‡d1700-1760\n4000 ‡aAnna‡cHeilige\n548  ‡a1700-1760‡4datl",
        "100 1  Muster, Anna ǂd 1700-1760\n400 0  Anna ǂc Heilige\n548    1700-1760 ǂ4 datl",
        "100 1  _aMuster, Anna\n       _d1700-1760\n400 0  _aAnna _cHeilige\n548    _a1700-1760 _4datl",
        "100 1- $a Muster, Anna\n  $d 1700-1760\n400 0- $a Anna\n  $c Heilige\n548 -- $a 1700-1760\n  $4 datl",
        '{"fields":[{"100":{"ind1":"1","subfields":[{"a":"Muster, Anna"},{"d":"1700-1760"}]}},{"400":{"ind1":"0",'
        '"subfields":[{"a":"Anna"},{"c":"Heilige"}]}},{"548":{"subfields":[{"a":"1700-1760"},{"4":"datl"}]}}]}',
        '[{"_id":"1","record":[["100","1"," ","a","Muster, Anna","d","1700-1760"],["400","0"," ","a","Anna","c",'
        '"Heilige"],["548"," "," ","a","1700-1760","4","datl"]]}]',
    ],
)
def test_the_spellings_of_marc(text):
    assert headings(text, variants=True) == ["Muster, Anna, 1700-1760", "Anna, Heilige, 1700-1760"]
    assert converted(text, to="marc") == converted(MARC, to="marc")


@pytest.mark.parametrize("leader", ["", "LDR ", "LEADER ", "000 ", "=LDR  "])
def test_the_spellings_of_the_leader(leader):
    assert summary(f"{leader}00000dz  a2200000n  4500\n001 {A}\n035    $a (DE-588){A}").deletions == 1


def test_the_mnemonics_of_marcmaker():
    assert headings("=100  1\\$aM{uml}uller, J{ostrok}rg {dollar}{U+0259}") == ["Müller, Jørg $ə"]


def test_real_marc_reads_the_same_as_lines_and_as_json(records):
    binary = converted(records / "dnb-2025.mrc", to="marc")
    parsed = list(pymarc.MARCReader(binary))
    for text in ("\n".join(map(str, parsed)), "".join(map(str, parsed)), "\n".join(each.as_json() for each in parsed)):
        assert converted(text, to="marc") == binary


@pytest.mark.parametrize("name", ["winibw-2012-pica3.txt", "winibw-2012-picaplus.txt"])
def test_a_download_without_its_blank_lines_and_headers(records, name):
    lines = (records / name).read_text().splitlines()
    counts = summary("\n".join(line for line in lines if line[:1].isdigit()))
    assert (counts.mapped, counts.skipped, counts.damaged) == (17, 180, 0)


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_colours_of_a_terminal_are_dropped(name):
    coloured = written(name, B).replace("Offen", "\x1b[1;31mOffen\x1b[0m")
    assert read(coloured.replace("\x1b", r"\u001b") if "json" in name else coloured, name) == alone(name, [B])


@pytest.mark.parametrize("leader", ["#####dz##a22#####n##4500", "00000dz  a22", "00000dz"])
def test_a_bare_leader_is_neither_a_comment_nor_a_title(leader):
    assert b"DeletedResource" in converted(f"{leader}\n035    $a (DE-588){A}\n100 1  $a Muster, Anna\n")


def test_the_author_of_a_title_without_a_leader_is_no_draft():
    assert summary("100 1  $a Muster, Anna\n245 10 $a Gedichte\n").skipped_types == {"bibliographic": 1}
