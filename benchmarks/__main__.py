"""`python -m benchmarks [PART...] [--scale SHARE]` prints each ratio beside its target."""

import argparse
import gzip
import http.client
import json
import os
import platform
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import gndgraph
from benchmarks import corpus
from benchmarks.measure import GNDGRAPH, PEER, Measured, measure
from benchmarks.peers import results_in
from gndgraph.resources import SHAPES

_DRAFT = Path(__file__).parents[1] / "examples" / "draft.txt"
_PATIENCE = 3
"""A peer is stopped when it has taken this many times our time."""


class Bench:
    def __init__(self, folder: Path, scale: float) -> None:
        self.folder, self.scale = folder, scale
        self.shapes = folder / "shapes.ttl"
        self.shapes.write_bytes(b"".join(path.read_bytes() for path in sorted(SHAPES.glob("*.ttl"))))

    def size(self, records: int) -> int:
        return max(100, round(records * self.scale))

    def input(self, records: int, extension: str = "dat") -> Path:
        path = self.folder / f"{records}.{extension}"
        if not path.exists():
            if extension == "dat":
                corpus.write(path, corpus.records(records))
            else:
                self.ours("convert", self.input(records), "-o", path)
        return path

    def ours(self, *arguments: object, jobs: int = 2) -> Measured:
        return measure(*GNDGRAPH, *arguments, "--jobs", jobs)

    def convert(self) -> None:
        count, out = self.size(100_000), self.folder / "out.nt"
        ours, peer = (
            self.ours("convert", self.input(count, "xml"), "-o", out),
            measure(*PEER, "pymarc", self.input(count, "xml")),
        )
        with out.open(encoding="utf-8") as file:
            _agree("pymarc", json.loads(peer.output), sum("#recordType> " in line for line in file))
        _row(
            "MARCXML to N-Triples / pymarc reading",
            peer.seconds / ours.seconds,
            ">=",
            3,
            _rates(count, ours.seconds, peer.seconds),
        )

        count = self.size(50_000)
        ours = self.ours("convert", self.input(count), "-o", out)
        theirs = json.loads(measure(*PEER, "rdflib", out).output)
        _agree("rdflib", theirs["triples"], len(set(out.read_bytes().splitlines())))
        _row(
            "PICA+ to N-Triples / rdflib adding and writing",
            theirs["seconds"] / ours.seconds,
            ">=",
            10,
            _rates(count, ours.seconds, theirs["seconds"]),
        )

    def validate(self) -> None:
        times = [self.ours("validate", _DRAFT).seconds for _ in range(9)]
        _row("one draft in s, start-up included", statistics.median(times), "<=", 1, f"median of {len(times)}")

        few, many = self.size(200), self.size(100_000)
        expected = results_in(self.ours("validate", self.input(few, "nt"), "--format", "shacl").output)
        ours = self.ours("validate", self.input(many, "nt"), "--format", "shacl")
        reference = measure(*PEER, "pyshacl", self.input(few, "nt"), self.shapes)
        _agree("pySHACL", json.loads(reference.output), expected)
        same = self.ours("validate", self.input(few, "nt"), "--format", "shacl")
        _row(
            f"validate {few:,} / pySHACL, start-up included",
            reference.seconds / same.seconds,
            ">=",
            100,
            _rates(few, same.seconds, reference.seconds),
        )
        ratio = many / ours.seconds / (few / reference.seconds)
        _row(
            f"records/s of validate on {many:,} / pySHACL on {few:,}",
            ratio,
            ">=",
            100,
            f"{many / ours.seconds:,.0f} records/s",
        )

        for name in ("pyshifty", "shacl_rust", "topbraid"):
            try:
                trial = measure(*PEER, name, self.input(few, "nt"), self.shapes, limit=200)
            except RuntimeError as error:
                print(f"{name} fails on {few:,} records: {str(error).strip().splitlines()[-1][:200]}")
                continue
            if trial.was_stopped or (theirs := json.loads(trial.output)) != expected:
                wrong = (
                    {}
                    if trial.was_stopped
                    else {key.split()[0].partition("#")[2] for key in _differences(theirs, expected)}
                )
                print(
                    f"{name} has not the right result for {few:,} records after {trial.seconds:.0f} s: "
                    f"{sorted(wrong)[:5]}"
                )
                continue
            peer = measure(*PEER, name, self.input(many, "nt"), self.shapes, limit=_PATIENCE * ours.seconds)
            if not peer.was_stopped:
                _agree(name, json.loads(peer.output), results_in(ours.output))
            note = f"stopped unfinished; it took {trial.seconds:.0f} s for {few:,}" if peer.was_stopped else ""
            _row(
                f"validate {many:,} / {name}",
                peer.seconds / ours.seconds,
                ">=",
                2,
                note or _rates(many, ours.seconds, peer.seconds),
            )
            _row(
                f"its memory / {name}",
                ours.megabytes / peer.megabytes,
                "<=",
                0.25,
                f"{ours.megabytes:,.0f} and {peer.megabytes:,.0f} MB",
            )

    def publish(self) -> None:
        count, out = self.size(100_000), self.folder / "out"
        alone = self.ours("publish", self.input(count), "-o", out, jobs=1)
        sums = (out / "SHA256SUMS").read_bytes()
        small = self.ours("publish", self.input(count), "-o", out)
        _agree("--jobs 1", sums, (out / "SHA256SUMS").read_bytes())
        _row(
            "publish --jobs 2 / --jobs 1",
            alone.seconds / small.seconds,
            ">=",
            1.7,
            _rates(count, small.seconds, alone.seconds),
        )
        large = self.ours("publish", self.input(10 * count), "-o", out)
        with gzip.open(out / "graph.nt.gz") as file:
            _agree("the dump", sum(b"#recordType> " in line for line in file), 10 * count)
        _row(
            f"time of publish {10 * count:,} / {count:,}",
            large.seconds / small.seconds,
            "<=",
            11,
            f"{large.seconds:.0f} and {small.seconds:.0f} s",
        )
        _row("its memory in GB", large.megabytes / 1000, "<=", 2, f"{small.megabytes:.0f} MB for {count:,}")
        print(f"projection: 6.5 million records in {large.seconds * 6.5e6 / (10 * count) / 60:.0f} minutes")

    def _store(self, count: int) -> tuple[Path, Measured]:
        shutil.rmtree(store := self.folder / "store", ignore_errors=True)
        return store, self.ours("load", store, self.input(count))

    def store(self) -> None:
        count = self.size(100_000)
        _, small = self._store(count)
        store, large = self._store(10 * count)
        size = sum(path.stat().st_size for path in store.rglob("*") if path.is_file()) / 1e9
        _row(
            f"time of load {10 * count:,} / {count:,}",
            large.seconds / small.seconds,
            "<=",
            15,
            f"{large.seconds:.0f} s, {large.megabytes:.0f} MB, {size:.1f} GB on disk",
        )
        headings = gndgraph.headings(self.input(count))
        names = [next(headings).heading for _ in range(min(count // 2, 1000))]
        names += ["Müller", "johann", "von", "sch", "hans m", "friedr"]  # each is in thousands of names
        members = [cluster.members[0].id for cluster in gndgraph.network("pseudonyms", store)][:: 10 + count // 5000]
        for title, questions in (
            ("find", [partial(gndgraph.find, name, store) for name in names]),
            ("one cluster", [partial(gndgraph.network, "pseudonyms", store, of=member) for member in members]),
        ):
            times = []
            for question in questions:
                start = time.perf_counter()
                _agree(title, bool(list(question())), True)
                times.append(1000 * (time.perf_counter() - start))
            _row(
                f"slowest {title} of {len(times)}, in ms",
                max(times),
                "<=",
                50,
                f"median {statistics.median(times):.1f} ms",
            )

    def serve(self) -> None:
        count = self.size(100_000)
        store, _ = self._store(count)
        numbers = [each.id for each in gndgraph.headings(store)]
        with subprocess.Popen([*GNDGRAPH, "serve", store, "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
            try:
                port = int(re.search(r":(\d+)/", server.stderr.readline())[1])
                _row("entity pages/s while the records are checked", *_load_test(port, numbers))
                while b"still being checked" in _get(http.client.HTTPConnection("127.0.0.1", port), "/quality")[1]:
                    time.sleep(1)
                _row("entity pages/s afterwards", *_load_test(port, numbers))
            finally:
                server.terminate()

    def awkward(self) -> None:
        """Eight times the size takes about 8 times as long if the work is linear, and up to 64 if it is quadratic."""
        for make, size in (
            (corpus.many_variants, 2000),
            (corpus.large_cluster, 500),
            (corpus.many_namesakes, 10_000),
            (corpus.deep_ancestry, 1000),
            (corpus.many_redirects, 250),
        ):
            paths = [corpus.write(self.folder / f"{times}x.dat", make(self.size(size) * times)) for times in (1, 8)]
            small, large = map(self._everything, paths)
            ratio = large / small
            _row(
                f"{make.__name__.replace('_', ' ')}: time of {8 * size:,} / {size:,}",
                ratio,
                "<=",
                12,
                f"{large:.1f} and {small:.1f} s",
            )

    def _everything(self, path: Path) -> float:
        shutil.rmtree(store := self.folder / "store", ignore_errors=True)
        commands = [
            ("publish", path, "-o", self.folder / "out"),
            ("load", store, path),
            ("find", "Muster", store),
            ("network", "pseudonyms", store),
            ("network", "all", store, "--of", corpus.number(0), "--depth", 10**6, "--format", "svg"),
        ]
        return sum(self.ours(*command, jobs=1).seconds for command in commands)


def _get(connection: http.client.HTTPConnection, path: str) -> tuple[int, bytes]:
    connection.request("GET", path, headers={"Accept": "text/html"})
    response = connection.getresponse()
    return response.status, response.read()


def _load_test(port: int, numbers: list[str], clients: int = 4, requests: int = 750) -> tuple[float, str, int, str]:
    def errors(seed: int) -> int:
        connection, asked = (
            http.client.HTTPConnection("127.0.0.1", port),
            random.Random(seed).choices(numbers, k=requests),
        )
        return sum(_get(connection, f"/gnd/{number}")[0] != 200 for number in asked)

    start = time.perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        _agree("the count of errors", sum(pool.map(errors, range(clients))), 0)
    return clients * requests / (time.perf_counter() - start), ">=", 200, f"{clients * requests:,} requests, no error"


def _differences(one: dict[str, int], other: dict[str, int]) -> set[str]:
    return {key for key, _ in one.items() ^ other.items()}


def _agree(what: str, theirs: object, ours: object) -> None:
    if theirs != ours:
        raise SystemExit(f"{what} does not agree: {str(theirs)[:300]} against {str(ours)[:300]}")


def _rates(records: int, ours: float, theirs: float) -> str:
    return f"{records / ours:,.0f} and {records / theirs:,.0f} records/s"


def _row(work: str, value: float, relation: str, target: float, note: str) -> None:
    verdict = "met" if (value >= target if relation == ">=" else value <= target) else "MISSED"
    print(f"{work:<58} {value:>8.2f}  {relation} {target:<5} {verdict:<7} {note}", flush=True)


def main() -> None:
    parts = ["convert", "validate", "publish", "store", "serve", "awkward"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; by default all")
    parser.add_argument("--scale", type=float, default=1.0, help="0.1 makes every input a tenth of its size")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    if not corpus.REAL.exists():
        parser.error(f"{corpus.REAL} is missing; set GNDGRAPH_CORPUS")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}", flush=True)
    with tempfile.TemporaryDirectory(prefix="gndgraph-bench-") as folder:
        bench = Bench(Path(folder), options.scale)
        for part in options.parts or parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
