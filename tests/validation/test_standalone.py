"""One profile as one file, in the hands of plain pySHACL."""

from collections import Counter
from functools import cache

import pyshacl
import pytest
import rdflib
from rdflib import SH

import gndgraph
from gndgraph.formats.rdf.terms import GG
from gndgraph.shacl.pyshacl_engine import data_graph
from gndgraph.validation.rulebook import PROFILES, choose
from gndgraph.validation.standalone import as_turtle
from helpers import converted, findings

LEVELS = {SH.Violation: "error", SH.Warning: "warning", SH.Info: "info"}


@cache
def shapes_of(**options):
    return rdflib.Graph().parse(data=as_turtle(choose(**options)), format="turtle")


def reported(text, **options):
    """Rule, level and message of each result."""
    shapes = shapes_of(**options)
    _, report, _ = pyshacl.validate(data_graph([converted(text).decode()]), shacl_graph=shapes, inplace=True)
    for result in report.objects(None, SH.result):
        shape = report.value(result, SH.sourceShape)
        (message,) = report.objects(result, SH.resultMessage)
        rule = shapes.value(shape, rdflib.URIRef(GG + "partOf")) or shape
        yield rule.fragment, LEVELS[report.value(result, SH.resultSeverity)], str(message)


MISTAKES = """\
005 Tn3
043 XA-DE-BY;DE
100 Muster, Dr. Anna$lHeilige
400 Probe, Anna$4nawi
400 Müller, Anna$4pseu
548 1990$4datl
548 17.07.1991$4datx
550 i$4funk
584 1990
678 $bC:\\\\Users\\anna, anna@example.org, Hauptstraße 12

093 $a piz
100 $p Wood, John $c der Ältere $d 1811-
"""


@pytest.mark.slow
@pytest.mark.parametrize(("profile", "lang"), [("rda", "en"), ("current", "de"), ("transition", "en")])
def test_pyshacl_gives_our_findings_in_whole_sentences(profile, lang):
    theirs = list(reported(MISTAKES, profile=profile, lang=lang))
    ours = Counter((each.rule, each.severity) for each in findings(MISTAKES, profile=profile))
    assert Counter((rule, level) for rule, level, _ in theirs) == ours
    assert len(ours) > 8
    assert [message for *_, message in theirs if "{" in message] == []
    assert any("17.07.1991" in message for *_, message in theirs)


@pytest.mark.slow
@pytest.mark.parametrize("lang", ["en", "de"])
def test_a_placeholder_stays_only_where_the_query_always_binds_it(lang):
    for profile in PROFILES:
        shapes = shapes_of(profile=profile, lang=lang)
        assert (None, SH.deactivated, None) not in shapes
        for shape, message in shapes.subject_objects(SH.message):
            query = shapes.value(shape, SH.sparql / SH.select) or ""
            assert all(f"AS {part.partition('}')[0]})" in query for part in message.split("{")[1:]), message


def test_each_message_keeps_its_advice():
    rule = next(rule for rule in gndgraph.rules() if rule.rule == "field-repeated")
    assert [message for *_, message in reported(rule.wrong, select=rule.rule)] == [
        'The field "…" is not repeatable. Keep one, and put all codes in it if it is a list of codes.'
    ]
