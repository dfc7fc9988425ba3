"""The part of a dynasty that the site shows."""

import re

import pytest

from gndgraph.api.served_networks import NetworkPicture
from gndgraph.api.serving import serving
from gndgraph.api.sources import reading_of
from gndgraph.networks.family_tree import KIN, FamilyTree
from gndgraph.networks.kin import all_links, around
from gndgraph.store.access import index_of
from helpers import CASES, GND, PATIENCE

START = GND + "1900000229"


@pytest.fixture(scope="module")
def index():
    with index_of(reading_of(CASES / "dynasty.pica3")) as opened:
        yield opened


def persons_in(links):
    return {end.iri for link in links for end in (link.source, link.target)}


def ends_of(links):
    return sorted(sorted((link.source.iri, link.target.iri)) for link in links)


def test_a_tree_has_two_generations_each_way_and_every_link_among_them(index):
    links = list(all_links(index, KIN))
    roles = [(x.source.iri, x.relation, x.target.iri) for x in links] + [
        (x.target.iri, x.inverse, x.source.iri) for x in links
    ]
    direct = {(role, other) for one, role, other in roles if one == START}
    second = {other for one, role, other in roles if role in ("parent", "child") and (role, one) in direct}
    expected = {START, *(other for _, other in direct), *second}
    drawn = FamilyTree(index, START, 2, [], 100).links()
    assert (persons_in(drawn), bool(second)) == (expected, True)
    assert ends_of(drawn) == ends_of(x for x in links if {x.source.iri, x.target.iri} <= expected)


def test_unfolding_adds_as_many_as_were_announced_and_reaches_all_kin(index):
    opened, tree = [], FamilyTree(index, START, 2, [], 100)
    while folded := [each for each in tree.hidden().items() if each[1]]:
        (iri, count), before = folded[0], len(tree.hidden())
        opened.append(iri)
        tree = FamilyTree(index, START, 2, opened, 100)
        assert len(tree.hidden()) == before + count
    assert persons_in(tree.links()) == persons_in(around(index, START, KIN, 150))


@pytest.mark.slow
def test_the_released_kind_counts_steps_and_only_the_tree_counts_generations():
    with serving(CASES / "dynasty.pica3", "rda", PATIENCE) as site:
        pictures = (NetworkPicture(site, START, kind, 2).as_svg("en") for kind in ("family", "tree"))
        assert [re.search(r"families: (\d+). Links: (\d+)", x).groups() for x in pictures] == [
            ("34", "74"),
            ("22", "42"),
        ]
