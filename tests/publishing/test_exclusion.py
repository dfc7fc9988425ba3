"""No excluded person is published through a spoilt list, or through a number in somebody else's text."""

import gzip
import io

import pytest

import gndgraph
from gndgraph.publishing.exclusion_list import read_numbers
from helpers import CASES, A, B, C, converted, files_of, record


@pytest.mark.parametrize("name", ["exclude-hashes.csv", "exclude-narrow.csv"])
def test_a_spoilt_list_publishes_nothing(tmp_path, name):
    with pytest.raises(gndgraph.InputError, match=rf"{name}:2: .*no GND number"):
        gndgraph.publish(CASES / "both.pica3", tmp_path / "out", exclude=CASES / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("layout", ["{}\n4074335-4\n", "4074335-4\n{}\n", 'GND;Name\n"{}";Geheim\n4074335-4;London\n'])
@pytest.mark.parametrize(
    "cell",
    [
        "###", "#NV", "#N/A", "#WERT!", "#REF!", "Err:502", "1,9E+09", "1.9e9", "2E+09", "1.900.001.012",
        "1,900,001,012", "1 900 001 012", "1'900'001'012", "Apr-11", "01.04.2011", "Mrz 35", "42", "1900001012.0",
    ],
)  # fmt: skip
def test_nothing_that_may_have_been_a_number_is_passed_over(tmp_path, layout, cell):
    (path := tmp_path / "list").write_text(layout.format(cell))
    with pytest.raises(gndgraph.InputError, match="no GND number"):
        read_numbers(path)


@pytest.mark.parametrize("line", ["4074335-4;1,9E+09", "4074335-4,########", "4074335-4\t1.900.001.012", "Name;####"])
def test_nor_in_a_later_column(tmp_path, line):
    (path := tmp_path / "list").write_text(f"{line}\n11850391X\n")
    with pytest.raises(gndgraph.InputError, match="list:1"):
        read_numbers(path)


def test_titles_names_and_comments_are_no_numbers(tmp_path):
    text = "Sperrliste 2026\n#\n## Teil 1\n11850391X;Arendt;1906-1975 # seit März\v4034724-2\n;;\n# 4074335-4\n"
    (path := tmp_path / "list").write_text(text)
    notices = []
    assert read_numbers(path, notices.append) == ["11850391X", "4034724-2"]
    assert sorted(each.line for each in notices) == [1, 6]


def published(tmp_path, source, exclude):
    notices = []
    gndgraph.publish(gndgraph.Sources(source, on_notice=notices.append), tmp_path, exclude=exclude, to="ttl,jsonld")
    files = {name: data for name, data in files_of(tmp_path).items() if not name.startswith(("ontology/", "shapes/"))}
    texts = (gzip.decompress(data) if name.endswith(".gz") else data for name, data in files.items())
    return b"".join(texts).decode(), [each.message for each in notices if each.message.startswith("check")]


@pytest.mark.parametrize("to", [None, "marcxml", "nt"])
def test_a_number_in_notes_is_removed_and_the_record_listed(tmp_path, to):
    source = CASES / "number-in-notes.pica3"
    text, (listed,) = published(tmp_path, io.BytesIO(converted(source, to=to)) if to else source, CASES / "exclude.txt")
    assert ("1900001012" in text, "Erika" in text, "Offen, Otto" in text) == (False, False, True)
    assert listed.endswith(": 1900001020")


@pytest.mark.parametrize(
    "field",
    [
        "680 siehe 11850391x",
        "670 Homepage$uhttps://example.org/?q=nid%2011850391X",
        "678 $bVerwandt mit GND:11850391X.",
        "672 Briefe an (DE-588)11850391X",
        "024 viaf: 11850391X",
        f"500 !{C}!Dritte, Doris$4bezf$vSchwester von 11850391X",
        "400 Zweiter, Z.$vnicht 4034724–2",
        "675 IDN 040347249",
    ],
)
def test_a_record_without_a_link_loses_the_number_too(tmp_path, field):
    gone = record("11850391X", "Geheim, Erika", "797 040347249", "039 gnd/4034724-2")
    source = io.StringIO(gone + record(A, "Offen, Otto", field) + record(B, "Andere, Anna", "675 Nr. 911850391X"))
    text, (listed,) = published(tmp_path, source, ["11850391X"])
    assert "911850391X" in text
    assert not [each for each in ("11850391", "4034724", "040347249") if each in text.replace("911850391X", "")]
    assert listed.endswith(f": {A}")


@pytest.mark.parametrize("is_present", [True, False])
@pytest.mark.parametrize(
    "field",
    ["678 $bErika Gehäims Mann", "678 $bMann von ERIKA GEHÄIM", "670 Wiki$uhttps://example.org/Erika_Geh%C3%A4im"],
)
def test_a_name_is_found_as_running_text_and_urls_spell_it(tmp_path, field, is_present):
    text = record(B, "Offen, Otto", f"500 !{A}!Gehäim, Erika$4bezf", field) + record(A, "Gehäim, Erika") * is_present
    text, _ = published(tmp_path, io.StringIO(text), [A])
    assert ("erika" in text.lower(), "Offen, Otto" in text) == (False, True)


def test_a_record_with_a_variant_of_the_name_is_listed(tmp_path):
    text = record(A, "Geheim, Erika", "400 Verborgen, Eri") + record(B, "Offen, Otto", "678 $bMann von Eri Verborgen")
    assert published(tmp_path, io.StringIO(text), [A])[1] == [f"check the 1 records that still have such a name: {B}"]


def test_a_record_that_gives_only_its_idn_is_excluded(tmp_path):
    text = "".join(f"002@ $0Tp1\n003@ $0{idn}\n028A $dErika$a{name}\n\n" for idn, name in ((A, "Geheim"), (B, "Offen")))
    text, _ = published(tmp_path, io.StringIO(text), [A])
    assert ("Geheim, Erika" in text, "Offen, Erika" in text) == (False, True)
