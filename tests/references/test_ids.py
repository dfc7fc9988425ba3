"""`--ids` takes lists, tables, our own results, and every file that `references` reads."""

import io
import json

import pytest
from reference_samples import as_iso2709, pers_name, tei

import gndgraph
from gndgraph.references.number_lists import numbers_in
from helpers import CASES, GND, A, B, C, record, run, source

RECORDS = record(A, "Muster, Anna", "548 1801$4datl") + record(B, "Muster, Bert")
MISTYPED = A[:-1] + "0"


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        (f"Name,GND,Ort GND\na,{A},{C}\nb,,{C}\n", [A]),
        (f"Name,GND,Ort\na,,{C}\n", []),
        (f"GND,Link\nja,{GND}{A}\nnein,\n", [A]),
        (f"Homepage,Person\nhttps://example.org/a,{A}\nhttps://example.org/b,\n", [A]),
        (f"id,iri,birth_place_id\n{A},{GND}{A},{C}\n,urn:draft,{C}\n", [A, "urn:draft"]),
        (f"Nr,GND\n#1,{A}\n# a comment,\n", [A]),
        (f"Person,gnd_candidates\n{A},{A} Anna\n,{B} Bert\n", [A]),
        (f"# mine\n{B} # Bert\n(DE-588){A}, Anna 1801\n<{GND}{B}>\n", [B, A, B]),
        (f"#FORMAT: BEACON\n#NAME: x\n{GND}{A}|Anna|https://example.org/1\n{B}|2\n", [A, B]),
        (f"{GND}{A}|Anna|https://example.org/1\n{GND}{B}|Bert|https://example.org/2\n", [A, B]),
        (tei(pers_name("Bert", B) + pers_name("Anna", A) + pers_name("Bert", B) + pers_name("Eva")), [B, A]),
        (as_iso2709([f"100 1#$aB$0(DE-588){B}", f"700 12$aC$tWerk$0(DE-588){C}"]), [B]),
        (json.dumps({"name": "x", "gnd_id": A, "gnd_candidates": [{"id": B}]}) + '\n{"gnd_id": null}\n', [A]),
    ],
)
def test_the_numbers_are_those_of_the_persons(text, numbers):
    assert numbers_in(source(text), lambda _: None) == numbers


@pytest.mark.parametrize("ending", ["csv", "jsonl", "xlsx"])
def test_our_own_results_are_read_back(tmp_path, ending):
    (records := tmp_path / "records.txt").write_text(RECORDS)
    (names := tmp_path / "names.txt").write_text("Name\nAnna Muster (1801-)\nMuster\n")
    (letter := tmp_path / "letter.xml").write_text(tei(pers_name("Bert", f" {B}")))
    for command, numbers in (
        (("persons", records), [A, B]),
        (("match", names, records), [A]),
        (("references", letter), [B]),
    ):
        run(*command, "-o", result := tmp_path / f"result.{ending}")
        assert numbers_in(result, lambda _: None) == numbers


def test_a_folder_gives_each_person_once():
    numbers = numbers_in(CASES / "references", lambda _: None)
    assert numbers[:4] == ["1900031019", "1900031043", "1900031035", "1900031027"]
    assert len(numbers) == len(set(numbers))


@pytest.mark.parametrize("given", [[MISTYPED, "Anna", B], f"{MISTYPED}\nAnna\n{B}\n"])
def test_a_wrong_check_digit_is_a_typing_mistake(given):
    notices = []
    assert numbers_in(source(given), notices.append) == [B]
    assert [(each.line, each.message) for each in notices] == [
        (1, f"{MISTYPED} has a wrong check digit, so it is a typing mistake, and is left out"),
        (2, "'Anna' is no GND number, and is left out"),
    ]
    with pytest.raises(gndgraph.InputError, match=r":1: .* typing mistake"):
        numbers_in(source(given), print, strict=True)


def test_one_number_needs_no_list():
    assert numbers_in(f"gnd/{B}", print) == [B]


@pytest.mark.parametrize("text", ["Anna\nBert\n", tei(pers_name("Anna"))])
def test_a_file_without_numbers_is_refused(text):
    with pytest.raises(gndgraph.InputError, match="no GND number in this file"):
        numbers_in(io.StringIO(text), print)
