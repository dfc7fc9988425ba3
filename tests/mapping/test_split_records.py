"""A split record says so in the graph, in every form in which it comes and in every format that it is written in."""

import io

import pytest

import gndgraph
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import DNBT, gg
from gndgraph.formats.rdf.triples import Triples
from gndgraph.publishing.conversion import OUTPUT_FORMATS
from helpers import GND, A, B, C, converted, record, stub

NAME = "=100  1\\$aDoppel, Hans\n"


def marc(status, fields):
    return f"=LDR  00000{status}z  a2200000nc 4500\n=035  \\\\$a(DE-588){A}\n=075  \\\\$bp$2gndgen\n{fields}\n"


def target(number):
    return f"$0(DE-101){number}$0(DE-588){number}$0{GND}{number}$aDoppel, Hans"


FORMS = {
    "010 alone": (record(A, "Doppel, Hans", "010 s"), []),
    "010 and 689": (record(A, "Doppel, Hans", "010 s", f"689 !{B}!Doppel, Hans", f"689 !{C}!Doppel, H."), [B, C]),
    "689 alone": (record(A, "Doppel, Hans", f"689 !{B}!Doppel, Hans"), [B]),
    "689 with its kind": (record(A, "Doppel, Hans", f"689 g!{B}!Doppel, Hans"), [B]),
    "689 without a link": (record(A, "Doppel, Hans", "689 Doppel, Johann"), []),
    "stub": (f"005 Tp1\n010 zu\n035 gnd/{A}\n689 !{B}!Doppel, Hans\n", [B]),
    "stub without a target": (f"005 Tp1\n010 s\n035 gnd/{A}\n", []),
    "PICA+": (f"002@ $0Tp1\n007K $agnd$0{A}\n008@ $ap\n028A $dHans$aDoppel\n039G $ap$9{B}$8Doppel, Hans\n", [B]),
    "MARC": (marc("c", f"{NAME}=682  \\\\$iAufspaltung-ohne-Umlenkung{target(B)}"), [B]),
    "two in one 682": (marc("c", f"{NAME}=682  \\\\$iAufspaltung-mit-Teilumlenkung{target(B)}{target(C)}"), [B, C]),
    "leader s": (marc("s", ""), []),
    "leader d": (marc("d", "=682  \\\\$iAufspaltung-ohne-Umlenkung"), []),
    "Aleph": (f"035 $a (DE-588){A}\n100 $p Doppel, Hans\n682 $v Aufspaltung-mit-Umlenkung $9 (DE-588){B}\n", [B]),
    "DNB": (f'<{GND}{A}> <{DNBT}canonicalUri> "{GND}{C}" .\n<{GND}{A}> <{DNBT}canonicalUri> "{GND}{B}" .\n', [B, C]),
}


def described(given):
    return Description(GND + A, Triples(converted(given).decode()))


@pytest.mark.parametrize(("text", "successors"), FORMS.values(), ids=FORMS)
def test_a_split_survives_each_format(text, successors):
    expected = [GND + number for number in successors]
    for to in OUTPUT_FORMATS:
        triples = described(converted(text, to=to)).triples
        assert (triples.texts(gg.split), sorted(triples.texts(gg.splitInto))) == (["true"], expected), to

    # A store from before these two terms has only the codes and the fields.
    new = described(text)
    old = Description(new.iri, new.triples.keeping(lambda triple: triple[1] not in (gg.split, gg.splitInto)))
    for each in (new, old) if new.has_catalogue_layer else (new,):
        assert (each.is_split, sorted(each.split_into)) == (True, expected)


@pytest.mark.parametrize("text", [stub(A, B), stub(A), record(A, "Doppel, Hans", "010 u", f"682 !{B}!")])
def test_a_redirect_or_deletion_is_no_split(text):
    assert (described(text).is_split, described(text).split_into) == (False, ())


def test_the_gnd_layer_alone_reports_that_it_loses_a_split():
    text = io.StringIO(FORMS["010 alone"][0])
    assert gndgraph.convert(text, io.BytesIO(), gnd_only=True).unmapped == {"gg:split": 1}
