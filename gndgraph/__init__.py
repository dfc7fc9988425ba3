"""The persons and families of the GND: records to RDF, cataloguing rules, access points and networks.

What this module exports is the whole public interface. Everything in its submodules may change.
"""

import re
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from gndgraph.runtime import compiled as _compiled  # noqa: F401 - before any module that it may stand in for

if TYPE_CHECKING:
    from gndgraph.api.checking import rules, validate
    from gndgraph.api.comparing import diff
    from gndgraph.api.correcting import fix
    from gndgraph.api.drafting import draft
    from gndgraph.api.exploring import find, headings, network, queries, query
    from gndgraph.api.fetching import fetch
    from gndgraph.api.frames import to_pandas
    from gndgraph.api.matching import duplicates, match, persons
    from gndgraph.api.opening import OpenSource, open
    from gndgraph.api.publishing import convert, graph, publish
    from gndgraph.api.references import references
    from gndgraph.api.sources import Sources
    from gndgraph.api.storing import load
    from gndgraph.api.updating import Updated, update
    from gndgraph.comparing.baseline import ComparedFinding
    from gndgraph.comparing.differences import Difference
    from gndgraph.corrections.fixing import Fixed
    from gndgraph.errors import GndgraphError, InputError, QueryTimeoutError, UsageError
    from gndgraph.matching.duplicates import Duplicate
    from gndgraph.matching.lists import Match
    from gndgraph.matching.rows import PersonRow
    from gndgraph.networks.clusters import Cluster, Member
    from gndgraph.networks.export import to_networkx
    from gndgraph.networks.kin import Link
    from gndgraph.networks.links import Person
    from gndgraph.publishing.publication import Publication
    from gndgraph.references.results import Reference
    from gndgraph.reports.drafts import Draft
    from gndgraph.runtime.notices import Notice
    from gndgraph.runtime.tally import Summary
    from gndgraph.sources.remote.fetching import Fetched
    from gndgraph.sources.remote.sparql import Endpoint
    from gndgraph.store.changes import Change, Loaded
    from gndgraph.validation.findings import Finding
    from gndgraph.validation.rulebook import Rule
    from gndgraph.views.access_points import Heading
    from gndgraph.views.answers import Answer
    from gndgraph.views.catalogue import View
    from gndgraph.web import serve

__all__ = [
    "Answer", "Change", "Cluster", "ComparedFinding", "Difference", "Draft", "Duplicate", "Endpoint", "Fetched",
    "Finding", "Fixed", "GndgraphError", "Heading", "InputError", "Link", "Loaded", "Match", "Member", "Notice",
    "OpenSource", "Person", "PersonRow", "Publication", "QueryTimeoutError", "Reference", "Rule", "Sources", "Summary",
    "Updated", "UsageError", "View", "convert", "diff", "draft", "duplicates", "fetch", "find", "fix", "graph",
    "headings", "load", "match", "network", "open", "persons", "publish", "queries", "query", "references", "rules",
    "serve", "to_networkx", "to_pandas", "update", "validate",
]  # fmt: skip


class _LazyPackage(ModuleType):
    """The package runs each import above when one of its names is first used. A command or a worker needs only few."""

    def __getattr__(self, name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        (module,) = re.findall(rf"from (\S+) import .*\b{name}\b", Path(__file__).read_text(encoding="utf-8"))
        setattr(self, name, value := getattr(import_module(module), name))
        return value

    def __setattr__(self, name: str, value: object) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):  # the subpackage `references` must not hide ours
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*__all__, *(name for name in vars(self) if name.startswith("__"))})


sys.modules[__name__].__class__ = _LazyPackage
