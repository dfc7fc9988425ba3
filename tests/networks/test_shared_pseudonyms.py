"""A pseudonym of several real names joins nobody, whatever its code."""

from collections import defaultdict

import pytest

import gndgraph
from benchmarks.corpus import number
from helpers import A, B, C, D, converted, record, source


def clusters(given, **options):
    found = gndgraph.network("pseudonyms", source(given), **options)
    return sorted(sorted((member.id, member.role) for member in each.members) for each in found)


def clusters_of_the_view(given):
    found = defaultdict(list)
    for row in gndgraph.query("pseudonym-clusters", source(given)):
        found[row["cluster"]].append((str(row["member"]).rpartition("/")[2], str(row["role"])))
    return sorted(map(sorted, found.values()))


@pytest.mark.parametrize("gnd_only", [False, True])
@pytest.mark.parametrize(
    ("shared", "first", "second"),
    [
        ([f"500 !{B}!$4nawi", f"500 !{C}!$4nawi"], [], []),
        ([], [f"500 !{A}!$4pseu"], [f"500 !{A}!$4pseu"]),
        (["008 pip", f"500 !{B}!$4nawi"], [], [f"500 !{A}!$4pseu"]),
    ],
)
def test_each_user_has_a_cluster_of_their_own(shared, first, second, gnd_only):
    given = record(A, "Feder, Duo", *shared) + record(B, "Alt, Anna", *first, f"500 !{D}!$4pseu")
    given = converted(given + record(C, "Neu, Nils", *second) + record(D, "Feder, Anna"), gnd_only=gnd_only)
    assert (
        clusters(given)
        == clusters_of_the_view(given)
        == [
            [(A, "collective-pseudonym"), (B, "real-name"), (D, "pseudonym")],
            [(A, "collective-pseudonym"), (C, "real-name")],
        ]
    )


def test_pseudonyms_that_link_to_each_other_are_one_individuals():
    given = record(A, "Alt, Anna", f"500 !{B}!$4pseu", f"500 !{C}!$4pseu")
    given += record(B, "Eins", f"500 !{A}!$4nawi", f"500 !{C}!$4pseu") + record(C, "Zwei", f"500 !{B}!$4pseu")
    assert clusters(given) == clusters_of_the_view(given) == [[(A, "real-name"), (B, "pseudonym"), (C, "pseudonym")]]


def test_polyphonia_has_ten_users(ten_thousand):
    found = clusters(ten_thousand, of="Polyphonia")
    assert [sorted(role for _, role in each) for each in found] == [["collective-pseudonym", "real-name"]] * 10


def test_the_links_read_grow_with_the_users_and_not_with_their_square(monkeypatch):
    from gndgraph.store.index import Index

    read, links = [], Index.links
    monkeypatch.setattr(Index, "links", lambda *given: read.extend(found := links(*given)) or found)
    given = record(A, "Feder, Chor", *(f"500 !{number(10 + index)}!Nutzer, N{index}$4nawi" for index in range(300)))
    assert (len(clusters(given)), 300 < len(read) < 300 * 30) == (300, True)
