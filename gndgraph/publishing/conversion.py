"""Any source as one file of RDF or MARC 21."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from gndgraph.errors import UsageError
from gndgraph.mapping.families import is_family
from gndgraph.mapping.reverse import record_of
from gndgraph.rdf.description import gnd_layer
from gndgraph.rdf.writers import SYNTAXES, Syntax
from gndgraph.sources.batches import Batch
from gndgraph.sources.opening import Sources
from gndgraph.sources.reading import run
from gndgraph.views.inference import Inference, inference

TARGETS = (*SYNTAXES, "marcxml", "marc")
_BY_EXTENSION = {f".{syntax.extension}": name for name, syntax in SYNTAXES.items()}
_BY_EXTENSION |= {".json": "jsonld", ".xml": "marcxml", ".marcxml": "marcxml", ".mrc": "marc", ".marc": "marc"}


def target_for(path: Path) -> str:
    return _BY_EXTENSION.get(Path(path.name.lower().removesuffix(".gz")).suffix, "nt")


def converted(sources: Sources, to: str, *, gnd_only: bool = False, infer: bool = False) -> Iterator[bytes]:
    if to in SYNTAXES:
        parts = run(sources, partial(_as_rdf, to, gnd_only, inference() if infer else None))
        return _document(parts, SYNTAXES[to])
    if gnd_only or infer:
        raise UsageError(f"--gnd-only and --infer are for RDF, not for {to}")

    from gndgraph.records.marc_writer import XML_END, XML_START

    frame = Syntax("", "", str.encode, start=XML_START, end=XML_END) if to == "marcxml" else Syntax("", "", str.encode)
    return _document(run(sources, partial(_as_marc, to)), frame)


def _document(parts: Iterable[bytes], syntax: Syntax) -> Iterator[bytes]:
    """Nothing comes before the first part is there, so a source that cannot be read leaves no fragment."""
    is_first = True
    for part in filter(None, parts):
        yield syntax.start if is_first else syntax.between
        yield part
        is_first = False
    yield syntax.start * is_first + syntax.end


def _as_rdf(syntax: str, gnd_only: bool, inferred: Inference | None, batch: Batch) -> bytes:
    texts: Iterable[str] = (each.triples for each in batch.descriptions)
    texts = map(gnd_layer, texts) if gnd_only else texts
    triples = "".join(map(inferred.applied, texts) if inferred else texts)
    return SYNTAXES[syntax].part(triples) if triples else b""


def _as_marc(syntax: str, batch: Batch) -> bytes:
    from gndgraph.records.marc_writer import as_iso2709, as_marcxml

    write = as_marcxml if syntax == "marcxml" else as_iso2709
    records = (record or record_of(each) for record, each in zip(batch.records, batch.descriptions, strict=True))
    return b"".join([write(record, is_family=is_family(record)) for record in records])
