import io
import re

import lxml.etree
import networkx
import pytest

import gndgraph
from helpers import EXAMPLES, GND, A, B, C, D, E, F, csv_rows, record, run
from samples import HOSTILE_NAME, MANNS


def links(kind, text=MANNS, **options):
    return [
        (each.source.id, each.relation, each.target.id) for each in gndgraph.network(kind, io.StringIO(text), **options)
    ]


def clusters(given, **options):
    found = gndgraph.network("pseudonyms", io.StringIO(given) if isinstance(given, str) else given, **options)
    return [[(each.heading.partition(", 1")[0], each.role) for each in cluster.members] for cluster in found]


def test_a_cluster_has_roles_and_its_basic_heading():
    (cluster,) = gndgraph.network("pseudonyms", EXAMPLES, of="Redfern, John")
    assert [(each.heading[:5], each.role) for each in cluster.members] == [
        ("Parge", "real-name"), ("Carr,", "pseudonym"), ("Peter", "pseudonym"), ("Redfe", "pseudonym"),
    ]  # fmt: skip
    assert cluster.basic_heading == cluster.members[2].iri
    assert clusters(EXAMPLES, of="Novalis") == [[("Novalis", "pseudonym")]]


def test_one_way_links_and_absent_records_count():
    text = record(A, "Peters, Ellis", f"500 !{C}!Pargeter, Edith$4nawi") + record(
        B, "Carr, Jolyon", f"500 !{C}!Pargeter, Edith$4nawi"
    )
    expected = [[("Pargeter, Edith", "real-name"), ("Carr, Jolyon", "pseudonym"), ("Peters, Ellis", "pseudonym")]]
    assert clusters(text) == clusters(text, of=C) == expected


def test_a_collective_pseudonym_does_not_make_its_users_one_person(records):
    path = records / "winibw-2012-pica3.txt"
    found = clusters(path, of="Zwieblinger Zwillinge")
    assert sorted(cluster[0] for cluster in found) == [
        ("Kauffmann, Gerda", "real-name"),
        ("Kauffmann, Gudrun", "real-name"),
    ]
    assert [cluster[1:] for cluster in found] == [[("Zwieblinger Zwillinge", "collective-pseudonym")]] * 2
    assert all(cluster in clusters(path) for cluster in found)


def test_nor_does_one_whose_record_is_absent():
    text = record(A, "Dannay, Frederic", f"500 !{C}!Queen, Ellery$4pseu") + record(
        B, "Lee, Manfred", f"500 !{C}!Queen, Ellery$4pseu"
    )
    assert [len(cluster) for cluster in clusters(text)] == [2, 2]


def test_kinship_is_seen_from_either_end():
    assert links("family", of=B, depth=1) == [(B, "parent", A), (B, "spouse", C), (B, "child", D)]
    assert links("family", of=E, depth=1) == [(E, "member", C), (E, "member", D)]
    assert (B, "friend", F) in set(links("all", of=B)) - set(links("family", of=B))


def test_depth_reaches_ancestors_and_each_link_comes_once():
    assert [(B, "parent", A) in links("family", of=D, depth=depth) for depth in (1, 2)] == [False, True]
    assert len(links("family", of=D, depth=1000)) == len(links("family")) == 6


def test_the_shortest_path_names_each_step():
    assert links("family", of="Mann, Julia", to="Mann, Klaus") == [(A, "child", B), (B, "child", D)]
    assert links("family", of=A, to=F) == []
    assert links("all", of=F, to=A) == [(F, "friend", B), (B, "parent", A)]


def test_cycles_end():
    text = record(A, "A, A", f"500 !{B}!$4bezf$vVater") + record(
        B, "B, B", f"500 !{A}!$4bezf$vVater", f"500 !{B}!$4bezf"
    )
    assert links("family", text, of=A, depth=10**9) == [(A, "child", B), (A, "parent", B)]


def test_an_ambiguous_name_lists_the_candidates():
    with pytest.raises(gndgraph.UsageError, match=f"(?s)ambiguous.*{B}  Mann, Thomas, 1875-1955"):
        links("family", MANNS + record("118540238", "Mann, Thomas", "548 1946$4datl"), of="Mann, Thomas")
    assert links("family", MANNS + record("118540238", "Mann, Thomas", "548 1946$4datl"), of="Mann, Thomas, 1875-1955")


def drawn(format):
    text = MANNS.replace("Mann, Klaus", HOSTILE_NAME)
    return run("network", "family", "-", "--of", B, "--format", format, stdin=text).stdout


def test_the_picture_has_generations_in_rows_and_names_as_text():
    picture = lxml.etree.fromstring(drawn("svg").encode())
    rows = {box[0].text: float(box[1].get("y")) for box in picture.find("{*}g").iter("{*}a")}
    assert rows["Mann, Julia"] < rows["Mann, Thomas, 1875-1955"] == rows["Mann, Katia"] < rows[HOSTILE_NAME]
    assert not list(picture.iter("{*}script"))


def test_graphml_dot_and_csv():
    graph = networkx.parse_graphml(drawn("graphml"))
    assert (len(graph), graph.number_of_edges()) == (5, 6)
    assert {"label": HOSTILE_NAME, "gnd": D, "iri": GND + D, "generation": 1, "tree": "n0"} in dict(
        graph.nodes
    ).values()
    assert drawn("dot").count("->") == len(csv_rows(drawn("csv"))) == 6
    assert "script" not in re.sub(r'"(?:[^"\\]|\\.)*"', "", drawn("dot"))


NAMES = (
    record(A, "Müller, Jörg", "400 Molitor, Georgius", "548 1801$4datl")
    + record(B, "Müller-Lüdenscheidt, Jörg")
    + record(C, "Meier, Jörg", "400 Müller, Jörg")
    + record(D, "Wałęsa, Lech", "400 $T01$UCyrl%%Валенса, Лех")
    + record(E, "Strauß, Johann")
)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("Müller, Jörg", [A, C, B]), ("joerg MUELLER", [A, C, B]), ("muller jorg 1801", [A]), ("georgius molitor", [A]),
        ("walesa", [D]), ("Валенса", [D]), ("strauss", [E]), ("Müller-Lüd", [B]), ('" OR * NEAR(', []), ("Schmidt", []),
        ("Strauß, J.", [E]), ("Strauß, Johan", [E]), ("Strauß, Johanna", []), ("Strauß, hann", []), ("Molit", [A]),
    ],
)  # fmt: skip
def test_find_gives_the_best_match_first(text, numbers):
    assert [each.id for each in gndgraph.find(text, io.StringIO(NAMES))] == numbers
