"""Short ways to run gndgraph on a few lines of text."""

import csv
import io
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock

import pytest
from typer.testing import CliRunner

import gndgraph
from benchmarks.corpus import number
from gndgraph.cli import app
from gndgraph.formats.rdf.terms import local_name, text_of
from gndgraph.formats.rdf.triples import Nodes, Triples

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
CASES = ROOT / "tests" / "cases"
COMMAND = [sys.executable, "-m", "gndgraph"]
GND = "https://d-nb.info/gnd/"
PATIENCE = 600
"""Seconds. A limit only ends a test that hangs; none may be reached because the machine is busy."""
A, B, C, D, E, F, G, H = map(number, range(8))


def missing(reason):
    """What is missing is a reason to skip, but not in CI."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def program(name):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    return shutil.which(name, path=path) or missing(f"{name} is not installed")


def run(*arguments, stdin=None, **options):
    """Run the command line in this process, which is far quicker. Options such as `env` or `cwd` need a new one."""
    if options:
        return run_process(*arguments, stdin=stdin, **options)
    piped = io.BytesIO(stdin.encode() if isinstance(stdin, str) else stdin or b"")
    piped.name = "<stdin>"
    with mock.patch("typer.testing.make_input_stream", return_value=piped):  # the runner's own stream has no name
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, prog_name="gndgraph")
    return subprocess.CompletedProcess(arguments, done.exit_code, done.stdout_bytes.decode(), done.stderr)


def run_process(*arguments, stdin=None, env=None, **options):
    """Run the command line as a user does, and make sure that it does not end in a traceback."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        env=os.environ | (env or {}),
        timeout=PATIENCE,
        **options,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr, done.stderr
    return done


def source(given):
    return io.StringIO(given) if isinstance(given, str) else io.BytesIO(given) if isinstance(given, bytes) else given


def converted(given, **options):
    output = io.BytesIO()
    gndgraph.convert(source(given), output, **options)
    return output.getvalue()


def summary(given):
    return gndgraph.convert(source(given), io.BytesIO())


def headings(given, variants=False):
    return [each.heading for each in gndgraph.headings(source(given), variants=variants)]


def findings(given, **options):
    return list(gndgraph.validate(source(given), **options))


def fired(given, **options):
    return {each.rule for each in findings(given, **options)}


def placeless(found):
    return sorted(
        (each.rule, each.iri, each.heading or "", each.field, each.value or "", each.message) for each in found
    )


def statements(given, **options):
    """Subject, local name of the predicate, and object, with each blank node spelt out in brackets."""
    triples = Triples(converted(given, **options).decode())
    nodes = Nodes(triples)

    def spelt(term):
        if term[0] != "_":
            return text_of(term).removeprefix(GND) + "".join(re.findall(r"@[\w-]+$", term))
        pairs = ((local_name(key), spelt(value)) for key, values in nodes.properties[term].items() for value in values)
        return "[" + "; ".join(sorted(map(" ".join, pairs))) + "]"

    return {
        (spelt(subject), local_name(predicate), spelt(value))
        for subject, predicate, value in triples.statements()
        if subject[0] == "<" or "memberOf" in predicate
    }


def said(given, **options):
    """The statements of a single record, by predicate."""
    values = {}
    for _, predicate, value in sorted(statements(given, **options)):
        values.setdefault(predicate, []).append(value)
    return values


def record(own, name, *fields, changed=None):
    """PICA3 with a number."""
    stamp = f"002 0001:01-01-{changed % 100:02} 12:00:00\n" if changed else ""
    return f"{stamp}035 gnd/{own}\n100 {name}\n" + "".join(f"{field}\n" for field in fields) + "\n"


def stub(own, successor=None, changed=None):
    stamp = f"002 0001:01-01-{changed % 100:02} 12:00:00\n" if changed else ""
    return f"{stamp}005 Tp1\n035 gnd/{own}\n" + (f"010 zu\n682 !{successor}!\n\n" if successor else "010 zd\n\n")


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"), newline="")))


def files_of(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "what the test waits for did not happen"
        time.sleep(0.05)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return not probe.connect_ex(("127.0.0.1", port))


def children(process, word=""):
    """Those with this word in their command. A child may end while it is looked at."""
    import psutil  # `make test-lowest` has none

    found = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.NoSuchProcess):
            if word in " ".join(child.cmdline()):
                found.append(child)
    return found


@contextmanager
def started(*command, **options):
    with subprocess.Popen([str(part) for part in command], **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def serving(*arguments, **options):
    """A running `serve`, and its address."""
    with started(*COMMAND, "serve", *arguments, "--port", 0, stderr=subprocess.PIPE, text=True, **options) as server:
        yield server, next(match[0] for line in server.stderr if (match := re.search(r"http://127\.0\.0\.1:\d+", line)))
