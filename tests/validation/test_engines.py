"""The compiled engine beside pySHACL, and a library's own shapes."""

import gzip
import random
import re
from functools import cache

import pytest

import gndgraph
from gndgraph.validation import checker
from gndgraph.validation.checker import RuleEngine
from gndgraph.validation.rulebook import GROUPS, PROFILES, choose, rulebook
from helpers import EXAMPLES, A, B, converted, findings, placeless, record

WRONG = "\n\n".join(dict.fromkeys(rule.wrong for rule in gndgraph.rules() if rule.wrong[0] != "@"))
ON_ONE_RECORD = [rule for rule in gndgraph.rules() if not rule.spans_records and rule.wrong[0] != "@"]


def assert_same_on_both(given, **options):
    compiled = findings(given, **options)
    assert compiled
    assert findings(given, engine="pyshacl", **options) == compiled
    return compiled


@pytest.mark.parametrize("profile", PROFILES)
def test_every_rule_is_compiled(profile):
    shapes = [shape for name in choose(profile).rules for shape in rulebook().shapes_of(name, profile)]
    assert RuleEngine(rulebook().shapes, shapes).not_compiled == []


@pytest.mark.slow
@pytest.mark.parametrize("group", GROUPS)
def test_both_engines_agree_on_the_examples_of_a_group(group):
    for profile in PROFILES:
        rules = [rule for rule in ON_ONE_RECORD if rule.group == group and rule.profiles[-1] == profile]
        if rules:
            examples = "\n\n".join(dict.fromkeys(text for rule in rules for text in (rule.wrong, rule.right)))
            names = {rule.rule for rule in rules}
            firing = names - {"possible-duplicate", "possible-link"}  # they run only with --against
            assert {each.rule for each in assert_same_on_both(examples, select=names, profile=profile)} == firing


@pytest.mark.parametrize("rule", [rule for rule in gndgraph.rules() if rule.spans_records], ids=lambda rule: rule.rule)
def test_both_engines_agree_on_the_examples_of_a_rule_that_spans_records(rule):
    for text in (rule.wrong, rule.right):
        options = {"select": rule.rule, "profile": rule.profiles[-1]}
        assert findings(text, engine="pyshacl", **options) == findings(text, **options)


@pytest.mark.slow
def test_both_engines_agree_on_real_records(corpus):
    assert_same_on_both([corpus / "records" / "winibw-2012-pica3.txt", corpus / "rdf"])


@pytest.mark.slow
def test_both_engines_agree_on_mutations_of_real_records(ten_thousand):
    chance = random.Random(0)
    real = [line.split("\x1e")[:-1] for line in gzip.decompress(ten_thousand.read_bytes()).decode().split("\n") if line]
    sample = chance.sample([each for each in real if len(each) > 25 and len(each) < 40], 10)
    numbers = [field[7:] for each in sample for field in each if field.startswith("003@")]
    words = [
        "datl",
        "datx",
        "berc",
        "adel",
        "pif",
        "pip",
        "pis",
        "v44",
        "1899",
        "Heiliger",
        "Papst",
        "Familie : 1900",
        "...",
    ]
    for fields in sample:
        for _ in range(4):
            at = chance.randrange(len(fields))
            if not fields[at].startswith(("002@", "003@", "007K")):
                parts = fields[at].split("\x1f")
                which = chance.randrange(1, len(parts))
                parts[which] = parts[which][0] + chance.choice(words)
                fields[at : at + 1] = chance.choice([[], [fields[at]] * 2, ["\x1f".join(parts)], ["\x1f".join(parts)]])
        code = chance.choice(["pseu", "nawi", "mitg", "bezf\x1fvVater"])
        fields += [f"028R \x1f9{chance.choice(numbers)}\x1f4{code}"] + ["050C \x1faBasic Heading"] * (
            chance.random() < 0.4
        )
    assert_same_on_both("".join("\x1e".join(fields) + "\x1e\n" for fields in sample))


@pytest.mark.parametrize("profile", ["rda", "current"])
def test_sets_and_prefiltered_queries_find_what_queries_alone_do(profile, monkeypatch):
    plain = converted(WRONG, gnd_only=True).decode()
    sources = [WRONG, plain]
    quick = [findings(each, profile=profile) for each in sources]
    monkeypatch.setattr(checker, "RuleEngine", lambda *given, by_sets, **options: RuleEngine(*given, **options))
    monkeypatch.setattr("gndgraph.validation.run.checker", cache(checker.Checker))
    assert [findings(each, profile=profile) for each in sources] == quick


def test_findings_depend_on_neither_batches_nor_order_nor_memory(request, monkeypatch):
    whole = findings(WRONG)
    blocks = re.split(r"(?m)^(?=<(?!.*/about>).*#type>)", converted(EXAMPLES).decode())
    assert placeless(findings("".join(reversed(blocks)))) == placeless(findings(EXAMPLES))
    request.getfixturevalue("small_batches")
    assert findings(WRONG) == whole
    monkeypatch.setattr("gndgraph.validation.spanning.MEMORY_BYTES", 0)
    assert findings(WRONG) == whole


PREFIXES = """@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix gndo: <https://d-nb.info/standards/elementset/gnd#> .
@prefix : <https://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
PERSONS = ":own a sh:NodeShape ; sh:targetClass gndo:DifferentiatedPerson ; "
SPARQL = PERSONS + 'sh:sparql [ sh:message "Has {{?value}}" ; sh:select """SELECT $this ?value WHERE {{ {} }}""" ] .'
BIRTH = "$this <https://d-nb.info/standards/elementset/gnd#dateOfBirth> ?value"


@pytest.mark.parametrize(
    ("shape", "numbers"),
    [
        (PERSONS + "sh:property [ sh:path gndo:dateOfBirth ; sh:minCount 1 ] .", [B]),
        (PERSONS + "sh:property [ sh:path gndo:dateOfBirth ; sh:datatype xsd:date ] .", [A]),
        (PERSONS + 'sh:property [ sh:path gndo:preferredNameForThePerson ; sh:pattern "^(?!Mann)" ] .', [A, B]),
        (
            PERSONS + "sh:property [ sh:path ( gndo:preferredNameForThePerson [ sh:inversePath "
            "gndo:preferredNameForThePerson ] ) ; sh:maxCount 1 ] .",
            [A, B],
        ),
        (PERSONS + "sh:closed true .", [A, B]),
        (SPARQL.format(BIRTH), [A]),
        (SPARQL.format(f"{{ SELECT $this ?value WHERE {{ {BIRTH} }} }}"), [A]),
        (
            ':own a sh:NodeShape ; sh:class :X ; sh:target [ a sh:SPARQLTarget ; sh:select "SELECT '
            f'?this {{ {BIRTH} }}" ] .',
            [A],
        ),
    ],
)
def test_own_shapes_are_compiled_or_handed_over_but_never_unchecked(tmp_path, small_batches, shape, numbers):
    (path := tmp_path / "own.ttl").write_text(PREFIXES + shape)
    text = record(A, "Mann, Thomas", "548 1875$4datl") + record(B, "Mann, Thomas")
    assert sorted({each.id for each in findings(text, shapes=path) if each.rule == "own"}) == numbers
    assert_same_on_both(text, shapes=path, select="own")


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (PERSONS + "sh:property [ .", "own.ttl:3: the shapes are no valid Turtle"),
        (PERSONS + "sh:property [ sh:path :a ; sh:mincount 1 ] .", "no term sh:mincount. Did you mean minCount"),
        (PERSONS + 'sh:property [ sh:path :a ; sh:minCount "one" ] .', "not well-formed SHACL: check sh:minCount"),
        (PERSONS + 'sh:pattern "(" .', "no regular expression"),
        (":own a sh:NodeShape ; sh:class :X .", "no shape has a target"),
        (SPARQL.format("$this"), "no valid SPARQL"),
        (SPARQL.format("$this no:prefix ?value"), "no valid SPARQL"),
        (SPARQL.format(f"SERVICE <urn:elsewhere> {{ {BIRTH} }}"), "SERVICE"),
        (SPARQL.format("$this a ?class MINUS { $this a ?x }"), "pySHACL cannot run the shapes"),
    ],
)
def test_broken_shapes_get_a_clear_error(tmp_path, shape, message):
    (path := tmp_path / "own.ttl").write_text(PREFIXES + shape)
    with pytest.raises(gndgraph.InputError, match=message):
        findings("100 Mann, Thomas", shapes=path)
