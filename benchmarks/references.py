"""`python -m benchmarks.references` times the check of titles in ISO 2709 beside pymarc, which only reads them.

The titles are real ones of the DNB and hbz, whose persons are replaced by those of a store. As in those files, nearly
half of the names have no number. Of the others, one in twenty is stale and one in a hundred is another's.
"""

import argparse
import gzip
import json
import random
import resource
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pymarc import Field, Indicators, Record, Subfield, parse_xml_to_array

import gndgraph
from benchmarks import corpus
from benchmarks.measure import GNDGRAPH, PEER, Measured, agree, measure, row

_TURNS = 3


def _real_titles() -> list[Record]:
    titles = []
    for name in ("dnb-2026-sru.xml.gz", "hbz-alma.xml.gz"):
        with gzip.open(corpus.CORPUS / "titles" / name) as file:
            titles += [each for each in parse_xml_to_array(file) if each and each.get("245")]
    return titles


def _heading(person: gndgraph.PersonRow) -> list[Subfield]:
    name, years = person.name or "", (person.heading or "").removeprefix(person.name or "").removeprefix(", ")
    return [Subfield("a", name), *[Subfield("d", years)] * bool(years)]


def _titles(count: int, persons: list[gndgraph.PersonRow], *, is_brief: bool) -> Iterator[bytes]:
    chance, real = random.Random(1), _real_titles()
    for title in real:
        title.leader = title.leader.__class__("00000nam a2200000 c 4500")
        kept = ("001", "008", "100", "245", "264", "300", "700") if is_brief else [each.tag for each in title.fields]
        title.fields = [each for each in title.fields if each.tag in kept]
    for serial in range(count):
        title = real[serial % len(real)]
        title["001"].data = str(serial)
        for at, field in enumerate(title.fields):
            if field.tag in ("100", "600", "700") and "t" not in field:
                (person, other), lot = chance.sample(persons, 2), chance.random()
                subfields, link = _heading(person), Subfield("0", f"(DE-588){(other if lot < 0.005 else person).id}")
                if lot > 0.52:  # most names without a number are not in the GND
                    name = (
                        person.name if lot > 0.9 else f"{person.surname}{corpus.ending(serial + 12)}, {other.forename}"
                    )
                    subfields = [Subfield("a", name)]
                elif 0.005 <= lot < 0.031:
                    subfields = [subfields[0], link] if subfields[1:] else [subfields[0], Subfield("c", "Autor"), link]
                else:
                    subfields.append(link)
                title.fields[at] = Field(field.tag, Indicators("1", " "), [*subfields, Subfield("4", "aut")])
        yield title.as_marc()


def _timed(*command: object) -> tuple[float, Measured]:
    """Return the processor time of a command, which other work on the machine distorts less than the clock's."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = measure(*command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done


def run(folder: Path, titles: int, persons: int, turns: int = _TURNS) -> None:
    store = folder / "store"
    if not store.exists():
        measure(*GNDGRAPH, "load", store, corpus.write(folder / "persons.dat", corpus.records(persons)))
    known = [each for each in gndgraph.persons(store) if each.surname and each.forename]
    for is_brief, words in ((False, "full"), (True, "brief")):
        path, half_file = folder / f"{words}.mrc", folder / f"{words}-half.mrc"
        made = list(_titles(titles, known, is_brief=is_brief))
        path.write_bytes(b"".join(made))
        half_file.write_bytes(b"".join(made[: titles // 2]))
        check = (*GNDGRAPH, "references", "--against", store, "-o", folder / "report.csv")
        runs = [(_timed(*check, path), _timed(*PEER, "pymarc", path)) for _ in range(turns)]
        agree("pymarc", json.loads(runs[0][1][1].output), titles)
        agree("the check", all(f" {status}" in runs[0][0][1].messages for status in ("ok", "stale", "conflict")), True)
        ours, theirs = (statistics.median(turn[side][0] for turn in runs) for side in (0, 1))
        note = f"{ours:.1f} and {theirs:.1f} s of processor time; {path.stat().st_size // titles} bytes a title"
        row(f"references, {titles:,} {words} titles / pymarc reading", ours / theirs, "<=", 1, note)
        whole, half = runs[0][0][1].megabytes, measure(*check, half_file).megabytes
        row(f"memory for all {words} titles / for half", whole / half, "<=", 1.2, f"{whole:.0f} and {half:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--titles", type=int, default=100_000)
    parser.add_argument("--persons", type=int, default=50_000)
    parser.add_argument("--turns", type=int, default=_TURNS)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="gndgraph-bench-") as folder:
        run(Path(folder), options.titles, options.persons, options.turns)


if __name__ == "__main__":
    main()
