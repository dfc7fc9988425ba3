"""The IRI of a draft covers all that it says."""

import pytest

import gndgraph
from helpers import CASES, EXAMPLES, source

DRAFT = "008 piz\n100 Muster, Anna\n"


def iri(given):
    return next(iter(gndgraph.headings(source(given)))).iri


def test_drafts_that_differ_in_a_link_are_two():
    assert iri(CASES / "draft-a.pica3") != iri(CASES / "draft-b.pica3")


def test_any_difference_makes_another_draft():
    fields = [
        "", "005 Tp1", "005 Tp3", "005 Tn1", "012 v", "024 orcid: 1", "024 orcid: 2", "040 $erda", "065 12.2p",
        "400 Muster, A.", "400 Muster, A.$vKurzform", "400 $PMuster$lA.", "400 Muster, A.$ga",
        "400 $T01$UCyrl%%Muster, A.",
        "500 Muster, Bert$4bezf", "500 !...!Muster, Bert$4bezf", "500 !1900001012!Muster, Bert$4bezf",
        "500 Muster, Bert$4bezf$Z1700", "548 1700$b1760$4datl", "548 $c1700-1760$4datl", "548 1700$b1760$4datl$vetwa",
        "551 Weimar$4ortg", "551 !040651053!Weimar$4ortg", "670 Quelle", "670 Quelle$uhttps://example.org/a",
        "670 Quelle$uhttps://example.org/b", "672 Titel$f1700", "672 Titel$f1701", "700 Muster, Ann",
        "700 Muster, Anne", "903 $eDE-1", "913 $Spnd$ia$aMuster, A.",
    ]  # fmt: skip
    assert len({iri(DRAFT + field) for field in fields}) == len(fields)


def test_the_place_of_a_draft_and_the_order_of_its_links_do_not_count():
    links = ["500 !1900001012!$4bezf\n", "551 !040651053!Weimar$4ortg\n"]
    assert iri(DRAFT + "".join(links)) == iri("\n\n" + DRAFT + "".join(reversed(links)))


@pytest.mark.parametrize(
    ("draft", "name"),
    [
        ("008 piz\n100 Muster, Anna\n", "71a3da7c0e1acb71"),
        ("100 Muster, Anna$cvon\n548 1700$b1760$4datl\n550 Malerin$4berc\n670 Quelle\n", "e5ca2dacff67db3c"),
        ("005 Tp1\n008 pif\n011 f\n100 $PHahn$lFamilie : 15. Jh.-\n", "add1b0a1d22d8270"),
        (EXAMPLES / "draft.txt", "18e1cf44ed415e66"),
    ],
)
def test_a_plain_draft_keeps_the_iri_that_stores_of_format_1_have(draft, name):
    assert iri(draft).endswith("/" + name)
