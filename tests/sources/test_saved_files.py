"""Files as people save and type them give the result of the clean file, or a message that names the cause."""

import codecs
import json
from unicodedata import normalize

import pytest

import gndgraph
from gndgraph.publishing.exclusion_list import read_numbers
from helpers import converted, run, statements

FIELDS = [
    ("002@", [("0", "Tp1")]),
    ("007K", [("a", "gnd"), ("0", "11850391X")]),
    ("028A", [("d", "Jörg Otto"), ("a", "Müller")]),
    ("060R", [("a", "1801"), ("b", "1870"), ("4", "datl")]),
]
PICA3 = "005 Tp1\n035 gnd/11850391X\n100 Müller, Jörg Otto\n548 1801$b1870$4datl\n"
ALEPH = "035 $a (DE-588)11850391X\n097 $a p\n100 $p Müller, Jörg Otto $d 1801-1870\n548 $a 1801-1870 $4 datl\n"


def pica(start, mark, end):
    return "".join(
        start + tag + " " + "".join(mark + code + value for code, value in parts) + end for tag, parts in FIELDS
    )


def xml_field(tag, parts):
    return (
        f'<datafield tag="{tag}">'
        + "".join(f'<subfield code="{code}">{value}</subfield>' for code, value in parts)
        + "</datafield>\n"
    )


CLEAN = {
    "pica3": PICA3,
    "aleph": ALEPH,
    "aleph-seq": "".join(
        f"000000001 {line[:3]}   L {line[4:].replace(' $', '$').replace('$', '$$')}\n" for line in ALEPH.splitlines()
    ),
    "pica-plain": pica("", "$", "\n"),
    "pica-normalized": pica("", "\x1f", "\x1e") + "\n",
    "pica-import": "\x1d\n" + pica("\x1e", "\x1f", "\n"),
    "pica-json": json.dumps(
        [[tag, None, *(each for part in parts for each in part)] for tag, parts in FIELDS], ensure_ascii=False
    )
    + "\n",
    "pica-xml": "<record>\n" + "".join(xml_field(*field) for field in FIELDS) + "</record>\n",
    **{name: converted(PICA3, to=name).decode() for name in ("marcxml", "nt", "ttl", "rdfxml", "jsonld")},
}
TYPED = ["pica3", "aleph", "aleph-seq", "pica-plain"]
RECORDS = [*TYPED, "pica-normalized", "pica-import", "pica-json", "pica-xml", "marcxml"]
DELIMITED = ["pica-normalized", "pica-import"]
CHANGES = {
    "byte-order mark": (CLEAN, lambda text: codecs.BOM_UTF8 + text.encode()),
    "UTF-16": (CLEAN, lambda text: text.encode("utf-16")),
    "UTF-16 without a mark": (CLEAN, lambda text: text.encode("utf-16-be")),
    "CRLF": (CLEAN, lambda text: text.replace("\n", "\r\n")),
    "decomposed": (CLEAN, lambda text: normalize("NFD", text)),
    "trailing blanks": (CLEAN, lambda text: text.replace("\n", " \t\n")),
    "blank lines round it": (CLEAN, lambda text: f"\n\n{text}\n \n\n"),
    "no final newline": (CLEAN, lambda text: text.rstrip("\n")),
    "Windows-1252": (sorted(set(CLEAN) - set(DELIMITED)), lambda text: text.encode("cp1252")),
    "title": (TYPED, lambda text: "Entwürfe für Montag\n" + text),
    "title and blank line": (TYPED, lambda text: "Entwürfe für Montag\n\n" + text),
    "tabs": (["pica3", "aleph", "pica-plain", *DELIMITED], lambda text: text.replace(" ", "\t")),
    "no-break spaces": (["pica3", "aleph", "pica-plain", *DELIMITED], lambda text: text.replace(" ", "\xa0")),
    "no-break space in a name": (RECORDS, lambda text: text.replace("g O", "g\xa0O")),
    "en dash": (["aleph", "aleph-seq", "marcxml"], lambda text: text.replace("1801-", "1801–")),
    "lower-case check character": (CLEAN, lambda text: text.replace("391X", "391x")),
}


@pytest.mark.parametrize(
    ("change", "name"), [(change, name) for change, (names, _) in CHANGES.items() for name in names]
)
def test_the_result_is_that_of_the_clean_file(change, name):
    changed = CHANGES[change][1](CLEAN[name])
    assert statements(changed) == statements(CLEAN[name])
    assert ("11850391X", "preferredNameForThePerson", "Müller, Jörg Otto") in statements(changed)


@pytest.mark.parametrize("name", DELIMITED)
def test_a_code_page_in_a_utf8_format_is_named_and_can_be_given(tmp_path, name):
    (path := tmp_path / "saved").write_bytes(CLEAN[name].encode("cp1252"))
    done = run("headings", path)
    assert done.returncode in (1, 2)
    assert "--encoding" in done.stderr
    assert statements(gndgraph.Sources(path, encoding="cp1252")) == statements(CLEAN[name])


@pytest.mark.parametrize("name", CLEAN)
def test_doubly_encoded_text_is_named(name):
    with pytest.raises(gndgraph.InputError, match="doubly encoded UTF-8"):
        converted(CLEAN[name].encode().decode("cp1252"))


@pytest.mark.slow
def test_any_file_name_in_an_ascii_locale(tmp_path):
    (path := tmp_path / "Entwürfe März.xml").write_text(PICA3, encoding="utf-8")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert (
        "Entwürfe März.xml:1  error  entity-code  11850391X  Müller, Jörg Otto"
        in run("validate", path, env=ascii_only).stdout
    )
    assert "Müller, Jörg Otto" in run("find", "Müller", path, env=ascii_only).stdout
    assert run("publish", path, "-o", tmp_path / "schön", "--title", "Bücher", env=ascii_only).returncode == 0
    assert run("load", tmp_path / "größe", path, env=ascii_only).returncode == 0


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b" \n\n",
        b"Sehr geehrte Damen und Herren,\n",
        b"name,year\nHesse,1877\n",
        b"\x89PNG\r\n\x1a\n\0\0",
        b"PK\x03\x04",
        b"<html><body>404</body></html>",
        b"<collection/>",
        b'{"a": 1}',
        b"[]",
        b"<urn:a> <urn:b> <urn:c> .\n",
        b"# nothing\n",
    ],
)
def test_what_is_no_gnd_data_never_passes_as_no_findings(tmp_path, content):
    (path := tmp_path / "input").write_bytes(content)
    done = run("validate", path)
    assert (done.returncode, done.stdout) == (2, "")
    assert str(path) in done.stderr


@pytest.mark.parametrize(
    "data",
    [
        "11850391X\n4034724-2\n".encode("utf-16"),
        b"\xef\xbb\xbf11850391x \r\n\r\n\t(DE-588)4034724-2",
        "Löschwünsche\n# seit März\nhttps://d-nb.info/gnd/11850391X\xa0\n4034724–2\n".encode("cp1252"),
        b'GND;Name\n"11850391X";Arendt\n4034724-2;Lauf\n',
    ],
)
def test_the_exclusion_list_as_people_save_it(tmp_path, data):
    (path := tmp_path / "list").write_bytes(data)
    assert read_numbers(path) == ["11850391X", "4034724-2"]


@pytest.mark.parametrize("text", ["11850391X\nHesse, Hermann\n", "1185039\n", "1,1854E+08\n", "Hesse, Hermann\n"])
def test_a_wrong_line_in_the_exclusion_list_stops_the_run(tmp_path, text):
    (path := tmp_path / "list").write_text(text)
    with pytest.raises(gndgraph.InputError, match=r"list:\d: .*no GND number"):
        read_numbers(path)
