"""`python -m benchmarks [PART...] [--scale SHARE]` prints each ratio beside its target."""

import argparse
import json
import os
import platform
import shutil
import tempfile
from pathlib import Path

from benchmarks import corpus, growth, ratios, store
from benchmarks.measure import GNDGRAPH, PEER, Measured, agree, measure, row
from benchmarks.peers import results_in
from gndgraph.runtime.compiled import is_in_use
from gndgraph.runtime.resources import SHAPES

_PATIENCE = 3
"""A peer is stopped when it has taken this many times our time."""


class Bench:
    def __init__(self, folder: Path, scale: float, release: Path | None = None) -> None:
        self.folder, self.scale, self.release = folder, scale, release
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
        count, out = self.size(50_000), self.folder / "out.nt"
        ours = self.ours("convert", self.input(count), "-o", out)
        theirs = json.loads(measure(*PEER, "rdflib", out).output)
        agree("rdflib", theirs["triples"], len(set(out.read_bytes().splitlines())))
        row(
            "PICA+ to N-Triples / rdflib adding and writing",
            theirs["seconds"] / ours.seconds,
            ">=",
            10,
            _rates(count, ours.seconds, theirs["seconds"]),
        )

    def validate(self) -> None:
        few, many = self.size(200), self.size(100_000)
        expected = results_in(self.ours("validate", self.input(few, "nt"), "--format", "shacl").output)
        ours = self.ours("validate", self.input(many, "nt"), "--format", "shacl")
        reference = measure(*PEER, "pyshacl", self.input(few, "nt"), self.shapes)
        agree("pySHACL", json.loads(reference.output), expected)
        same = self.ours("validate", self.input(few, "nt"), "--format", "shacl")
        row(
            f"validate {few:,} / pySHACL, start-up included",
            reference.seconds / same.seconds,
            ">=",
            100,
            _rates(few, same.seconds, reference.seconds),
        )
        ratio = many / ours.seconds / (few / reference.seconds)
        row(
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
                agree(name, json.loads(peer.output), results_in(ours.output))
            note = f"stopped unfinished; it took {trial.seconds:.0f} s for {few:,}" if peer.was_stopped else ""
            row(
                f"validate {many:,} / {name}",
                peer.seconds / ours.seconds,
                ">=",
                2,
                note or _rates(many, ours.seconds, peer.seconds),
            )
            row(
                f"its memory / {name}",
                ours.megabytes / peer.megabytes,
                "<=",
                0.25,
                f"{ours.megabytes:,.0f} and {peer.megabytes:,.0f} MB",
            )

    def dumps(self) -> None:
        ratios.beside_readers(self.folder, self.size(15_150), self.release)

    def variants(self) -> None:
        ratios.variants(self.folder, self.size(10_302))

    def publish(self) -> None:
        growth.run(self.folder, self.size(300_000))

    def store(self) -> None:
        store.run(self.folder, self.size(1_000_000))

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
            row(
                f"{make.__name__.replace('_', ' ')}: time of {8 * size:,} / {size:,}",
                ratio,
                "<=",
                12,
                f"{large:.1f} and {small:.1f} s",
            )

    def _everything(self, path: Path) -> float:
        shutil.rmtree(folder := self.folder / "store", ignore_errors=True)
        commands = [
            ("publish", path, "-o", self.folder / "out"),
            ("load", folder, path),
            ("find", "Muster", folder),
            ("network", "pseudonyms", folder),
            ("network", "all", folder, "--of", corpus.number(0), "--depth", 10**6, "--format", "svg"),
        ]
        return sum(self.ours(*command, jobs=1).seconds for command in commands)


def _differences(one: dict[str, int], other: dict[str, int]) -> set[str]:
    return {key for key, _ in one.items() ^ other.items()}


def _rates(records: int, ours: float, theirs: float) -> str:
    return f"{records / ours:,.0f} and {records / theirs:,.0f} records/s"


def main() -> None:
    parts = ["dumps", "variants", "publish", "convert", "validate", "store", "awkward"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; by default all")
    parser.add_argument("--scale", type=float, default=1.0, help="0.1 makes every input a tenth of its size")
    parser.add_argument("--release", type=Path, help="a checkout of an earlier release, for the draft in dumps")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    if not corpus.REAL.exists():
        parser.error(f"{corpus.REAL} is missing; set GNDGRAPH_CORPUS")
    build = "compiled" if is_in_use() else "not compiled"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {build}", flush=True)
    with tempfile.TemporaryDirectory(prefix="gndgraph-bench-") as folder:
        bench = Bench(Path(folder), options.scale, options.release)
        for part in options.parts or parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
