"""Kinship in words, with the terms of genealogy as expected values."""

import io
from xml.etree import ElementTree

import networkx
import pytest

import gndgraph
from benchmarks.corpus import number
from helpers import CASES, EXAMPLES, json_lines, record, run

# name, gender, and the links that the record states
FAMILY = [
    ("Urahn", "m", ""), ("Opa", "m", "Vater Urahn"), ("Oma", "f", "Ehemann Opa"), ("Grossonkel", "m", "Vater Urahn"),
    ("Vater", "m", "Vater Opa, Mutter Oma"), ("Mutter", "f", "Ehemann Vater"), ("Zweite", "f", "Ehemann Vater"),
    ("Ich", "m", "Vater Vater, Mutter Mutter, Ehefrau Frau"), ("Schwester", "f", "Vater Vater, Mutter Mutter"),
    ("Halb", "m", "Vater Vater, Mutter Zweite"), ("Offen", "m", "Vater Vater"), ("Schwager", "m", "Ehefrau Schwester"),
    ("Tante", "f", "Bruder Vater"), ("Vetter", "m", "Mutter Tante"), ("Angeheiratet", "f", "Ehemann Vetter"),
    ("Fern", "", "Vater Grossonkel"), ("Ferner", "f", "Vater Fern"), ("Fernst", "m", "Mutter Ferner"),
    ("Frau", "f", "Mutter Schwieger"), ("Schwieger", "f", ""), ("Kind", "", "Vater Ich"),
    ("Enkel", "m", "Vater Kind"), ("Urenkelin", "f", "Vater Enkel"), ("Mitgebracht", "m", "Mutter Frau"),
    ("Fremd", "m", ""),
]  # fmt: skip
NUMBERS = {name: number(at) for at, (name, _, _) in enumerate(FAMILY)}
HOUSE = number(99)


@pytest.fixture(scope="module")
def family():
    """Everybody is also a member of one family, so that the shortest path says nothing."""
    text = f"008 pif\n035 gnd/{HOUSE}\n100 $PHaus$lFamilie\n\n"
    for name, gender, links in FAMILY:
        pairs = (link.split() for link in links.split(", ") if link)
        fields = [f"500 !{NUMBERS[other]}!{other}, X$4bezf$v{role}" for role, other in pairs]
        text += record(NUMBERS[name], f"{name}, X", *[f"375 {gender}"] * bool(gender), *fields, f"500 !{HOUSE}!$4mitg")
    with gndgraph.open(io.StringIO(text)) as source:
        yield source


@pytest.mark.parametrize(
    ("start", "relative", "english", "german"),
    [
        ("Ich", "Vater", "father", "Vater"),
        ("Ich", "Urahn", "great-grandfather", "Urgroßvater"),
        ("Ich", "Urenkelin", "great-granddaughter", "Urenkelin"),
        ("Opa", "Urenkelin", "great-great-great-granddaughter", "Urururenkelin"),
        ("Urahn", "Urenkelin", "4x great-granddaughter", "4x-Urenkelin"),
        ("Ich", "Kind", "child", "Kind"),
        ("Ich", "Schwester", "sister", "Schwester"),
        ("Ich", "Halb", "half-brother", "Halbbruder"),
        ("Ich", "Offen", "brother", "Bruder"),
        ("Ich", "Tante", "aunt", "Tante"),
        ("Ich", "Grossonkel", "great-uncle", "Großonkel"),
        ("Tante", "Kind", "great-niece or great-nephew", "Großnichte oder Großneffe"),
        ("Ich", "Vetter", "first cousin", "Cousin"),
        ("Ich", "Fern", "first cousin once removed", "Tante oder Onkel zweiten Grades"),
        ("Ich", "Ferner", "second cousin", "Cousine zweiten Grades"),
        ("Ich", "Fernst", "second cousin once removed", "Neffe dritten Grades"),
        ("Ich", "Schwager", "brother-in-law", "Schwager"),
        ("Frau", "Schwester", "sister-in-law", "Schwägerin"),
        ("Ich", "Schwieger", "mother-in-law", "Schwiegermutter"),
        ("Vater", "Frau", "daughter-in-law", "Schwiegertochter"),
        ("Ich", "Angeheiratet", "the wife of a cousin", "Ehefrau eines Cousins"),
        ("Ich", "Zweite", "the wife of the father", "Ehefrau des Vaters"),
        ("Ich", "Mitgebracht", "a son of the wife", "Sohn der Ehefrau"),
        ("Ich", "Fremd", None, None),
    ],
)
def test_kinship_in_words(family, start, relative, english, german):
    paths = (gndgraph.network("family", family, of=NUMBERS[start], to=NUMBERS[relative], lang=x) for x in ("en", "de"))
    assert [list(path)[-1].kinship for path in paths] == [english, german]


def test_the_son_of_a_grandfather_may_be_the_father():
    a, b, c = map(number, range(3))
    text = record(a, "A, A", f"500 !{b}!$4bezf$vGroßvater") + record(b, "B, B", "375 m", f"500 !{c}!$4bezf$vSohn")
    *_, last = gndgraph.network("family", io.StringIO(text + record(c, "C, C", "375 m")), of=a, to=c)
    assert last.kinship == "a son of a grandfather"


def test_the_command_says_the_kinship_first_and_shows_whom_it_runs_through():
    path = ("network", "family", CASES / "dynasty.pica3", "--of", "1900000008", "--to", "1900000105")
    assert run(*path).stdout.startswith("Kleist, Georg Johann is Falkenau, Heinrich Karl's grandson.")
    assert " ist Enkel von " in run(*path, "--lang", "de").stdout
    assert [row["kinship"] for row in json_lines(run(*path, "--format", "jsonl").stdout)] == ["daughter", "grandson"]


@pytest.mark.parametrize("depth", [1, 2])
def test_a_picture_has_every_link_among_its_persons(depth):
    def drawn(format):
        return run(
            "network", "family", CASES / "dynasty.pica3", "--of", "1900000105", "--depth", depth, "--format", format
        ).stdout

    graph = networkx.parse_graphml(drawn("graphml"))
    shown = dict(graph.nodes(data="gnd"))
    stated = {frozenset((x.source.id, x.target.id)) for x in gndgraph.network("family", CASES / "dynasty.pica3")}
    among = {pair for pair in stated if pair <= set(shown.values())}
    assert {frozenset((shown[a], shown[b])) for a, b in graph.edges()} == among
    titles = ElementTree.fromstring(drawn("svg")).iterfind(".//{*}g[@class='line']/{*}title")
    assert sum(len(title.text.splitlines()) for title in titles) == graph.number_of_edges()


def test_nodes_have_years_gender_and_occupations():
    graph = gndgraph.to_networkx(gndgraph.network("family", EXAMPLES, of="118540238"))
    facts = {"birth_year": 1749, "death_year": 1832, "gender": "male"}
    assert (facts | {"occupations": "Schriftsteller; Naturwissenschaftler"}).items() <= graph.nodes["118540238"].items()
    exported = networkx.parse_graphml(
        run("network", "family", EXAMPLES, "--of", "118540238", "--format", "graphml").stdout
    )
    assert facts.items() <= exported.nodes["n0"].items()
