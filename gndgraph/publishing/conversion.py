"""This module converts any source to one file of RDF or of records."""

from collections.abc import Iterable, Iterator
from functools import partial

from gndgraph.errors import UsageError
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.triples import Triples
from gndgraph.formats.records.model import Name, Record
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.formats.syntax.format import Format
from gndgraph.mapping.links import give_name
from gndgraph.mapping.losses import losses, written
from gndgraph.mapping.reverse import record_of
from gndgraph.messages import Message
from gndgraph.runtime import passes
from gndgraph.sources.batch import Batch
from gndgraph.sources.reading import Reading
from gndgraph.views.inference import Inference, inference

OUTPUT_FORMATS: dict[str, Format] = {**SYNTAXES, **{name: each for name, each in RECORD_FORMATS.items() if each.write}}


def converted(reading: Reading, to: str, *, gnd_only: bool = False, infer: bool = False) -> Iterator[bytes]:
    if to not in SYNTAXES and (gnd_only or infer):
        raise UsageError(Message("publishing.only-for-rdf", format=to))
    work = (
        partial(_as_rdf, to, gnd_only, inference() if infer else None) if to in SYNTAXES else partial(_as_records, to)
    )
    return _document(reading.run(work, passes.CONVERTING), OUTPUT_FORMATS[to])


def _document(parts: Iterable[bytes], syntax: Format) -> Iterator[bytes]:
    """Yield a whole document. Its start waits for the first batch, so an unreadable source leaves no fragment."""
    is_first = True
    for part in filter(None, parts):
        yield syntax.start if is_first else syntax.between
        yield part
        is_first = False
    yield syntax.start * is_first + syntax.end


def _as_rdf(syntax: str, gnd_only: bool, inferred: Inference | None, batch: Batch) -> bytes:
    texts: Iterable[Triples] = (each.triples for each in batch.descriptions)
    if gnd_only:
        texts = map(Triples.gnd_layer, texts)
        batch.tally.unmapped.update("gg:split" for each in batch.descriptions if each.is_split)
    filled = list(filter(None, map(inferred.applied, texts) if inferred else texts))
    return SYNTAXES[syntax].part_from(filled) if filled else b""


def _record_from(description: Description, batch: Batch) -> Record:
    record = record_of(description)
    batch.tally.unmapped.update(losses(description, record))
    return record


def _with_names(record: Record, batch: Batch, *, is_given: bool) -> Record:
    for relation in record.relations:
        if relation.number and not relation.label and (target := batch.record_numbered(relation.number)):
            if not is_given and target.field == "500" != relation.field:  # the property did not tell the field
                relation.field, relation.name = "500", Name()
            give_name(relation, target)
    return record


def _as_records(format: str, batch: Batch) -> bytes:
    # All names are looked up before anything is written, since a lookup may have the batch done again.
    records = [
        _with_names(given or _record_from(description, batch), batch, is_given=bool(given))
        for given, description in zip(batch.records, batch.descriptions, strict=True)
    ]
    parts = []
    for record, description in zip(records, batch.descriptions, strict=True):
        data, lost = written(record, description, RECORD_FORMATS[format])
        parts.append(data)
        batch.tally.unmapped.update(lost)
    return b"".join(parts)
