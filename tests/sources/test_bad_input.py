"""Fuzzing, the limits, and a machine that gives out."""

import gzip
import io
import os
import resource
import subprocess
import sys

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_saved_files import CLEAN, PICA3

import gndgraph
from helpers import COMMAND, EXAMPLES, converted, run, summary

LOBID = (
    '{"id": "https://d-nb.info/gnd/11850391X", "type": ["DifferentiatedPerson"], "gndIdentifier": '
    '"11850391X", "preferredName": "A, B", "hasParent": [{"label": "C, D"}]}\n'
)
SEEDS = {name: text.encode() for name, text in CLEAN.items()} | {
    "marc": converted(PICA3, to="marc"),
    "pica-binary": CLEAN["pica-normalized"].replace("\n", "\x1d").encode(),
    "pica3": (EXAMPLES / "persons.pica3").read_bytes(),
    "aleph": (EXAMPLES / "families.aleph").read_bytes(),
    "lobid": LOBID.encode(),
}
PIECES = st.sampled_from(
    [
        b"$",
        b"!",
        b"\x1d",
        b"\x1e",
        b"\x1f",
        b"\n",
        b"\n\n",
        b"<",
        b">",
        b'"',
        b"\\",
        b"%%",
        b"\xff",
        b"\0",
        b"[",
        b"{",
        b" ",
        b"_:",
        b"",
    ]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), PIECES | st.binary(max_size=3)), min_size=1, max_size=5)


def edited(data, edits):
    for share, length, piece in edits:
        at = int(share * len(data))
        data = data[:at] + piece + data[at + length :]
    return data


@pytest.mark.parametrize("name", SEEDS)
@given(EDITS)
def test_a_mutated_file_gives_valid_rdf_or_a_clear_error(name, edits):
    sources, output = gndgraph.Sources(io.BytesIO(edited(SEEDS[name], edits)), format=name), io.BytesIO()
    try:
        counts = gndgraph.convert(sources, output)
    except gndgraph.GndgraphError as error:
        assert "<stream>" in str(error)
        return
    subjects = {quad.subject for quad in pyoxigraph.parse(output.getvalue(), pyoxigraph.RdfFormat.N_TRIPLES)}
    assert bool(subjects) == bool(counts.mapped)
    assert len(list(gndgraph.headings(sources))) <= 2 * counts.mapped


@pytest.mark.parametrize("name", ["pica-normalized", "pica-binary", "marc"])
@given(st.lists(EDITS | st.just([]), min_size=1, max_size=5))
def test_every_record_is_mapped_skipped_or_damaged(name, edits):
    body, end = SEEDS[name][:-1], SEEDS[name][-1:]
    records = [b"0" + edited(body[1:], each).replace(end, b"?") + end for each in edits]
    assert summary(gndgraph.Sources(io.BytesIO(b"".join(records)), format=name, encoding="utf-8")).read == len(records)


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (800_000_000, 800_000_000))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def bomb(start, filling):
    """A gigabyte when it is unpacked."""
    return gzip.compress(start) + gzip.compress(filling * (10_000_000 // len(filling)), 1) * 100


ENTITIES = b'<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'
RDF_XML = b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
PAST_A_LIMIT = {
    "a PICA3 record": lambda: bomb(b"100 A, B\n", b"400 A, B\n"),
    "a line": lambda: bomb(b"002@ \x1f0Tp1\x1e028A \x1fa", b"a"),
    "blank lines": lambda: bomb(b"100 A, B\n", b"\n"),
    "an XML text": lambda: bomb(b"<record><leader>", b"a"),
    "a JSON string": lambda: bomb(b'[["002@", null, "0", "', b"a"),
    "an N-Triples line": lambda: bomb(b'<urn:a> <urn:b> "', b"a"),
    "a Turtle string": lambda: bomb(b'@prefix : <urn:> . :a :b "', b"a"),
    "blanks in Turtle": lambda: bomb(b"@prefix : <urn:> .", b" "),
    "an RDF/XML text": lambda: bomb(RDF_XML + b"<rdf:Description><rdf:value>", b"a"),
    "a JSON-LD string": lambda: bomb(b'{"@id": "', b"a"),
    "XML nesting": lambda: b"<record>" + b"<a>" * 100 + b"</a>" * 100 + b"</record>",
    "JSON nesting": lambda: b"[" * 100_000,
    "JSON-LD nesting": lambda: b'{"@id": "urn:a", ' + b'"urn:b": {' * 100_000,
    "Turtle nesting": lambda: b"@prefix : <urn:> . :a :b " + b"[ :b " * 1000 + b":c" + b" ]" * 1000 + b" .",
    "XML entities": lambda: ENTITIES + b"<record>&b;</record>",
    "RDF/XML entities": lambda: ENTITIES + RDF_XML + b"</rdf:RDF>",
}


@pytest.mark.slow
def test_input_past_a_limit_is_refused_under_a_cap(tmp_path):
    paths = [tmp_path / str(number) for number in range(len(PAST_A_LIMIT))]
    for path, content in zip(paths, PAST_A_LIMIT.values(), strict=True):
        path.write_bytes(content())
    script = "import sys, helpers\nfor path in sys.argv[1:]: done = helpers.run('validate', path, '-j1')"
    script += "; print(done.returncode, 'limit' in done.stderr.partition(path)[2])"
    done = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path += {sys.path}\n{script}", *paths],
        capture_output=True,
        text=True,
        preexec_fn=capped,
    )
    assert dict(zip(PAST_A_LIMIT, done.stdout.splitlines(), strict=False)) == dict.fromkeys(PAST_A_LIMIT, "2 True")


def test_a_remote_context_is_not_fetched():
    with pytest.raises(gndgraph.InputError, match="remote context"):
        converted('{"@context": "urn:elsewhere", "@id": "urn:a", "name": "b"}')


@pytest.mark.parametrize(
    "arguments", [["convert", EXAMPLES, "-o"], ["publish", EXAMPLES, "-o"], ["load"]], ids=lambda each: each[0]
)
def test_a_full_disk_ends_cleanly_and_leaves_nothing(tmp_path, arguments):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    done = run(
        *arguments,
        tmp_path / "out",
        *[EXAMPLES] * (arguments == ["load"]),
        preexec_fn=small_files,
        env={"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "cannot write" in done.stderr


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="this system has no /dev/full")
def test_a_full_standard_output_ends_cleanly():
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        done = subprocess.run([*COMMAND, "headings", EXAMPLES], stdout=full, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr) == (2, b"gndgraph: cannot write the output: No space left on device\n")


def test_a_closed_pipe_ends_quietly(many):
    with subprocess.Popen([*COMMAND, "convert", many], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"<https://d-nb.info/gnd/")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
