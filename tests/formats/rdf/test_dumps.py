"""Dumps are cut between records as text, and RDF in any other order gives the same."""

import gzip
import io
import json
import random
import re
from collections import defaultdict

import pyoxigraph
import pytest
from pyoxigraph import RdfFormat

import gndgraph
from benchmarks.corpus import number
from gndgraph.formats.rdf.boundaries import outline_of
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.terms import GNDO
from gndgraph.sources import rdf_files
from helpers import CASES, EXAMPLES, GND, converted, headings, statements, summary

PREFIXES = f"@prefix gndo: <{GNDO}> .\n@prefix gnd: <{GND}> .\n"


def person(index, more=""):
    return (
        f'gnd:{number(index)} a gndo:DifferentiatedPerson ;\n  gndo:preferredNameForThePerson "Muster, N{index}" ;\n'
        f'  {more}gndo:preferredNameEntityForThePerson _:n{index} .\n_:n{index} gndo:surname "Muster" .\n'
    )


def expanded(triples, per_array, *, blank_first, indent):
    """JSON-LD as the DNB writes it, in arrays of arrays."""
    records, nodes = [], defaultdict(dict)
    for each in pyoxigraph.parse(triples, RdfFormat.N_TRIPLES):
        subject, value = (str(term).strip("<>") for term in (each.subject, each.object))
        if subject[0] != "_" and subject not in nodes and not subject.endswith("/about"):
            records.append(nodes := defaultdict(dict))
        said = {"@id": value}
        if isinstance(text := each.object, pyoxigraph.Literal):
            said = {"@value": text.value} | (
                {"@language": text.language} if text.language else {"@type": text.datatype.value}
            )
        nodes[subject].setdefault(each.predicate.value, []).append(said)
    arrays = []
    for start in range(0, len(records), per_array):
        listed = [{"@id": key, **said} for each in records[start : start + per_array] for key, said in each.items()]
        arrays.append(sorted(listed, key=lambda node: node["@id"][0] != "_") if blank_first else listed)
    return json.dumps(arrays, indent=indent)


@pytest.fixture
def only_as_text(monkeypatch):
    monkeypatch.setattr(rdf_files.RdfFile, "_blocks", lambda *_: pytest.fail("the file was not cut as text"))


@pytest.fixture(scope="module")
def dump(corpus):
    """The first sixteen records of the DNB's dump, as Turtle and as our N-Triples."""
    text = gzip.decompress((corpus / "dumps" / "dnb-2025-persons.ttl.gz").read_bytes()).decode()
    ends = [match.start() for match in re.finditer("> a gndo:DifferentiatedPerson", text)]
    turtle = text[: text.rindex("\n", 0, ends[16])]
    return turtle, converted(turtle), statements(turtle)


def test_the_layout_of_the_dnbs_json_ld_is_detected():
    assert headings(CASES / "dump-nested.jsonld") == ["Muster, Anna, 1700-", "Muster, Bert, 1700-"]


def test_the_dnbs_turtle_is_cut_as_text(dump, small_batches, only_as_text):
    assert converted(dump[0]) == dump[1]


@pytest.mark.parametrize(
    ("per_array", "blank_first", "indent"), [(1, True, 2), (1, False, None), (7, True, None), (99, False, 1)]
)
def test_the_dnbs_json_ld_is_cut_as_text(dump, per_array, blank_first, indent, small_batches, request):
    document = expanded(dump[1], per_array, blank_first=blank_first, indent=indent)
    request.getfixturevalue("only_as_text")
    assert statements(document) == dump[2]


@pytest.mark.parametrize("to", ["ttl", "jsonld"])
@pytest.mark.parametrize("gnd_only", [False, True])
def test_our_own_output_is_cut_as_text(to, gnd_only, small_batches, request):
    expected, output = statements(converted(EXAMPLES, gnd_only=gnd_only)), converted(EXAMPLES, to=to, gnd_only=gnd_only)
    request.getfixturevalue("only_as_text")
    assert statements(output) == expected


def test_blank_nodes_before_their_record_need_no_sorting_in_n_triples(dump, small_batches, monkeypatch):
    document = expanded(dump[1], 1, blank_first=True, indent=None)
    lines = pyoxigraph.serialize(pyoxigraph.parse(document, RdfFormat.JSON_LD), format=RdfFormat.N_TRIPLES)
    monkeypatch.setattr(rdf_files, "regrouped", lambda *_: pytest.fail("the file was sorted"))
    assert statements(lines) == dump[2]


@pytest.mark.parametrize("seed", range(3))
def test_statements_and_nodes_in_any_order_give_the_same(dump, seed, small_batches):
    start, *blocks = dump[0].split("\n\n")
    nodes = [node for each in json.loads(expanded(dump[1], 1, blank_first=False, indent=None)) for node in each]
    for items in (blocks, nodes):
        chance = random.Random(seed)
        for _ in range(1 + 100 * seed):  # a single stray statement is the hardest to notice
            items.insert(chance.randrange(len(items)), items.pop(chance.randrange(len(items))))
    assert statements("\n\n".join([start, *blocks])) == dump[2]
    assert statements(json.dumps({"@context": {}, "@graph": nodes}, indent=1)) == dump[2]


def test_what_only_looks_like_the_end_of_a_record_is_none(small_batches):
    story = 'gndo:definition """' + "".join(person(index).replace('"', "") for index in range(100, 140)) + '""" ;\n'
    assert summary(PREFIXES + person(0, story) + "".join(map(person, range(1, 30)))).mapped == 30


def test_a_prefix_holds_from_where_it_is_declared(small_batches):
    first, second = ("".join(map(person, indexes)) for indexes in (range(30), range(30, 60)))
    iris = [each.iri for each in gndgraph.headings(io.StringIO(f"{PREFIXES}{first}@prefix gnd: <urn:x:> .\n{second}"))]
    assert iris == [(GND if index < 30 else "urn:x:") + number(index) for index in range(60)]


def test_a_blank_node_that_distant_records_share_is_in_both(small_batches):
    sharing = person(60, "gndo:variantNameEntityForThePerson _:n0 ; ")
    found = statements(PREFIXES + "".join(map(person, range(60))) + sharing)
    assert (number(60), "variantNameEntityForThePerson", "[surname Muster]") in found


@pytest.mark.parametrize("to", ["nt", "ttl"])
def test_joined_files_may_each_have_a_byte_order_mark(to):
    files = [EXAMPLES / "persons.pica3", EXAMPLES / "pseudonyms.pica3"]
    joined = b"".join(b"\xef\xbb\xbf" + converted(each, to=to) for each in files)
    assert headings(joined) == headings(files[0]) + headings(files[1])


@pytest.mark.parametrize("to", ["ttl", "jsonld"])
def test_a_fault_far_into_a_dump_is_named_by_its_line(to, small_batches):
    lines = converted(PREFIXES + "".join(map(person, range(60))), to=to).decode().split("\n")
    at = next(index for index, line in enumerate(lines) if "N50" in line)
    lines[at] = lines[at].replace('N50"', 'N50" "x"')
    with pytest.raises(gndgraph.InputError, match=f":{at + 1}: ill-formed"):
        converted("\n".join(lines))


@pytest.mark.parametrize("is_sorted", [False, True])
def test_the_dnbs_node_for_a_membership_stays_with_the_person(is_sorted, small_batches):
    membership = "gndo:hasRelation [ gndo:memberOfTheFamily gnd:1-2 ] ; "
    family = 'gnd:1-2 a gndo:Family ; gndo:preferredNameForTheFamily "Muster, Familie" .\n'
    stray = "".join(map(person, range(1, 40))) + f'gnd:{number(1)} gndo:publication "Titel" .\n'
    given = PREFIXES + person(0, membership) + family + stray * is_sorted
    assert (number(0), "hasRelationship", "[memberOfTheFamily 1-2]") in statements(given)
    assert not summary(given).unmapped


def test_a_key_that_the_context_does_not_define_is_counted_and_spoils_nothing():
    document = json.loads(converted(PREFIXES + person(0), to="jsonld"))
    document["@graph"][0]["remarks"] = "checked"
    counts = summary(json.dumps(document))
    assert (counts.mapped, counts.unmapped) == (1, {"the undefined key 'remarks'": 1})


def test_no_more_than_a_few_records_of_a_json_ld_dump_are_parsed_at_once(small_batches, monkeypatch):
    document = expanded(converted(PREFIXES + "".join(map(person, range(200)))), 1, blank_first=True, indent=2)
    lengths, parse = [], pyoxigraph.parse
    monkeypatch.setattr(
        pyoxigraph,
        "parse",
        lambda data, *more, **options: (lengths.append(len(data)), parse(data, *more, **options))[1],
    )
    assert summary(document).mapped == 200
    assert max(lengths) < len(document) / 20


@pytest.mark.parametrize("form", ["ttl", "jsonld"])
def test_the_outline_of_the_dnbs_text_is_that_of_its_triples(dump, form):
    more = (
        f'<{GND}1-2> gndo:preferredNameForThePlaceOrGeographicName "Rom" .\n'
        f'<{GND}3-4> gndo:preferredNameForThePerson "Muster, Anna" .\n<{GND}5-6> gndo:memberOfTheFamily <{GND}7-8> .\n'
    )
    text = dump[0] + "\n" + more
    if form == "jsonld":
        triples = pyoxigraph.serialize(pyoxigraph.parse(text, RdfFormat.TURTLE), format=RdfFormat.N_TRIPLES)
        text = expanded(triples, 1, blank_first=True, indent=2).removesuffix("]") + ", ["
    layout = SYNTAXES[form].layout(text.encode())
    piece = text.encode().removeprefix(layout.opening)
    assert layout.plain_starts(piece)
    outline, parsed = layout.outline(piece, is_last=False), outline_of(layout.triples(piece, is_last=False))
    assert outline._replace(size=0) == parsed._replace(size=0)
    assert outline.with_one_triple == {f"<{GND}{each}>".encode() for each in ("1-2", "3-4")}
    assert outline.may_hold_labels


@pytest.mark.parametrize(
    "odd",
    ['x:a gndo:b "c" .', 'gnd:1 gndo:b "c" . gnd:2 gndo:b "c" .', 'gnd:1 gndo:b """c\nd""" .', '[] gndo:b "c" .',
     'gnd:1 gndo:b "c" "d" .', 'gnd:1 gndo:b "\\q" .', "@prefix gnd: <urn:x:> .", 'gnd:1\ngndo:b "c" .'],
)  # fmt: skip
def test_turtle_that_is_not_as_the_dnbs_is_left_to_the_parser(odd):
    layout = SYNTAXES["ttl"].layout(PREFIXES.encode())
    assert layout.plain_starts(person(0).encode())
    assert layout.plain_starts(f"{person(0)}{odd}\n".encode()) is None
