"""A number of another catalogue never becomes the DNB's."""

import io
import json

import pymarc
import pytest

from helpers import CASES, converted, headings, said, summary

PLAIN = (CASES / "k10plus.plain").read_text()
FIELDS = [
    (line[:4], [(part[0], part[1:]) for part in line.split("$")[1:]]) for line in PLAIN.splitlines() if line.strip()
]
K10PLUS = {
    "plain": PLAIN,
    "normalized": PLAIN.strip().replace("$", "\x1f").replace("\n", "\x1e") + "\x1e\n",
    "json": json.dumps([[tag, None, *(each for part in parts for each in part)] for tag, parts in FIELDS]),
    "xml": "<record>{}</record>".format(
        "".join(
            f'<datafield tag="{tag}">'
            + "".join(f'<subfield code="{c}">{v}</subfield>' for c, v in parts)
            + "</datafield>"
            for tag, parts in FIELDS
        )
    ),
    "pica3": "005 Tpv1\n008 piz\n035 gnd/1900001039\n100 Muster, Anna\n797 134000005\n"
    "500 !100000017!Muster, Bert *1745-1818* ; ID: gnd/1900001047$4bezf$vSohn\n"
    "551 !100000025!Halle (Saale) ; ID: gnd/4023025-9$4orts\n",
}


def exported(text):
    (record,) = pymarc.parse_xml_to_array(io.BytesIO(converted(text, to="marcxml")))
    return record


def marcxml(*fields):
    record = pymarc.Record(leader="00000nz  a2200000nc 4500")
    for tag, *parts in fields:
        subfields = [pymarc.Subfield(part[0], part[1:]) for part in parts]
        record.add_field(pymarc.Field(tag, data=parts[0]) if tag < "010" else pymarc.Field(tag, ("1", " "), subfields))
    return pymarc.record_to_xml(record, namespace=True)


@pytest.mark.parametrize("name", K10PLUS)
def test_a_union_catalogue_links_by_the_gnd_number(name):
    text = K10PLUS[name]
    values, record = said(text), exported(text)
    assert (values["familialRelationship"], values["placeOfDeath"]) == (["1900001047"], ["4023025-9"])
    assert (record["042"]["a"], record["551"]["a"]) == ("gnd1", "Halle (Saale)")
    assert record["500"].get_subfields("a", "d") == ["Muster, Bert", "1745-1818"]
    assert (record["001"].data, "003" in record, "DE-101" in str(record)) == ("134000005", False, False)
    assert not summary(text).unmapped


@pytest.mark.parametrize(
    "text",
    [
        "002@ $0Tpv1\n028A $dAnna$aMuster\n028R $9100000017$AMuster$DBert$4bezf",
        "005 Tpv1\n100 Muster, Anna\n500 !100000017!Muster, Bert$4bezf",
        "002@ $0Tp1\n007K $alocal$0100000017\n028A $dAnna$aMuster",
        "000000001 100   L $$pMuster, Anna\n000000001 500   L $$pMuster, Bert$$9000000017$$4bezf",
        marcxml(("001", "99123"), ("003", "DE-605"), ("100", "aMuster, Anna"), ("500", "0100000017", "aB, C", "4bezf")),
        marcxml(("100", "aMuster, Anna"), ("500", "0(DE-627)100000017", "aB, C", "4bezf")),
    ],
)
def test_no_iri_is_made_of_a_foreign_number(text):
    assert headings(text) == ["Muster, Anna"]
    assert b"<https://d-nb.info/gnd/" not in converted(text)


FOREIGN = marcxml(
    ("001", "99123456789"),
    ("003", "DE-605"),
    ("035", "a(DE-588)1900001039"),
    ("035", "a(OCoLC)77"),
    ("100", "aMuster, Anna"),
    ("500", "0(DE-605)99555", "aMuster, Bert", "4bezf"),
)


def test_each_number_keeps_its_owner():
    record = exported(FOREIGN)
    assert (record["001"].data, record["003"].data, record["500"]["0"]) == ("99123456789", "DE-605", "(DE-605)99555")
    assert {field["a"] for field in record.get_fields("035")} == {"(DE-588)1900001039", "(OCoLC)77"}


def test_a_number_without_an_owner_gets_none():
    for text in (marcxml(("001", "99123"), ("100", "aA, B")), "001 $a 99123\n100 $p A, B"):
        assert (exported(text)["001"].data, "003" in exported(text)) == ("99123", False)


def test_each_number_keeps_its_owner_through_rdf():
    record = exported(converted(FOREIGN))
    assert (record["001"].data, record["003"].data, record["500"]["0"]) == ("99123456789", "DE-605", "(DE-605)99555")
    assert "(OCoLC)77" in str(record)


def test_a_link_by_the_catalogues_own_number_finds_its_record():
    target = "002@ $0Tpv1\n003@ $0100000017\n007K $agnd$01900001047\n028A $dBert$aMuster"
    assert said(PLAIN.replace("$6gnd/1900001047", "") + target)["familialRelationship"] == ["1900001047"]
