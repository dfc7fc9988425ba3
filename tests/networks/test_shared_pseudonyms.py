"""A pseudonym of several real names joins nobody, whatever its code."""

import gzip
from collections import defaultdict

import pytest

import gndgraph
from benchmarks.corpus import number
from helpers import CASES, A, B, C, converted, record, source


def clusters(given, **options):
    found = gndgraph.network("pseudonyms", source(given), **options)
    return sorted(sorted((member.id, member.role) for member in each.members) for each in found)


def clusters_of_the_view(given):
    found = defaultdict(list)
    for row in gndgraph.query("pseudonym-clusters", source(given)):
        found[row["cluster"]].append((str(row["member"]).rpartition("/")[2], str(row["role"])))
    return sorted(map(sorted, found.values()))


SHARED = {
    "linked by the pseudonym": (["500 !{1}!$4nawi", "500 !{2}!$4nawi"], [], []),
    "linked by its users": ([], ["500 !{0}!$4pseu"], ["500 !{0}!$4pseu"]),
    "linked both ways": (["008 pip", "500 !{1}!$4nawi"], [], ["500 !{0}!$4pseu"]),
}
NUMBERS = {case: [number(10 * at + each) for each in range(4)] for at, case in enumerate(SHARED, 1)}


@pytest.fixture(scope="module", params=[False, True], ids=["catalogue layer", "plain triples"])
def answers(request):
    """The clusters by the command and by the view. All cases share one source, since a query starts a process."""
    given = record(A, "Alt, Anna", f"500 !{B}!$4pseu", f"500 !{C}!$4pseu")
    given += record(B, "Eins", f"500 !{A}!$4nawi", f"500 !{C}!$4pseu") + record(C, "Zwei", f"500 !{B}!$4pseu")
    for case, (shared, first, second) in SHARED.items():
        text = record("{0}", "Feder, Duo", *shared) + record("{1}", "Alt, Anna", *first, "500 !{3}!$4pseu")
        given += (text + record("{2}", "Neu, Nils", *second) + record("{3}", "Feder, Anna")).format(*NUMBERS[case])
    given += (CASES / "one-way-cluster.pica3").read_text(encoding="utf-8")
    given = converted(given, gnd_only=request.param)
    return clusters(given), clusters_of_the_view(given)


def touching(found, numbers):
    return [cluster for cluster in found if any(member in numbers for member, _ in cluster)]


@pytest.mark.parametrize("case", SHARED)
def test_each_user_has_a_cluster_of_their_own(answers, case):
    shared, first, second, own = NUMBERS[case]
    expected = [
        [(shared, "collective-pseudonym"), (first, "real-name"), (own, "pseudonym")],
        [(shared, "collective-pseudonym"), (second, "real-name")],
    ]
    assert [touching(found, NUMBERS[case]) for found in answers] == [expected] * 2


def test_pseudonyms_that_link_to_each_other_are_one_individuals(answers):
    expected = [[(A, "real-name"), (B, "pseudonym"), (C, "pseudonym")]]
    assert [touching(found, (A, B, C)) for found in answers] == [expected] * 2


def test_a_pseudonym_that_links_to_another_is_no_second_user(answers):
    expected = [[("1900030411", "real-name"), ("190003042X", "pseudonym"), ("1900030438", "pseudonym")]]
    assert [touching(found, ["190003042X"]) for found in answers] == [expected] * 2


def test_polyphonia_has_ten_users(ten_thousand):
    lines = gzip.decompress(ten_thousand.read_bytes()).splitlines(keepends=True)
    found = clusters(b"".join(line for line in lines if b"Polyphonia" in line), of="Polyphonia")
    assert [sorted(role for _, role in each) for each in found] == [["collective-pseudonym", "real-name"]] * 10


def test_the_links_read_grow_with_the_users_and_not_with_their_square(monkeypatch):
    from gndgraph.store.index import Index

    read, links = [], Index.links
    monkeypatch.setattr(Index, "links", lambda *given: read.extend(found := links(*given)) or found)
    given = record(A, "Feder, Chor", *(f"500 !{number(10 + index)}!Nutzer, N{index}$4nawi" for index in range(300)))
    assert (len(clusters(given)), 300 < len(read) < 300 * 30) == (300, True)
