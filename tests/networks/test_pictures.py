import gzip
import io
import random
from dataclasses import replace

import lxml.etree
import networkx
import pytest
from picture_reader import figures_of

import gndgraph
from gndgraph import Link, Person
from gndgraph.reports.networks import written_clusters, written_links
from helpers import EXAMPLES, A, B, C, D, E, record
from samples import HOSTILE_NAME, MANNS

INVERSES = {
    "child": "parent", "spouse": "spouse", "sibling": "sibling", "grandchild": "grandparent", "cousin": "cousin",
    "niece or nephew": "aunt or uncle", "stepchild": "step-parent", "relative": "relative", "member": "family",
    "friend": "friend", "student": "teacher", "pseudonym": "real-name",
}  # fmt: skip


def link(source, relation, target):
    a, b = (Person(None, f"urn:x:{name}", str(name)) for name in (source, target))
    return Link(a, relation, b, INVERSES[relation], None, None, None)


def links_in(text):
    return [link(*each.split()) for each in text.split(",")]


def written(links, format="svg", **options):
    return b"".join(written_links(links, format, **options))


def drawn(links, **options):
    """Fails unless the picture says what the links say: no more, and no less than follows from the parents in it."""
    # Names are not unique, and some records have none.
    links = [
        replace(each, source=_named(each.source, number), target=_named(each.target, number))
        for number, each in enumerate(links)
    ]
    stated = {(each.source.heading, each.relation, each.target.heading) for each in links}
    stated |= {(each.target.heading, each.inverse, each.source.heading) for each in links}
    figures = figures_of(written(links, **options))
    shown = {(a, word, b) for figure in figures for a, word, b in figure.statements()}
    assert shown <= {(a, role.replace("l-name", "l name").replace("e-ps", "e ps"), b) for a, role, b in stated}
    descent = networkx.DiGraph([(a, b) for a, word, b in shown if word == "child"])
    joined = {frozenset((a, b)) for a, _, b in shown}
    for a, role, b in stated:
        if frozenset((a, b)) not in joined:
            assert role in ("sibling", "grandchild", "grandparent")
            assert set(networkx.all_neighbors(descent, a)) & set(networkx.all_neighbors(descent, b))
    for tree in (figure for figure in figures if figure.title == "Family tree"):
        top = {name: area.top for name, area in tree.boxes}
        assert all(top[a] < top[b] for a, word, b in tree.statements() if word == "child")
        assert all(top[a] == top[b] for a, word, b in tree.statements() if word in ("spouse", "sibling"))
    return figures


def _named(person, number):
    is_made_up = (person.iri or "").startswith("urn:x:")
    return person if is_made_up else replace(person, heading=f"{person.heading} {person.iri or number}"[-70:])


def rows(figure):
    tops = sorted({area.top for _, area in figure.boxes})
    return [[name for name, area in sorted(figure.boxes, key=lambda box: box[1]) if area.top == top] for top in tops]


def dynasty(size, seed):
    """Some marry twice and some marry a cousin; of some children only one parent is known."""
    chance, links, waiting, count = random.Random(seed), [], [(0, 0)], 1
    for person, generation in waiting:
        if count >= size:
            break
        for _ in range(chance.choice([0, 1, 1, 1, 2]) or count < 9):
            cousins = [other for other, row in waiting if row == generation and other > person + 6]
            spouse = chance.choice(cousins) if cousins and chance.random() < 0.08 else (count := count + 1) - 1
            links.append(link(person, "spouse", spouse))
            for child in range(count, count := count + chance.randint(1, 4)):
                links += [link(each, "child", child) for each in (person, spouse)[: 1 + (chance.random() < 0.9)]]
                waiting.append((child, generation + 1))
    return list(dict.fromkeys(links))


@pytest.mark.parametrize("seed", range(60))
def test_any_links_are_drawn_truly_and_always_alike(seed):
    chance = random.Random(seed)
    size, relations = chance.randint(2, 25), chance.choice([list(INVERSES), ["child", "child", "spouse", "sibling"]])
    pairs = (chance.sample(range(size), 2) for _ in range(chance.randint(1, 2 * size)))
    stated = {
        (frozenset(pair), relation := chance.choice(relations)): link(pair[0], relation, pair[1]) for pair in pairs
    }
    links = list(stated.values())
    drawn(links)
    assert written(links) == written(links)


@pytest.mark.parametrize("seed", range(3))
def test_a_dynasty_is_one_tree(seed):
    (tree,) = drawn(dynasty(200, seed))
    assert len(tree.boxes) >= 200


def test_a_tree_too_large_for_the_library_is_drawn_truly_too(monkeypatch):
    monkeypatch.setattr("gndgraph.networks.pictures.ordering._MOST_EDGES", 10)
    drawn(dynasty(80, 0))


def test_a_long_line_of_ancestors_needs_no_recursion():
    assert written([link(number + 1, "child", number) for number in range(2000)]).count(b'class="box"') == 2001


def test_each_wife_stands_beside_him_and_above_her_own_children():
    (tree,) = drawn(
        links_in("H spouse W, H spouse V, H child w1, H child v1, H child w2, W child w1, V child v1, W child w2")
    )
    assert rows(tree) in ([["W", "H", "V"], ["w1", "w2", "v1"]], [["V", "H", "W"], ["v1", "w1", "w2"]])


def test_the_child_of_no_wife_stands_between_those_of_two():
    (tree,) = drawn(links_in("H child h, H spouse W, H spouse V, H child w, W child w, H child v, V child v"))
    assert ["".join(row).lower() for row in rows(tree)] in (["whv"] * 2, ["vhw"] * 2)


def test_a_child_hangs_below_its_stated_parent_alone():
    (tree,) = drawn(links_in("H spouse W, H child C"))
    places = dict(tree.boxes)
    assert places["C"].left == places["H"].left


def test_who_marries_a_niece_stands_in_her_row():
    (tree,) = drawn(links_in("G child U, G child S, S child N, U spouse N, U child K, N child K"))
    assert [sorted(row) for row in rows(tree)] == [["G"], ["S"], ["N", "U"], ["K"]]


def test_a_circle_of_parents_is_not_taken_for_a_tree():
    tree, circle = drawn(links_in("A child B, B child C, C child A, C spouse D"))
    assert (circle.title, len(list(circle.statements()))) == ("Kin that do not fit the generations", 3)
    assert sorted(rows(tree)[0]) == ["C", "D"]


def test_siblings_share_a_line_only_if_all_are_linked():
    assert len(drawn(links_in("A sibling B, B sibling C"))[0].lines) == 2
    assert len(drawn(links_in("A sibling B, B sibling C, C sibling A"))[0].lines) == 1


def test_a_path_stays_in_one_piece():
    (path,) = drawn(links_in("A friend B, B child C, C relative D"), is_path=True)
    assert (path.title, len(path.lines)) == ("Path", 3)


def test_schillers_wife_is_not_in_goethes_tree(records):
    links = list(gndgraph.network("all", records / "dnb-2025.mrc", of="118540238"))
    drawn(links)
    trees = [dict(each.boxes) for each in figures_of(written(links)) if each.title == "Family tree"]
    assert [{name.partition(",")[0] for name in tree} & {"Goethe", "Schiller"} for tree in trees] == [
        {"Goethe"},
        {"Schiller"},
    ]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("records/persons-10k-2013.dat.gz", marks=pytest.mark.slow),
        pytest.param("dumps/dnb-2025-persons.ttl.gz", marks=pytest.mark.slow),
        "rdf/lobid-person.json",
    ],
)
def test_real_networks(corpus, name):
    given = corpus / name
    if name.endswith(".dat.gz"):  # most of these records link to no person
        lines = gzip.decompress(given.read_bytes()).splitlines(keepends=True)
        given = io.BytesIO(b"".join(line for line in lines if b"\x1e028R" in line))
    assert drawn(list(gndgraph.network("all", given)))


def cluster_picture(source, **options):
    (figure,) = figures_of(b"".join(written_clusters(gndgraph.network("pseudonyms", source, **options), "svg")))
    return figure


def test_a_collective_pseudonym_has_a_line_to_each_who_used_it():
    names = {A: "Dannay, F.", B: "Lee, M.", D: "Vance, J."}
    text = "".join(record(own, name, f"500 !{C}!Queen, E.$4pseu") for own, name in names.items())
    figure = cluster_picture(io.StringIO(text))
    assert (len(figure.boxes), len(figure.lines)) == (4, 3)
    assert set(figure.statements()) == {(name, "collective pseudonym", "Queen, E.") for name in names.values()}


def test_a_cluster_has_the_lines_that_its_records_state():
    text = record(A, "A, A", f"500 !{B}!$4pseu") + record(B, "B, B", f"500 !{E}!$4pseu") + record(E, "E, E")
    assert {(a, b) for a, _, b in cluster_picture(io.StringIO(text)).statements()} == {
        ("A, A", "B, B"),
        ("B, B", "E, E"),
    }
    assert [name for name, _ in cluster_picture(EXAMPLES, of="Novalis").boxes] == ["Novalis, 1772-1801"]


def test_the_picture_describes_itself_and_names_stay_text():
    links = gndgraph.network("family", io.StringIO(MANNS.replace("Mann, Klaus", HOSTILE_NAME)), of=D)
    picture = lxml.etree.fromstring(written(links))
    assert picture.findtext("{*}title") == f"Network: {HOSTILE_NAME}"
    assert "Persons and families: 5. Links: 6." in picture.findtext("{*}desc")
    assert not list(picture.iter("{*}script", "{*}b"))


@pytest.mark.parametrize("format", ["svg", "graphml"])
def test_no_links_or_a_name_that_xml_forbids_still_give_xml(format):
    for links in ([], [link("a\x00", "child", " ")]):
        assert len(lxml.etree.fromstring(written(links, format)))


def test_graphml_and_dot_count_generations_within_a_tree_only():
    links = links_in("A child B, B friend C, C spouse D, D child E")
    nodes = networkx.parse_graphml(written(links, "graphml")).nodes.values()
    assert [(node["tree"], node["generation"]) for node in nodes] == [
        ("n0", 0), ("n0", 1), ("n2", 0), ("n2", 0), ("n2", 1),
    ]  # fmt: skip
    dot = written(links, "dot").decode()
    assert "{ rank=same; n2; n3; }" in dot
    assert 'n1 -> n2 [label="friend", dir=none, style=dashed, constraint=false]' in dot


def test_dot_puts_contacts_below_the_family():
    dot = written(links_in("T student A, A child B"), "dot").decode()
    assert 'n1 -> n0 [label="teacher", style=dashed, minlen=2]' in dot
