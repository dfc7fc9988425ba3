"""The persons and families of the GND: records to RDF, cataloguing rules, access points and networks.

What this module exports is the whole public interface. Everything in its submodules may change.
"""

from gndgraph.api import convert, find, graph, headings, load, network, publish, queries, query, rules, validate
from gndgraph.errors import GndgraphError, InputError, QueryTimeoutError, UsageError
from gndgraph.networks.clusters import Cluster, Member
from gndgraph.networks.kin import Link
from gndgraph.networks.ties import Person
from gndgraph.publishing.publication import Publication
from gndgraph.sources.endpoint import Endpoint
from gndgraph.sources.opening import Sources
from gndgraph.sources.tally import Summary
from gndgraph.store.loading import Loaded
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import Rule
from gndgraph.views.access_points import Heading
from gndgraph.views.answers import Answer
from gndgraph.views.catalogue import View
from gndgraph.web import serve

__all__ = [
    "Answer", "Cluster", "Endpoint", "Finding", "GndgraphError", "Heading", "InputError", "Link", "Loaded", "Member",
    "Person", "Publication", "QueryTimeoutError", "Rule", "Sources", "Summary", "UsageError", "View",
    "convert", "find", "graph", "headings", "load", "network", "publish", "queries", "query", "rules", "serve",
    "validate",
]  # fmt: skip
