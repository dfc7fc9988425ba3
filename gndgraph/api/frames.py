"""This module has the function `to_pandas`."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from gndgraph.errors import UsageError
from gndgraph.messages import Message


def to_pandas(results: Iterable[Any]) -> Any:
    """Return the results of any function as a DataFrame, indexed by GND number where they have an `id`.

    A pair of records is indexed by both numbers, and a draft by its IRI. The matches of a DataFrame keep its index.
    Years stay integers where some are missing. A link's `source` and `target` become `source_id` and so on.
    """
    try:
        import pandas  # type: ignore[import-untyped]
    except ImportError:
        raise UsageError(Message("matching.needs-pandas")) from None

    items = list(results)
    rows = [_columns(each) for each in items]
    known = getattr(results, "columns", None) or getattr(results, "variables", None)
    frame = pandas.DataFrame(rows) if rows else pandas.DataFrame(columns=known)
    for key in frame.select_dtypes("float"):
        if all(type(row.get(key)) is not float for row in rows):
            frame[key] = frame[key].astype("Int64")
    if isinstance(index := getattr(results, "index", None), pandas.Index) and len(index) == len(frame):
        return frame.set_axis(index)
    keys = [key for key in ("id", "other_id") if key in frame and is_dataclass(items[0])] if items else []
    for key in keys:
        frame[key] = [row[key] or row.get(key.replace("id", "iri")) for row in rows]
    return frame.set_index(keys) if keys else frame


def _columns(item: Any, prefix: str = "") -> dict[str, Any]:
    """Return the public fields of a result as Python's own values, with those of an inner result beside them."""
    if not is_dataclass(item):
        values = item if isinstance(item, Mapping) else item._asdict() if hasattr(item, "_asdict") else {"value": item}
        return {key: value.toPython() if hasattr(value, "toPython") else value for key, value in values.items()}
    columns: dict[str, Any] = {}
    for name in (each.name for each in fields(item) if not each.name.startswith("_")):
        value = getattr(item, name)
        columns |= _columns(value, f"{prefix}{name}_") if is_dataclass(value) else {prefix + name: value}
    return columns
