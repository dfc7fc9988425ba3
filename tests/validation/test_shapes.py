"""The shapes and the ontology as files that others use."""

import re
import runpy
import shutil
from collections import Counter

import langcodes
import pyshacl
import pytest
import rdflib
from pyoxigraph import Literal, Store
from rdflib import OWL, RDF, RDFS, SH

import gndgraph
from gndgraph.formats.rdf.terms import AGRELON, DNBT, GG, GNDO
from gndgraph.formats.vocabularies import with_word_lists, words
from gndgraph.mapping import codes
from gndgraph.runtime.resources import ONTOLOGY, QUERIES, SHAPES
from gndgraph.shacl.pyshacl_engine import data_graph
from gndgraph.shacl.xpath_patterns import in_python
from helpers import EXAMPLES, ROOT, converted, fired, run

OURS = rdflib.Namespace(GG)


def graph_of(paths):
    graph = rdflib.Graph()
    for path in paths:
        graph.parse(path)
    return graph


@pytest.fixture(scope="module")
def shapes():
    return graph_of(SHAPES.glob("*.ttl"))


@pytest.fixture(scope="module")
def ontology():
    return graph_of(ONTOLOGY.glob("*.ttl"))


@pytest.fixture(scope="module")
def official(corpus):
    return graph_of(corpus / "vocab" / f"{name}.rdf" for name in ("gnd-ontology-1.3.0", "agrelon", "dnb"))


@pytest.mark.slow
def test_the_shapes_pass_meta_shacl(shapes):
    conforms, _, text = pyshacl.entrypoints.meta_validate(shapes, inference="none")
    assert conforms, text


def test_no_unknown_shacl_term_or_helper(shapes):
    terms = {term for triple in shapes for term in triple if isinstance(term, rdflib.URIRef)}
    assert {term for term in terms if term.startswith(str(SH)) and term not in SH} == set()
    helpers = {term for term in terms if term.startswith("https://w3id.org/gndgraph/shapes#")}
    assert helpers <= set(shapes.subjects()) & set(shapes.objects())


def test_every_shape_that_reports_has_its_rules_severity_and_both_messages(shapes):
    for shape in {shape for shape, predicate, _ in shapes if predicate.startswith(f"{SH}target")}:
        rule = shapes.value(shape, OURS.partOf) or shape
        is_for_one_profile = shape != rule and (shape, OURS.profile, None) in shapes
        assert shapes.value(shape, SH.severity) is not None
        assert is_for_one_profile or shapes.value(shape, SH.severity) == shapes.value(rule, SH.severity)
        assert sorted(message.language for message in shapes.objects(shape, SH.message)) == ["de", "en"]
        assert shapes.value(rule, OURS.source)
        assert sorted(reason.language for reason in shapes.objects(rule, OURS.reason)) == ["de", "en"]


@pytest.mark.slow
def test_pyshacl_alone_finds_the_same_with_the_files_as_they_are(shapes):
    path = EXAMPLES / "mistakes.pica3"
    _, report, _ = pyshacl.validate(data_graph([converted(path).decode()]), shacl_graph=shapes, inplace=True)
    reported = {report.value(result, SH.sourceShape).fragment for result in report.objects(None, SH.result)}
    assert reported == fired(path) != set()


def test_the_shapes_know_the_codes_that_the_mapping_knows():
    fields = [f"{field} X$4{code}" for field, code in codes.RELATION_PROPERTIES]
    fields += [f"548 1900$4{code}" for code in codes.DATE_PROPERTIES] + [
        f"400 X$4{code}" for code in codes.VARIANT_PROPERTIES
    ]
    text = "".join(f"008 {code}\n100 A, B\n\n" for code in codes.ENTITY_CODES) + "\n".join(["100 A, B", *fields])
    assert not fired(text, select="relation-code-unknown,variant-code,entity-code")


def test_the_code_lists_are_the_official_ones(corpus):
    areas = rdflib.Graph().parse(corpus / "vocab" / "geographic-area-code.rdf")
    official = set(areas.subjects(rdflib.SKOS.prefLabel)) - set(areas.subjects(RDF.type, rdflib.SKOS.ConceptScheme))
    assert {word.text for word in words("CountryCode")} == {iri.fragment for iri in official}
    languages = {word.text for word in words("LanguageCode")}
    assert {"ger", "fre", "fro"} <= languages
    assert [code for code in languages if not langcodes.tag_is_valid(code)] == []


def test_the_copy_of_the_vocabularies_for_other_engines_is_current():
    made = runpy.run_path(ROOT / "docs" / "word_patterns.py")["text"]()
    assert made == (SHAPES / "word-patterns.ttl").read_text(encoding="utf-8"), "run `make docs`"


def test_the_terms_and_ranges_are_those_of_the_official_ontologies(corpus):
    for path, text in runpy.run_path(ROOT / "docs" / "rule_terms.py")["texts"](corpus / "vocab").items():
        assert text == path.read_text(encoding="utf-8"), "run docs/rule_terms.py"


def test_each_pattern_is_spelt_out_and_valid_in_xpath_python_and_oxigraph(shapes):
    for pattern in set(shapes.objects(None, SH.pattern)):
        assert not re.search(r"\{[A-Z]", pattern)
        re.compile(pattern)
        assert in_python(str(pattern), ""), pattern
        assert not re.search(r"\\[A-Za-z]|(?<!\\)\[[^\]]*-\[|&&", pattern.replace("\\\\", "")), (
            "the dialects read this differently"
        )
        assert Store().query(f'ASK {{ FILTER (REGEX("", {Literal(str(pattern))}) IN (true, false)) }}'), pattern


def test_no_shape_or_kind_is_defined_twice():
    texts = (path.read_text("utf-8") for path in (*SHAPES.glob("*.ttl"), *ONTOLOGY.glob("words-*.ttl")))
    names = Counter(name for text in texts for name in re.findall(r"(?m)^(\S+) a (?:sh:|gg:Kind)", text))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_rule_is_a_negated_conjunction(shapes):
    assert [
        each
        for each in shapes.objects(None, SH["not"])
        if isinstance(each, rdflib.BNode) and (each, SH["and"], None) in shapes
    ] == []


def test_each_term_is_one_line_with_a_kind():
    for path in ONTOLOGY.glob("words-*.ttl"):
        terms = [line for line in path.read_text(encoding="utf-8").splitlines() if line.startswith("[")]
        assert [line for line in terms if not re.fullmatch(r'\[\] a kind:.* gg:\w+ ".* \.', line)] == []


def test_each_word_of_a_language_has_its_tag():
    # These files hold names that belong to no one language, codes, and the headings of columns.
    untagged = ("words-further-forenames", "words-surnames", "words-tables")
    for path in ONTOLOGY.glob("words-*.ttl"):
        terms = [line for line in path.read_text(encoding="utf-8").splitlines() if line.startswith("[")]
        assert path.stem in untagged or [line for line in terms if '"@' not in line and "Code" not in line] == []


@pytest.mark.slow
def test_one_more_line_in_a_vocabulary_teaches_the_rules_a_title(tmp_path):
    for name in ("gndgraph", "ontology", "shapes", "queries"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("_compiled"))
    text = "100 Muster, Anna$lMustergräfin"
    assert not fired(text, select="noble-title-relation")
    with (tmp_path / "ontology" / "words-titles.ttl").open("a", encoding="utf-8") as vocabulary:
        vocabulary.write('[] a kind:NobleTitle ; gg:feminine "Mustergräfin"@de .\n')
    done = run("validate", "-", "--select", "noble-title-relation", stdin=text, cwd=tmp_path)
    assert "noble-title-relation" in done.stdout


def test_a_pattern_takes_the_words_of_a_kind_by_language_and_form():
    assert with_word_lists("^{Saint}{2}") == "^(Heiliger|Heilige){2}"
    assert with_word_lists("{Saint/feminine}") == "(Heilige)"
    for pattern, matching in (
        ("{NobleTitle@de}", ["Graf"]),
        ("{NobleTitle@!de}", ["Earl"]),
        ("{Order}", ["OSB", "O. S. B."]),
    ):
        assert [
            word for word in ("Graf", "Earl", "OSB", "O. S. B.") if re.fullmatch(with_word_lists(pattern), word)
        ] == matching
    with pytest.raises(gndgraph.InputError, match=r"no kind Saints\. Did you mean Saint"):
        with_word_lists("{Saints}")


def terms_in_use():
    paths = [*(ROOT / "gndgraph").rglob("*.py"), *SHAPES.glob("*.ttl"), *QUERIES.glob("*.rq")]
    # These files name terms that gndgraph only checks, and one that is misspelt on purpose.
    only_checked = ("ranges.ttl", "triples.ttl", "word-patterns.ttl")
    text = "".join(path.read_text(encoding="utf-8") for path in paths if path.name not in only_checked)
    namespaces = {"gndo": GNDO, "agrelon": AGRELON, "dnbt": DNBT, "gg": GG}
    named = {
        namespaces[prefix] + name for prefix, name in re.findall(r"\b(gndo|agrelon|dnbt|gg)[.:](?!owl\b)(\w+)", text)
    }
    return set(map(rdflib.URIRef, named | {term[1:-1] for term in codes.PERSON_LINKS}))


def test_the_ontology_has_every_term_in_use(ontology):
    assert terms_in_use() - set(ontology.subjects(RDF.type)) == set()


def test_the_dnbs_terms_and_axioms_are_the_official_ones(ontology, official):
    theirs = {term for term in ontology.subjects(RDF.type) if term.startswith("https://d-nb.info/")}
    assert theirs <= set(official.subjects(RDF.type))

    def axioms(graph):
        kinds = (RDFS.subClassOf, RDFS.subPropertyOf, OWL.inverseOf)
        stated = {
            (s, p, o)
            for s, p, o in graph
            if (p in kinds and o.startswith("https://d-nb.info/")) or o == OWL.SymmetricProperty
        }
        return {each for each in stated | {(o, p, s) for s, p, o in stated if p == OWL.inverseOf} if each[0] in theirs}

    assert axioms(ontology) == axioms(official)
