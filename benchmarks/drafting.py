"""This benchmark measures `draft`: real names put into natural order, and the time for 10,000 rows.

python -m benchmarks.drafting [names|speed]
"""

import gzip
import io
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import gndgraph
from benchmarks.corpus import REAL
from gndgraph.api.drafting import draft
from gndgraph.formats.records.pica3_writer import field_text
from gndgraph.formats.records.registry import RECORD_FORMATS

GERMAN_SPEAKING = ("XA-DE", "XA-AT", "XA-CH")


def real_records():
    """The vocabulary of forenames was taken from the records at even positions, so only the odd ones are unseen."""
    format = next(each for name, each in RECORD_FORMATS.items() if "dat" in each.extensions)
    return list(format.read(gzip.decompress(REAL.read_bytes()), REAL.name, 1))


def is_modern_german(record):
    if record.entity_codes != ("piz",) or not record.countries or not record.countries[0].startswith(GERMAN_SPEAKING):
        return False
    name, year = record.preferred_names[0], record.life_years.strip("-")[:4]
    has_full_name = name.surname and name.forename.strip(".")
    return bool(has_full_name) and not (year.isdigit() and int(year) < 1500) and not name.addition


def row_of(record):
    name = record.preferred_names[0]
    life = next((each for each in record.dates if each.code == "datl"), None)
    spoken = name.personal_name or " ".join(filter(None, (name.forename, name.prefix, name.surname)))
    cells = {"occupation": ("berc", "beru"), "birth place": ("ortg",), "death place": ("orts",), "place": ("ortw",)}
    return {
        "name": f"{spoken} {name.numbering}".replace("' ", "'").strip(),
        "kind": "family" if "pif" in record.entity_codes else "personal name" if name.personal_name else "",
        "title": name.addition * ("pif" not in record.entity_codes),
        "born": life.start if life else "",
        "died": life.end if life else "",
        "gender": "".join(record.genders[:1]),
        "country": "; ".join(record.countries),
        "variants": "; ".join(each.label for each in record.variant_names[:3]),
    } | {key: "; ".join(x.label for x in record.relations if x.code in codes) for key, codes in cells.items()}


def names(records):
    """Return how often field 100 is the record's own, by status, and the pairs that differ."""
    records = list(filter(is_modern_german, records))
    rows = [{key: row_of(each)[key] for key in ("name", "born", "died", "country")} for each in records]
    counts, wrong = Counter(), []
    for record, row in zip(records, draft(rows), strict=True):
        own = field_text("100", record.preferred_names[0])
        formed = next((line for line in (row.pica3 or "").split("\n") if line.startswith("100 ")), None)
        counts[row.draft_status, formed == own] += 1
        wrong += [(own, formed, row.draft_status)] * (formed != own)
    return counts, wrong


def speed(records):
    rows = [row_of(each) for each in records if each.preferred_names][:10_000]
    rows += rows[: 10_000 - len(rows)]
    with tempfile.TemporaryDirectory() as folder:
        half = Path(folder) / "half.dat"
        half.write_bytes(b"".join(gzip.decompress(REAL.read_bytes()).splitlines(keepends=True)[::2]))
        gndgraph.load(store := Path(folder) / "store", gndgraph.Sources(half, on_notice=lambda _: None))
        for caption, against in (("alone", None), ("against a store with every second person", store)):
            start, output = time.process_time(), io.BytesIO()
            statuses = Counter(each.draft_status for each in draft(rows, output, against=against))
            seconds = time.process_time() - start
            errors = sum(each.severity == "error" for each in gndgraph.validate(io.BytesIO(output.getvalue())))
            print(f"{len(rows):,} rows {caption}: {seconds:.1f} s of CPU, {dict(statuses)}, {errors} errors")


if __name__ == "__main__":
    real = real_records()
    if sys.argv[1:] != ["speed"]:
        for caption, part in (("seen", real[::2]), ("unseen", real[1::2])):
            counts, _ = names(part)
            right = sum(count for (_, is_right), count in counts.items() if is_right)
            print(f"{caption}: {right:,} of {counts.total():,} names right; (status, right): {dict(counts)}")
    if sys.argv[1:] != ["names"]:
        speed(real)
