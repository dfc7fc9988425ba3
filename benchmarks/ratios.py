"""gndgraph on the full records of 2025 in each of the DNB's forms, beside tools that only read or load them."""

import json
import shutil
import statistics
import sys
from collections import defaultdict
from pathlib import Path

from benchmarks.dumps import Dump
from benchmarks.measure import GNDGRAPH, PEER, Measured, agree, measure, megabytes_in, row

_TURNS, _DRAFT_TURNS, _SELECTED = 3, 9, 50
_DRAFT = Path(__file__).parents[1] / "examples" / "draft.txt"
_AS_PYTHON = {"GNDGRAPH_COMPILED": "0"}


class _Turns:
    """Each turn runs everything once, so that a slow minute of the machine does not fall on one side of a ratio."""

    def __init__(self, folder: Path, records: int) -> None:
        self.folder, self.dump = folder, Dump(folder, records)
        self._runs: defaultdict[str, list[Measured]] = defaultdict(list)
        print(f"{self.dump.records:,} full records, medians of {_TURNS} turns")

    def run(self, name: str, *command: object, env: dict[str, str] | None = None) -> Measured:
        self._runs[name].append(done := measure(*command, env=env))
        return done

    def read(self, form: str) -> None:
        peer = self.run(f"read {form}", *PEER, "parse" if form == "ttl" else "pymarc", self.dump.path(form))
        agree("the reader", form == "ttl" or json.loads(peer.output) == self.dump.records, True)

    def publish(self, name: str, form: str, jobs: int = 2, env: dict[str, str] | None = None) -> bytes:
        shutil.rmtree(out := self.folder / "out", ignore_errors=True)
        self.run(name, *GNDGRAPH, "publish", self.dump.path(form), "-o", out, "--jobs", jobs, env=env)
        agree(name, (out / "headings.csv").read_bytes().count(b",authorized,"), self.dump.records)
        return (out / "SHA256SUMS").read_bytes()

    def convert(self, name: str, form: str, *options: object, env: dict[str, str] | None = None) -> list[bytes]:
        """Convert to N-Triples, and return the GND numbers of the records that were written."""
        out = self.folder / "out.nt"
        self.run(name, *GNDGRAPH, "convert", self.dump.path(form), "-o", out, "--jobs", 2, *options, env=env)
        with out.open("rb") as lines:
            numbers = [line.split(b'"')[1] for line in lines if b"#gndIdentifier> " in line]
        out.unlink()
        return numbers

    def row(self, work: str, one: str, other: str, relation: str, target: float) -> None:
        ratios = [a.seconds / b.seconds for a, b in zip(self._runs[one], self._runs[other], strict=True)]
        ours, theirs = (statistics.median(run.seconds for run in self._runs[name]) for name in (one, other))
        note = f"{ours:.2f} and {theirs:.2f} s; turns {min(ratios):.2f} to {max(ratios):.2f}"
        row(work, ours / theirs, relation, target, note)


def beside_readers(folder: Path, records: int, release: Path | None) -> None:
    """`release` is a checkout of an earlier release, beside which one draft is checked."""
    turns, ids = _Turns(folder, records), folder / "ids.txt"
    for _ in range(_TURNS):
        turns.read("xml")
        agree("convert", len(numbers := turns.convert("convert", "xml")), turns.dump.records)
        ids.write_bytes(b"\n".join(selected := numbers[:: len(numbers) // _SELECTED][:_SELECTED]))
        agree("--ids", turns.convert("select", "mrc", "--ids", ids), selected)
        for form in ("mrc", "ttl"):
            turns.read(form)
            turns.publish(form, form)
    turns.row("publish ISO 2709 / pymarc reading", "mrc", "read mrc", "<=", 5)
    turns.row("publish Turtle / pyoxigraph parsing", "ttl", "read ttl", "<=", 8)
    turns.row(f"convert --ids, {_SELECTED} from ISO 2709 / pymarc reading", "select", "read mrc", "<=", 0.2)
    turns.row("pymarc reading / MARCXML to N-Triples", "read xml", "convert", ">=", 2)
    if not release:
        print("one draft beside an earlier release needs --release FOLDER")
        return
    # With -P, the package comes from PYTHONPATH and not from the working folder.
    older = [sys.executable, "-P", "-m", "gndgraph"], {"PYTHONPATH": str(release), "PYTHONDONTWRITEBYTECODE": ""}
    for _ in range(_DRAFT_TURNS):
        for name, (command, env) in (("draft", (GNDGRAPH, None)), ("older draft", older)):
            agree(name, "life-dates-once" in turns.run(name, *command, "validate", _DRAFT, env=env).output, True)
    turns.row(f"validate one draft / the earlier release, {_DRAFT_TURNS} turns", "draft", "older draft", "<=", 1)


def variants(folder: Path, records: int) -> None:
    """Measure the other forms, one core, plain Python and the store. Each must give the same result."""
    turns = _Turns(folder, records)
    store, oxigraph, turtle = folder / "ratios-store", folder / "ratios-oxigraph", turns.dump.path("ttl")
    for _ in range(_TURNS):
        turns.read("xml")
        for form in ("xml", "ttl", "jsonld"):
            turns.publish(form, form)
        sums = turns.publish("mrc", "mrc")
        agree("--jobs 1", turns.publish("one core", "mrc", 1), sums)
        agree("plain Python", turns.publish("mrc as Python", "mrc", env=_AS_PYTHON), sums)
        agree("plain Python", turns.convert("as Python", "xml", env=_AS_PYTHON), turns.convert("convert", "xml"))
        for each in (store, oxigraph):
            shutil.rmtree(each, ignore_errors=True)
        turns.run("bulk load", *PEER, "bulk_load", turtle, oxigraph)
        loaded = turns.run("load", *GNDGRAPH, "load", store, turtle, "--jobs", 2)
        agree("the load", f" {turns.dump.records} records added" in loaded.messages, True)
    turns.row("publish MARCXML / pymarc reading", "xml", "read xml", "<=", 3)
    turns.row("publish JSON-LD / Turtle", "jsonld", "ttl", "<=", 1.5)
    turns.row("publish ISO 2709: one core / two", "one core", "mrc", ">=", 1.7)
    turns.row("publish ISO 2709: plain Python / as installed", "mrc as Python", "mrc", ">=", 1)
    turns.row("MARCXML to N-Triples: plain Python / as installed", "as Python", "convert", ">=", 1.25)
    turns.row("load Turtle / Oxigraph's bulk load", "load", "bulk load", "<=", 2.5)
    theirs = megabytes_in(oxigraph)
    for state in ("as loaded", "with its graph"):
        ours = megabytes_in(store)
        row(f"the store {state} / Oxigraph's", ours / theirs, "<=", 1.6, f"{ours:.0f} and {theirs:.0f} MB")
        measure(*GNDGRAPH, "query", "ASK { ?s ?p ?o }", store)
