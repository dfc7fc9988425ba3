"""What saves the checks their work must not change what they find."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import Literal

from gndgraph.formats.rdf.columns import Columns
from gndgraph.formats.rdf.triples import join
from gndgraph.shacl.patterns import matching
from gndgraph.shacl.prefilter import RequiredTriple, RequiredUnion, required_patterns

P, Q = (RequiredTriple((f"<urn:{name}>",)) for name in "pq")


@given(
    st.sets(st.text('aäÄ, \n"', max_size=5)), st.sampled_from(["^a", "ä$", "^[^,]*$", "a[^,]+ä", "(^| )a($|,)", "^$"])
)
def test_one_search_of_a_column_finds_what_one_for_each_value_does(texts, pattern):
    columns = Columns([join(("<urn:s>", "<urn:p>", str(Literal(text))) for text in texts)])
    for flags in ("", "i"):
        each = re.compile(pattern.replace("$", r"\Z"), re.IGNORECASE if flags else 0)
        assert matching(columns, ("<urn:p>", 2), pattern, flags) == {str(Literal(x)) for x in texts if each.search(x)}


@pytest.mark.parametrize(
    ("pattern", "requirements"),
    [
        ("?a :p ?b ; :q ?c", [P, Q]),
        ('?a :p|:q "x"', [RequiredTriple(("<urn:p>", "<urn:q>"), '"x"')]),
        ('?a :p "x"@de', []),
        ("?a :p* ?b . ?b :p/:q ?c . ?c ^:p ?d . ?d :q? ?e", []),
        ("?a :p ?b OPTIONAL { ?a :q ?c } FILTER NOT EXISTS { ?a :q ?d } MINUS { ?a :q ?e }", [P]),
        ("?a :p ?b FILTER (!EXISTS { ?a :q ?c } || EXISTS { ?b :q ?d })", [P]),
        ("{ ?a :p ?b } UNION { ?a :q ?b } UNION { BIND (1 AS ?a) }", [RequiredUnion([[P], [Q], []])]),
        ('?a :p ?b FILTER REGEX(STR(?b), "x")', [P._replace(pattern="x")]),
        ('?a :p ?b FILTER (REGEX(?b, "x") || REGEX(?b, "y"))', [P._replace(pattern="x|y")]),
        ('?a :p ?b FILTER (REGEX(?b, "x") || ?b = 1) FILTER (!REGEX(?b, "y")) FILTER REGEX(?b, "z", "i")', [P]),
        ('?a :p ?b ; :q ?c FILTER (REGEX(?b, "x") || REGEX(?c, "y"))', [P, Q]),
        ('{ SELECT ?a WHERE { ?a :p ?b } } ?a :q ?b FILTER REGEX(?b, "x")', [P, Q._replace(pattern="x")]),
        ("{ SELECT (COUNT(*) AS ?n) WHERE { ?a :p ?b } }", []),
    ],
)
def test_only_what_a_query_cannot_do_without_is_required(pattern, requirements):
    assert required_patterns(f"PREFIX : <urn:> SELECT * WHERE {{ {pattern} }}") == requirements
