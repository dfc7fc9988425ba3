"""The engine passes the W3C suite alone, and knows nothing of the GND."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.graphs import in_memory
from gndgraph.formats.rdf.terms import sh
from gndgraph.formats.rdf.triples import join
from gndgraph.shacl import engine
from gndgraph.shacl.conditions import Conditions, SetCheck
from gndgraph.shacl.engine import Engine
from gndgraph.shacl.expressions import NotCoveredError
from gndgraph.shacl.shapes_graph import ShapesFile, ShapesGraph


def test_the_engine_names_nothing_of_the_gnd():
    unwanted = r"\b(?:gg|gndo|agrelon|dnbt)[.:]|d-nb\.info|gndgraph\.(?:mapping|validation|runtime\.resources)"
    texts = [path.read_text(encoding="utf-8") for path in Path(engine.__file__).parent.glob("*.py")]
    assert re.findall(unwanted, "".join(texts)) == []


def by_any_means(shapes, wanted, triples):
    return Engine(shapes, wanted).check(in_memory(triples), [triples].copy)


def by_queries(shapes, wanted, triples):
    """None if pySHACL has to do it."""
    compiled = Engine(shapes, wanted)
    return (
        None
        if compiled.not_compiled or compiled._affected_by_rewriting([triples].copy)
        else compiled.check(in_memory(triples), [triples].copy)
    )


def by_sets(shapes, wanted, triples):
    try:
        checks = [SetCheck(Conditions(shapes), shape) for shape in wanted]
    except NotCoveredError:
        return None
    columns = Columns([triples])
    return [result for check in checks for result in check.results(columns)]


def with_plain_targets(shapes, data):
    """The suite names most focus nodes one by one, which no built-in rule does."""
    added = []
    for number, shape in enumerate(shapes.targeted_shapes()):
        if nodes := shapes.properties[shape].pop(sh.targetNode, None):
            shapes.properties[shape].setdefault(sh.targetObjectsOf, []).append(f"<urn:target{number}>")
            added += [("<urn:suite>", f"<urn:target{number}>", node) for node in nodes]
    return join([*data.triples(), *added])


@pytest.mark.parametrize(("check", "least"), [(by_any_means, 98), (by_queries, 50), (by_sets, 30)])
def test_no_w3c_test_gets_a_wrong_answer(corpus, check, least):
    suite = "<http://www.w3.org/ns/shacl-test#{}>".format
    compiled, handed_over, wrong = [], [], []

    def graph_at(iri):
        path = Path(urlsplit(iri).path)
        return ShapesGraph((ShapesFile(path.name, path.read_bytes(), iri),))

    def key(focus, value, component):
        return tuple("_" if term and term[0] == "_" else term for term in (focus, value, component))

    for path in sorted((corpus / "w3c-shacl" / "core").glob("*/*.ttl")):
        test = graph_at(path.resolve().as_uri())
        for action in (node for node in test.properties if test.one(node, suite("dataGraph"))):
            shapes, data = (graph_at(test.one(action, suite(name))[1:-1]) for name in ("shapesGraph", "dataGraph"))
            triples = with_plain_targets(shapes, data) if check is by_sets else join(data.triples())
            wanted = [each for each in shapes.targeted_shapes() if not shapes.says(each, sh.deactivated)]
            if (given := check(shapes, wanted, triples)) is None:
                handed_over.append(path.stem)
                continue
            results = (each for report in test.properties for each in test.all(report, sh.result))
            expected = Counter(
                key(*(test.one(each, p) for p in (sh.focusNode, sh.value, sh.sourceConstraintComponent)))
                for each in results
            )
            found = Counter(key(each.focus, each.value, each.component) for each in given)
            (compiled if found == expected else wrong).append(f"{path.parent.name}/{path.stem}")
    assert wrong == []
    assert len(compiled) >= least
    assert len(compiled + handed_over) == 98
