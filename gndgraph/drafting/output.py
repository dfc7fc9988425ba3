"""This module writes the drafts in a format of records or of RDF."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from gndgraph.drafting.entries import Entry
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.mapping.drafts import draft_name
from gndgraph.mapping.links import DirectoryEntry, entry_of, keys_of
from gndgraph.mapping.record import describe


def in_notation(entry: Entry, format: str) -> bytes:
    write = RECORD_FORMATS[format].write
    assert write
    return write(entry.record, entry.is_family)


def written(entries: list[Entry], format: str, base: str) -> Iterator[bytes]:
    """Yield a whole file with the records of these entries. `base` starts their IRIs in RDF."""
    syntax = SYNTAXES.get(format) or RECORD_FORMATS[format]
    parts = _as_rdf(entries, format, base) if format in SYNTAXES else (in_notation(each, format) for each in entries)
    yield syntax.start
    for position, part in enumerate(parts):
        yield syntax.between * bool(position) + part
    yield syntax.end


def _as_rdf(entries: list[Entry], syntax: str, base: str) -> Iterator[bytes]:
    copies: Counter[str] = Counter()
    iris = {}
    for entry in entries:  # two drafts never merge, not even identical ones
        copies[name := draft_name(entry.record)] += 1
        iris[entry] = base + name + f"-{copies[name]}" * (copies[name] > 1)
    triples = []
    for entry in entries:
        answers: defaultdict[str, list[DirectoryEntry]] = defaultdict(list)
        for target in dict.fromkeys(entry.links):
            for key in keys_of(target.record, None):
                answers[key].append(entry_of(target.record, iris[target]))
        triples.append(describe(entry.record, iris[entry], answers).triples)
    if triples:
        yield SYNTAXES[syntax].part("".join(triples))
