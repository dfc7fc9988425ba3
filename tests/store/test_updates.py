"""An updated store equals one that was loaded at once."""

import io
import random
import re
from datetime import UTC, datetime

import pytest
from pyoxigraph import Store
from store_helpers import any_record, checked_afresh, load

import gndgraph
from gndgraph.api import sparql_endpoint
from gndgraph.api.serving import FindingFilter, served
from gndgraph.api.sources import reading_of
from gndgraph.api.storing import new_findings, writing
from gndgraph.corrections.store_tables import CorrectedFindingTables
from gndgraph.formats.rdf.graphs import in_memory
from gndgraph.formats.rdf.terms import GNDO, gg, local_name, owl, rdfs
from gndgraph.store.access import graph_of
from gndgraph.store.state import State
from gndgraph.store.update import Harvested
from gndgraph.validation import checker, stored_findings
from gndgraph.validation.link_groups import IDENTITY_LINKS, _cycle_steps
from gndgraph.validation.rulebook import PROFILES, choose
from gndgraph.views.query_process import Cancellation
from helpers import (
    CASES,
    EXAMPLES,
    GND,
    A,
    B,
    C,
    D,
    E,
    converted,
    findings,
    headings,
    number,
    placeless,
    record,
    statements,
    stub,
)


def graph_equals_records(store):
    with graph_of(reading_of(store)) as folder:
        return set(Store.read_only(str(folder))) == set(in_memory(converted(store).decode()))


def everything(store):
    found = {text: sorted(each.iri for each in gndgraph.find(text, store, limit=None)) for text in ("alt", "n", "nur")}
    return statements(store), found, sorted(map(repr, gndgraph.network("all", store))), placeless(findings(store))


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_any_sequence_of_updates_equals_one_load(tmp_path, seed):
    chance, size, store = random.Random(seed), 30, tmp_path / "store"
    records = {own: any_record(chance, own, size) for own in range(0, size, 2)}
    load(store, "".join(records.values()))
    for step in range(16):
        if step % 5 == 4:
            del records[chance.choice(list(records))]
            load(store, "".join(records.values()), prune=True, force=True)
        else:
            changed = {
                own: any_record(chance, own, size) for own in chance.sample(range(size), chance.choice([1, 1, 4]))
            }
            load(store, "".join(changed.values()))
            records |= changed
        profile = chance.choice(PROFILES)
        assert findings(store, profile=profile) == checked_afresh(store, profile=profile)
        assert step % 5 or graph_equals_records(store)
    load(tmp_path / "once", text := "".join(records.values()))
    assert everything(store) == everything(tmp_path / "once")
    assert (statements(store), placeless(findings(store))) == (statements(text), placeless(findings(text)))


@pytest.fixture(scope="module")
def wrong(tmp_path_factory):
    """Each rule's wrong example, and a store of them."""
    folder = tmp_path_factory.mktemp("wrong")
    for serial, rule in enumerate(gndgraph.rules()):
        text = rule.wrong.replace("1998765431", number(900 + serial))  # a store has only one version of a number
        (folder / f"{serial}.txt").write_text(text, encoding="utf-8")
    gndgraph.load(store := tmp_path_factory.mktemp("store"), folder)
    return folder, store


@pytest.mark.parametrize(
    ("profile", "options"),
    [
        ("rda", {"lang": "de"}),
        ("current", {}),
        ("transition", {}),
        ("current", {"select": "relations,dates", "lang": "de"}),
        ("rda", {"ignore": "pseudonyms"}),
    ],
)
def test_kept_findings_equal_fresh_ones(wrong, profile, options, monkeypatch):
    folder, store = wrong
    fresh = findings(folder, profile=profile, **options)
    monkeypatch.delattr(checker.Checker, "check")
    assert findings(store, profile=profile, **options) == fresh != []


@pytest.mark.parametrize(
    ("changed", "is_renewed"), [(["year"], True), (["of_text", "of_meaning"], True), (["of_text"], False)]
)
def test_findings_are_renewed_once_when_the_year_or_a_meaning_changes(tmp_path, monkeypatch, changed, is_renewed):
    gndgraph.load(tmp_path, EXAMPLES)
    for name in changed:
        if name == "year":
            monkeypatch.setattr(stored_findings, "present_year", lambda: 1)
        else:
            monkeypatch.setattr(CorrectedFindingTables.fingerprint(), name, "other")
    notices = []
    for _ in range(2):
        assert findings(gndgraph.Sources(tmp_path, on_notice=notices.append)) == checked_afresh(tmp_path) != []
    assert ["findings are renewed" in each.message for each in notices] == [True] * is_renewed


def test_an_update_checks_only_what_it_can_affect(tmp_path, monkeypatch):
    chain = [record(number(n), f"Nur{n}, N", f"500 !{number(n + 1)}!$4bezf$vMutter") for n in range(50)]
    load(tmp_path, "".join(chain))
    seen, among = [], stored_findings.findings_among
    monkeypatch.setattr(stored_findings, "findings_among", lambda some, *more: seen.extend(some) or among(seen, *more))
    load(tmp_path, chain[20].replace("Nur20", "Anders"))
    assert [each.iri for each, _ in seen] == [GND + number(n) for n in range(18, 23)]


def test_a_long_cycle_is_found_and_forgotten(tmp_path):
    def child_of(own, parent):
        return record(number(own), f"Nur{own}, N", f"500 !{number(parent)}!$4bezf$vMutter")

    load(tmp_path, "".join(child_of(n, n + 1) for n in range(12)))
    for parent, expected in ((0, 13), (99, 0)):
        load(tmp_path, child_of(12, parent))
        assert len(findings(tmp_path, select="kinship-consistent")) == expected


@pytest.mark.parametrize("order", [1, -1])
def test_links_resolve_whichever_record_came_first(tmp_path, order):
    files = [CASES / "link-target.pica3", CASES / "link-later.pica3"]
    done = [gndgraph.load(tmp_path, file) for file in files[::order]]
    assert statements(tmp_path) == statements(files)
    assert ("1900001012", "hasParent", "1900001055") in statements(tmp_path)
    assert done[1].relinked == (0 if order == 1 else 2)
    assert gndgraph.load(tmp_path, files) == gndgraph.Loaded(unchanged=3)


def test_a_namesake_opens_a_link_again(tmp_path):
    load(tmp_path, record(A, "Alt, Anna") + record(B, "Neu, Nils", "500 !...!Alt, Anna$4bezf"))
    assert (B, "familialRelationship", A) in statements(tmp_path)
    assert load(tmp_path, record(C, "Alt, Anna")).relinked == 1
    assert (B, "familialRelationship", A) not in statements(tmp_path)


def test_an_undated_record_over_a_dated_one_is_named(tmp_path, caplog):
    load(tmp_path, record(A, "Merkel, Angela", changed=2020))
    assert load(tmp_path, record(A, "Merkel, A.")).replaced == 1
    assert f"{A} (Merkel, Angela) has no date of change, and replaces the version of 2020-01-01" in caplog.text


def some(*serials):
    return "".join(record(number(serial), f"Nur{serial}, N") for serial in serials)


def test_prune_removes_what_the_dump_lacks_and_changes_are_listed(tmp_path):
    load(tmp_path, some(*range(20)))
    changes = []
    dump = record(A, "Anders, N") + stub(B, A) + stub(C) + some(*range(4, 21)) + stub(number(99))
    done = load(tmp_path, dump, prune=True, on_change=changes.append)
    assert done == gndgraph.Loaded(added=2, replaced=3, unchanged=16, removed=1)
    assert [(each.id, each.change, each.heading) for each in changes] == [
        (A, "changed", "Anders, N"),
        (B, "redirected", "Nur1, N"),
        (C, "deleted", "Nur2, N"),
        (number(20), "added", "Nur20, N"),
        (D, "removed", "Nur3, N"),
    ]
    assert list(gndgraph.find("Nur3", tmp_path)) == []


def test_prune_refuses_what_looks_like_an_accident(tmp_path):
    load(tmp_path, some(*range(20)))
    with pytest.raises(gndgraph.UsageError, match=r"remove 15 of the store's 20 records.*--force"):
        load(tmp_path, some(*range(5), 30), prune=True)
    with pytest.raises(gndgraph.UsageError, match="damaged records"):
        gndgraph.load(
            tmp_path, [io.StringIO(some(*range(19))), io.BytesIO(b"003@ \x1f01\x1e\nxx\x1f\x1e\n")], prune=True
        )
    assert len(headings(tmp_path)) == 20
    assert load(tmp_path, some(*range(5)), prune=True, force=True).removed == 15


def window(text):
    return reading_of(io.StringIO(text))


def test_windows_are_applied_one_by_one_with_their_position(tmp_path):
    def apply(source, position, only_known=False):
        with store.transaction() as update:
            State(store.db)["remembered harvest"] = position
            update.read(source, Harvested(datetime(2011, 6, 1, tzinfo=UTC), only_known))
        return update.loaded

    load(tmp_path, record(A, "Alt, Anna", "548 1801$4datl", "548 1802$4datl", changed=2010))
    with writing(tmp_path, reading_of(tmp_path), "update") as store:
        twice = "548 1801$4datl", "548 1802$4datl"
        apply(window(record(A, "Alt, A.", *twice, changed=2011) + record(B, "Neu, N.", *twice)), "1")
        with pytest.raises(gndgraph.InputError):
            apply(reading_of([io.StringIO(some(2)), io.StringIO("<record><leader>")]), "2")
        assert State(store.db)["remembered harvest"] == "1"
        assert apply(window(some(3) + stub(B, E) + some(4)), "3", only_known=True).unknown == 1
        apply(window(record(E, "Neu, N.", *twice)), "4")
        assert [(each.id, each.change) for each in store.changes()] == [(A, "changed"), (B, "redirected"), (E, "added")]
        assert [each.id for each in new_findings(store, choose(select="life-dates-once"))] == [E]


def test_a_running_site_sees_an_update(tmp_path):
    def surnames():
        query = "SELECT ?x { [] <https://d-nb.info/standards/elementset/gnd#surname> ?x } ORDER BY ?x"
        return re.findall(r"\w+", sparql_endpoint.answer(site, query, "text/csv", Cancellation()).decode())[1:]

    load(tmp_path, record(A, "Alt, Anna"))
    with served(reading_of(tmp_path), choose(select="life-dates-once"), 60) as site:
        assert (site.records, site.overview.total, surnames()) == (1, 0, ["Alt"])
        load(tmp_path, record(A, "Neu, Anna", "548 1801$4datl", "548 1802$4datl") + record(B, "Klein, Karl"))
        assert (site.records, site.overview.total, surnames()) == (2, 1, ["Klein", "Neu"])
        assert [each.id for each in site.search("neu", 5)] == [A]
        assert site.findings_of(GND + A, "de") == list(site.findings(FindingFilter(), "de")) != []
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "gndgraph-store.json",
        "gndgraph.sqlite",
        "graph",
        "writer.lock",
    ]


PLACE = "005 Tg1\n035 gnd/4065105-8\n151 {}\n\n"
BORN_THERE = {
    "record": record(A, "Alt, Anna", "551 !...!Weimar$4ortg"),
    "triples": f"@prefix : <{GNDO}> . <{GND}{A}> a :DifferentiatedPerson ; :placeOfDeath <{GND}4065105-8> .",
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("person", BORN_THERE.values(), ids=BORN_THERE)
def test_a_place_gives_its_name_to_links_loaded_before_or_after(tmp_path, person, order):
    store = tmp_path / "store"
    for text in [person, PLACE.format("Weimar")][::order]:
        load(store, text)
    assert b'#label> "Weimar"' in converted(store)
    assert load(store, PLACE.format("Vimaria")).relinked == 1
    gndgraph.load(tmp_path / "once", [io.StringIO(person), io.StringIO(PLACE.format("Vimaria"))])
    assert statements(store) == statements(tmp_path / "once")
    assert load(store, person) == gndgraph.Loaded(unchanged=1)


def test_a_rule_that_spans_records_finds_the_same_alone(tmp_path):
    chance = random.Random(3)
    load(tmp_path, "".join(any_record(chance, own, 80) for own in range(80)))
    for rule in (rule for rule in gndgraph.rules() if rule.spans_records):
        options = {"select": rule.rule, "profile": rule.profiles[0]}
        assert findings(tmp_path, **options) == checked_afresh(tmp_path, **options)


def test_no_rule_follows_other_links_without_end_than_an_update_does():
    followed = {
        *IDENTITY_LINKS,
        gg.individualIdentity,
        owl.sameAs,
        rdfs.subClassOf,
        *(step for step, _ in _cycle_steps()),
    }
    engine = checker.checker(checker.every_profile()).engines["linked"]
    texts = [query.text for queries in engine.compiled.values() for query in queries]
    paths = [path for text in texts for path in repeated_paths(text)]
    local = {local_name(term) for term in followed}
    assert paths
    assert {
        name for path in paths for name in re.findall(r"(\w+)(?=[>|)/\s]|$)", re.sub(r"<[^>]*#", "", path))
    } <= local


def repeated_paths(query):
    """Each property or group in brackets that stands directly before a * or +."""
    query = re.sub(r'"[^"]*"', "", query)
    for end in (match.start() for match in re.finditer(r"(?<=[\w>)])[*+]", query)):
        start = end - 1
        while query.count("(", start, end) != query.count(")", start, end):
            start -= 1
        yield query[start:end] if query[end - 1] == ")" else re.search(r"\w+>?$", query[:end])[0]
