"""The views, users' queries, and inference."""

import io
from functools import cache

import owlrl
import pytest
import rdflib
from pyoxigraph import BlankNode, Literal, NamedNode
from rdflib import OWL, RDF, RDFS
from rdflib.plugins.sparql import prepareQuery

import gndgraph
from benchmarks.corpus import number
from gndgraph.formats.rdf.graphs import in_memory
from gndgraph.runtime.resources import ONTOLOGY
from gndgraph.views.catalogue import query_text
from helpers import EXAMPLES, GND, A, B, C, D, E, F, converted, record, run
from samples import MANNS, QUEEN

DATES = "".join(
    f"100 $PX\n548 {dates}$4datl\n\n" for dates in ("747$b814", "v100$bv44", "$b16XX", "1954", "1900$b1900")
)


def everything():
    return [EXAMPLES, io.StringIO(MANNS + QUEEN + DATES)]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    gndgraph.load(path := tmp_path_factory.mktemp("views"), everything())
    return path


def rows(query, source, *variables, **options):
    found = gndgraph.query(query, source, **options)
    return [tuple(str(row[name]).removeprefix(GND) for name in variables or found.variables) for row in found]


@cache
def graphs(text=None, gnd_only=False):
    """Return the triples of a text, or of everything, in Oxigraph and in rdflib."""
    triples = converted(text or everything(), gnd_only=gnd_only).decode()
    return in_memory(triples), gndgraph.graph(io.StringIO(text) if text else everything(), gnd_only=gnd_only)


def view_rows(view, *variables, text=None, gnd_only=False, **params):
    """Run a view in this process. `gndgraph.query` would start two for it."""
    found = graphs(text, gnd_only)[0].query(query_text(view, params))
    names = variables or found.variables
    return [tuple(as_text(row[name]) for name in names) for row in found]


def as_text(term):
    if isinstance(term, BlankNode | rdflib.BNode):
        return "_"
    return (term.value if isinstance(term, NamedNode | Literal) else str(term)).removeprefix(GND)


prepared = cache(prepareQuery)


@pytest.mark.parametrize("view", list(gndgraph.queries()), ids=lambda view: view.name)
@pytest.mark.parametrize(
    ("text", "gnd_only"),
    [(None, False), (None, True), (record(A, "Hesse, Hermann"), False)],
    ids=["all", "plain", "one"],
)
def test_a_view_gives_the_same_rows_on_rdflib_without_gndgraph(view, text, gnd_only):
    ours = view_rows(view.name, text=text, gnd_only=gnd_only)
    assert sorted(ours) == sorted(
        tuple(map(as_text, row)) for row in graphs(text, gnd_only)[1].query(prepared(view.text))
    )
    assert ours or text or (gnd_only and view.name == "basic-heading")


def test_plain_triples_give_the_same_access_points():
    assert list(gndgraph.headings(io.BytesIO(converted(everything(), gnd_only=True)), variants=True)) == list(
        gndgraph.headings(everything(), variants=True)
    )


@pytest.mark.parametrize("gnd_only", [False, True])
def test_the_view_of_clusters_agrees_with_the_command(gnd_only):
    graph, by_cluster = graphs(None, gnd_only)[1], {}
    for row in gndgraph.query("pseudonym-clusters", graph):
        by_cluster.setdefault(row["cluster"], set()).add((str(row["member"]), str(row["role"])))
    expected = [
        {(each.iri, each.role) for each in cluster.members} for cluster in gndgraph.network("pseudonyms", graph)
    ]
    assert sorted(map(sorted, by_cluster.values())) == sorted(map(sorted, expected))
    assert len(expected) == 4


def test_the_view_of_relatives_agrees_with_the_command():
    words = (
        "Vater Sohn Ehefrau Bruder Halbbruder Stiefbruder Großvater Enkel Vorfahr Urenkel Onkel Neffe "
        "Vetter Schwiegervater"
    )
    words += " Schwiegersohn Schwager Stiefvater Stiefsohn Adoptivvater Adoptivsohn Pate Patenkind Verlobte Unklar"
    text = record(A, "A, B", *(f"500 !{number(n)}!$4bezf$v{word}" for n, word in enumerate(words.split(), 1)))
    links = list(gndgraph.network("family", io.StringIO(text)))
    expected = {(A, each.relation, each.target.id) for each in links} | {
        (each.target.id, each.inverse, A) for each in links
    }
    assert set(view_rows("relatives", "person", "kinship", "relative", text=text)) == expected
    assert len({each.relation for each in links}) == len(words.split())


def test_views_with_parameters(store):
    assert rows("ancestors", store, "ancestor", params={"person": f"(DE-588){D}"}) == [(A,), (B,)]
    assert view_rows("relatives", "kinship", "relative", person=A) == [("child", B)]
    assert view_rows("family-members", "member", family=E) == [(C,), (D,)]
    assert view_rows("namesakes", "bearers", name="X") == [("5",)] * 5
    assert view_rows("access-points", "heading", record=F, kind="authorized") == [("Hesse, Hermann",)]
    assert len(view_rows("pseudonym-clusters", member=number(20))) == 2
    assert ("Redfern, John", "Peters, Ellis") in view_rows("basic-heading", "name", "basicName")
    assert ("families", "5") in view_rows("statistics")


def test_subject_headings_use_the_basic_heading_and_the_family_of_more_than_five():
    members = [number(n) for n in range(10, 16)]
    text = "".join(record(each, f"Bach, {each}", f"500 !{E}!$4mitg") for each in members) + record(E, "$PBach$lFamilie")
    text += record(A, "Carroll, Lewis", "667 Basic Heading") + record(B, "Dodgson, Charles", f"500 !{A}!$4pseu")

    def linked(persons):
        return {link for (link,) in view_rows("subject-headings", "link", text=text, person=persons)}

    assert linked([B, *members[:5]]) == {A, *members[:5]}
    assert linked(",".join([B, *members])) == {A, E}


def test_a_parameter_is_a_term_and_never_syntax(store):
    hostile = 'x" } ?s ?p ?o . VALUES ?y { "\\u0022'
    assert rows("SELECT ?name # {\n WHERE { FILTER (?name != '}') }", store, params={"name": hostile}) == [(hostile,)]
    with pytest.raises(gndgraph.UsageError, match="Did you mean person"):
        gndgraph.query("ancestors", store, params={"persn": A})


def test_a_users_file_may_select_ask_and_construct(store, tmp_path):
    def output(query, *more):
        (tmp_path / "own.rq").write_text(query, encoding="utf-8-sig")
        return run("query", tmp_path / "own.rq", store, *more).stdout

    assert (
        output('SELECT ?s (1 AS ?n) { ?s ?p "Hesse, Hermann" }', "--format", "jsonl")
        == f'{{"s": "{GND}{F}", "n": 1}}\n'
    )
    assert output('ASK { ?s ?p "Hesse, Hermann" }') == "true\n"
    assert output('CONSTRUCT { ?s <urn:p> "ä" } { ?s ?p "Hesse, Hermann" }') == f'<{GND}{F}> <urn:p> "ä" .\n'


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DELETE WHERE { ?s ?p ?o }", "DELETE is refused"),
        ("PREFIX : <urn:> LOAD <urn:x> # {", "LOAD is refused"),
        ("SELECT * { ?s ?p ?o } ; DROP ALL", "no valid SPARQL"),
        ("SELECT * { SERVICE <urn:x> { ?s ?p ?o } }", "SERVICE is refused"),
        ("ASK { ?s ?p ?o FILTER EXISTS{service silent?x{}} }", "SERVICE is refused"),
        ("PREFIX : <urn:> SELECT * { SERVICE:x {} }", "refused|no valid SPARQL"),
        ("SELECT * { \\u0053ERVICE <urn:x> {} }", "refused|no valid SPARQL"),
    ],
)
def test_updates_and_service_are_refused(store, query, message):
    with pytest.raises(gndgraph.UsageError, match=message):
        gndgraph.query(query, store)


def test_the_word_service_is_no_reason_to_refuse(store):
    assert rows('SELECT ?service { BIND ("SERVICE <urn:x> {}" AS ?service) } # SERVICE', store) == [
        ("SERVICE <urn:x> {}",)
    ]


def test_a_timeout_ends_a_query(store):
    with pytest.raises(gndgraph.QueryTimeoutError):
        gndgraph.query("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }", store, timeout=1)


def test_inference_equals_owlrls_own_closure_over_the_allowed_axioms():
    def small():
        return io.StringIO(MANNS + QUEEN + record(number(30), "Mann, Golo", "551 München$4ortg", "548 1909$4datl"))

    ontology, closed = rdflib.Graph().parse(ONTOLOGY / "gnd.ttl"), gndgraph.graph(small())
    subjects = set(closed.subjects())
    closed += (
        each
        for each in ontology
        if each[1] in (RDFS.subClassOf, RDFS.subPropertyOf, OWL.inverseOf) or each[2] == OWL.SymmetricProperty
    )
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closed)
    expected = {
        (s, p, o) for s, p, o in closed if s in subjects and p != OWL.sameAs and (p, o) != (RDF.type, OWL.Thing)
    }
    assert set(gndgraph.graph(small(), infer=True)) == expected > set(gndgraph.graph(small()))


def test_a_query_sees_inferred_triples_only_on_request(store):
    query = f"SELECT ?child {{ <{GND}{B}> <https://d-nb.info/standards/elementset/agrelon#hasChild> ?child }}"
    assert (rows(query, store), rows(query, store, infer=True)) == ([], [(D,)])


def test_views_give_a_name_beside_each_iri_also_if_only_a_link_has_it():
    text = record(A, "Mann, Golo", f"500 !{B}!Mann, Thomas$4bezf$vVater", f"500 !{C}!Mann$lFamilie$4mitg")
    names = "personName", "name"
    assert view_rows("ancestors", *names, text=text) == [("Mann, Golo", "Mann, Thomas")]
    assert view_rows("relatives", *names, text=text) == [("Mann, Golo", "Mann, Thomas"), ("Mann, Thomas", "Mann, Golo")]
    assert view_rows("family-members", "familyName", "name", text=text) == [("Mann, Familie", "Mann, Golo")]
    assert view_rows("subject-headings", *names, text=text) == [("Mann, Golo", "Mann, Golo")]
