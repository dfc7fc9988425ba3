"""How right and how fast `match`, `persons` and `duplicates` are.

python -m benchmarks.matching quality [--part tuning|held-out] [--show]
python -m benchmarks.matching speed --store STORE
python -m benchmarks.matching growth [--records 10000 20000 40000]
"""

import argparse
import random
import statistics
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from rapidfuzz import fuzz, process, utils

import gndgraph
from benchmarks import corpus
from gndgraph import PersonRow, Sources
from gndgraph.api.matching import search_persons
from gndgraph.api.sources import reading_of
from gndgraph.formats.rdf.terms import gg, gndo
from gndgraph.matching.rows import row_at
from gndgraph.matching.store_tables import PersonTables
from gndgraph.store.access import index_of

DUMP = corpus.CORPUS / "dumps" / "dnb-2025-persons.ttl.gz"
WIKIPEDIA = "https://de.wikipedia.org/wiki/"
_VARIANTS = (gndo.variantNameForThePerson, gndo.variantNameEntityForThePerson, gg.otherName)
_CASES = 600


class Case(NamedTuple):
    name: str
    born: int | None
    died: int | None
    id: str
    is_absent: bool


def quiet(*items: object) -> Sources:
    return Sources(*items, on_notice=lambda _: None)


def natural(name: str) -> str:
    """`Goethe, Johann Wolfgang von` as people say it."""
    surname, _, rest = name.partition(", ")
    return f"{rest.partition(', ')[0]} {surname}".strip()


def mistyped(name: str, chance: random.Random) -> str:
    at = chance.choice([at for at in range(1, len(name) - 1) if name[at : at + 2].islower()] or [1])
    return (
        name[:at]
        + chance.choice((name[at + 1 : at + 2] + name[at], name[at + 1 : at + 2], "e" + name[at : at + 2]))
        + name[at + 2 :]
    )


def disturbed(row: PersonRow, chance: random.Random) -> tuple[str, int | None, int | None]:
    """A preferred name with one of the things that lists do to names."""
    first, *further = (row.forename or "").split()
    name, born = natural(row.name or ""), row.birth_year or 0
    return chance.choice([
        (f"Dr. {name}", born, row.death_year),
        (f"{first} {row.surname}", born, row.death_year),
        (f"{row.surname}, {' '.join(f'{each[0]}.' for each in (first, *further))}", born, row.death_year),
        (mistyped(name, chance), born, row.death_year),
        (name, born + 1, row.death_year),
        (name.replace("ö", "oe").replace("ü", "ue").replace("K", "C").upper(), born, None),
    ])  # fmt: skip


def case_sets(rows: list[PersonRow], part: str) -> dict[str, list[Case]]:
    """A third of each set is absent. The years are the record's own, so they agree more often than in real lists."""

    def case(row: PersonRow, *asked: object) -> Case:
        return Case(*asked, row.id, zlib.crc32(f"absent {row.id}".encode()) % 3 == 0)

    side, chance = ("tuning", "held-out").index(part), random.Random(part)
    titled = [(row, page) for row in rows for page in row.web_pages if page.startswith(WIKIPEDIA)]
    titles = [(row, unquote(page.removeprefix(WIKIPEDIA)).replace("_", " ")) for row, page in titled][side::2]
    modern = [row for row in rows if row.forename and row.surname and not row.web_pages]
    own = [row for row in modern if zlib.crc32(row.id.encode()) % 2 == side]
    dated = [row for row in own if row.birth_year]
    varied = [row for row in dated if row.variants][:_CASES]
    plain = [row for row in dated if not row.variants][:_CASES]
    return {
        "Wikipedia titles": [case(row, title, row.birth_year, row.death_year) for row, title in titles],
        "variants taken out": [case(x, natural(chance.choice(x.variants)), x.birth_year, x.death_year) for x in varied],
        "disturbed names": [case(row, *disturbed(row, chance)) for row in plain],
        "names without years": [case(row, natural(row.name), None, None) for row in own[-_CASES:]],
    }


def source_for(sets: dict[str, list[Case]], path: Path) -> Path:
    absent = {case.id for cases in sets.values() for case in cases if case.is_absent}
    without_variants = {case.id for case in sets["variants taken out"]}
    with path.open("w", encoding="utf-8") as file:
        for batch in reading_of(quiet(corpus.REAL, DUMP)).run(lambda batch: batch.descriptions):
            for each in batch:
                if (number := each.iri.rpartition("/")[2]) in without_variants - absent:
                    file.write(each.triples.keeping(lambda triple: triple[1] not in _VARIANTS))
                elif number not in absent:
                    file.write(each.triples)
    return path


Answers = Iterator[tuple[str | None, bool]]
"""For each case the first candidate, and whether it is taken."""


def by_gndgraph(cases: list[Case], store: Path) -> Answers:
    for row in gndgraph.match([{"name": x.name, "born": x.born, "died": x.died} for x in cases], quiet(store)):
        yield next((each["id"] for each in row.gnd_candidates), None), row.gnd_status == "match"


def by_rapidfuzz(cases: list[Case], rows: list[PersonRow], scorer: Callable[..., float]) -> Answers:
    """The best name from 90, among the records that have the same year of birth or none."""
    owners, names = zip(
        *((row, utils.default_process(x)) for row in rows for x in (row.name, *row.variants) if x), strict=True
    )
    for case in cases:
        found = process.extract(utils.default_process(case.name), names, scorer=scorer, limit=None, score_cutoff=60)
        fitting = [
            (score, owners[at]) for _, score, at in found if owners[at].birth_year in (case.born, None) or not case.born
        ]
        score, row = max(fitting, key=lambda pair: (pair[0], pair[1].birth_year == case.born), default=(0, None))
        yield row and row.id, score >= 90


def quality(part: str, show: bool) -> None:
    sets = case_sets(list(gndgraph.persons(quiet(corpus.REAL, DUMP))), part)
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "store")
        gndgraph.load(store, quiet(source_for(sets, Path(folder, "source.nt"))))
        rows = list(gndgraph.persons(quiet(store)))
        print(
            "| Set | Rows | Present | Method | Right one first | Right matches | Wrong matches |\n"
            "|---|--:|--:|---|--:|--:|--:|"
        )
        for title, cases in sets.items():
            for method, answers in (
                ("gndgraph", by_gndgraph(cases, store)),
                ("token_set_ratio", by_rapidfuzz(cases, rows, fuzz.token_set_ratio)),
                ("token_sort_ratio", by_rapidfuzz(cases, rows, fuzz.token_sort_ratio)),
            ):
                results = [
                    (case, first == case.id, is_taken) for case, (first, is_taken) in zip(cases, answers, strict=True)
                ]
                present = sum(not case.is_absent for case in cases)
                first = sum(is_right for _, is_right, _ in results)
                right, wrong = (
                    sum(is_taken and is_right == wanted for _, is_right, is_taken in results)
                    for wanted in (True, False)
                )
                print(f"| {title} | {len(cases)} | {present} | {method} | {first} | {right} | {wrong} |", flush=True)
                for case, is_right, is_taken in results if show and method == "gndgraph" else ():
                    if (is_taken and not is_right) or not (is_taken or case.is_absent):
                        print("    wrong:" if is_taken else "    missed:", *case[:4])


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def speed(store: Path) -> None:
    chance = random.Random(0)
    with index_of(reading_of(quiet(store)), PersonTables) as index:
        (last,) = index.db.execute("SELECT max(id) FROM records").fetchone()
        iris = (
            index.db.execute("SELECT iri FROM records WHERE id = ?", (chance.randint(1, last),)).fetchone()
            for _ in range(6000)
        )
        rows = [row for (iri,) in filter(None, iris) if (row := row_at(index, iri)) and row.forename and row.surname]
        print(f"{last:,} records\n\n| Search | Hits | Page, ms | With facets, ms |\n|---|--:|--:|--:|")
        for text in ("", "Johann", "Schmidt", "Johann Arzt", "Shcmidt Johann"):
            times = [
                statistics.median(timed(lambda: search_persons(index, text, with_facets=facets)) for _ in range(3))  # noqa: B023
                for facets in (False, True)
            ]
            print(
                f"| {text!r} | {search_persons(index, text).total:,} | {1000 * times[0]:.0f} | {1000 * times[1]:.0f} |"
            )

    print("\n| persons | First 50 rows, ms |\n|---|--:|")
    for filters in (
        {"born": "1700..1750"},
        {"place": "Berlin", "gender": "female"},
        {"occupation": "Arzt", "country": "Germany", "died": "..1900"},
        {"name": "Johann", "born": "1990.."},
    ):
        seconds = [timed(lambda: list(islice(gndgraph.persons(quiet(store), **filters), 50))) for _ in range(3)]  # noqa: B023
        print(f"| {filters} | {1000 * statistics.median(seconds):.0f} |")

    dated = [row for row in rows if row.birth_year][:2000]
    tables = {
        "names and years": [(natural(row.name), row.birth_year, row.death_year) for row in dated],
        "disturbed names": [disturbed(row, chance) for row in dated],
        "names alone": [(natural(row.name), None, None) for row in rows[:2000]],
        "absent persons": [
            (f"{chance.choice(rows).forename} {row.surname}", row.birth_year - 40, None) for row in dated
        ],
    }
    print("\n| match | Rows a second |\n|---|--:|")
    for title, table in tables.items():
        asked = [dict(zip(("name", "born", "died"), each, strict=True)) for each in table]
        print(f"| {title} | {len(asked) / timed(lambda: list(gndgraph.match(asked, quiet(store)))):.0f} |")  # noqa: B023


def growth(sizes: list[int]) -> None:
    print("| Input | Records | Seconds | Time for a record, against the first size |\n|---|--:|--:|--:|")
    for title, made in (("made from the real records", corpus.records), ("all of one name", corpus.many_namesakes)):
        rates = []
        for size in sizes:
            with tempfile.TemporaryDirectory() as folder:
                gndgraph.load(store := Path(folder, "store"), quiet(corpus.write(Path(folder, "in.dat"), made(size))))
                seconds = timed(lambda: sum(1 for _ in gndgraph.duplicates(quiet(store))))
            rates.append(seconds / size)
            print(f"| {title} | {size:,} | {seconds:.1f} | {rates[-1] / rates[0]:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(required=True)
    parsers = {each.__name__: commands.add_parser(each.__name__) for each in (quality, speed, growth)}
    parsers["quality"].add_argument("--part", choices=("tuning", "held-out"), default="tuning")
    parsers["quality"].add_argument("--show", action="store_true", help="list the rows that are missed or wrong")
    parsers["speed"].add_argument("--store", type=Path, required=True)
    parsers["growth"].add_argument("--records", dest="sizes", type=int, nargs="+", default=[10_000, 20_000, 40_000])
    for each in (quality, speed, growth):
        parsers[each.__name__].set_defaults(run=each)
    options = vars(parser.parse_args())
    options.pop("run")(**options)


if __name__ == "__main__":
    main()
