"""The functions that are named like the commands, and all else that the command line and the site need from below.

Public is only what `gndgraph` itself exports. A `source` is a path, an open stream, an `rdflib.Graph`, an `Endpoint`, a
list of these, or `Sources`. Iterators read their source as they are consumed. Errors are subclasses of GndgraphError.
"""

from gndgraph.api.browsing import StoredDuplicates, as_pica3, kin_roles, namesakes
from gndgraph.api.checking import rules, rules_as_turtle, validate, write_report
from gndgraph.api.comparing import diff
from gndgraph.api.correcting import fix
from gndgraph.api.exploring import find, headings, network, queries, query
from gndgraph.api.fetching import fetch
from gndgraph.api.matching import duplicates, duplicates_of_index, match, persons, search_persons, whole_record
from gndgraph.api.pasted_records import PASTED, Draft, DraftCheck, store_for_drafts
from gndgraph.api.publishing import DEFAULT_TITLE, convert, graph, publish
from gndgraph.api.reconciling import reconcile, suggested
from gndgraph.api.serving import Served, served
from gndgraph.api.sources import Source, Sources, reading_of
from gndgraph.api.storing import load, loading
from gndgraph.api.updating import LIST_LIMIT, Harvest, HarvestOutcome, Updated, update
from gndgraph.comparing.baseline import ComparedFinding
from gndgraph.comparing.differences import Difference
from gndgraph.corrections.deciding import Only
from gndgraph.corrections.fixing import Fixed
from gndgraph.corrections.remedies import has_correction
from gndgraph.errors import GndgraphError, InputError, QueryTimeoutError, UsageError, one_of
from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.graphs import from_rdflib
from gndgraph.formats.rdf.ontology import translations
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.sparql import form_of
from gndgraph.formats.rdf.terms import GNDO, XSD, Vocabulary, gg, gndo, local_name, rdf
from gndgraph.formats.rdf.triples import Nodes, join
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import DRAFT_BASE, GND, iri_of, number_of, parse_number
from gndgraph.mapping.notes import is_web_address
from gndgraph.mapping.reverse import record_of
from gndgraph.mapping.search_words import name_words, words
from gndgraph.matching.browsing import FacetValue, Hits
from gndgraph.matching.code_labels import country_label, gender_label, language_label
from gndgraph.matching.duplicates import MIN_SCORE, Duplicate
from gndgraph.matching.facts import Entity
from gndgraph.matching.finding import iri_in
from gndgraph.matching.lists import Match
from gndgraph.matching.properties import PROPERTIES, kinds_of, proposed, values_of
from gndgraph.matching.rows import PersonRow, row_at
from gndgraph.matching.store_tables import PersonTables
from gndgraph.networks.clusters import Cluster, Member
from gndgraph.networks.export import to_networkx
from gndgraph.networks.kin import Link
from gndgraph.networks.links import Person
from gndgraph.publishing.about import CC0
from gndgraph.publishing.publication import Publication
from gndgraph.runtime.notices import Notice
from gndgraph.runtime.output import format_by_name, refuse_overwriting, write
from gndgraph.runtime.progress import Course, Progress, Status, unwatched
from gndgraph.runtime.tally import Summary
from gndgraph.runtime.time_limit import TimeLimitedProcess
from gndgraph.runtime.workers import available_cores
from gndgraph.sources.files import INPUT_FORMATS
from gndgraph.sources.remote.fetching import Fetched
from gndgraph.sources.remote.moments import format_moment
from gndgraph.sources.remote.sparql import Endpoint
from gndgraph.store.changes import Change, Loaded
from gndgraph.validation.findings import Finding
from gndgraph.validation.rulebook import LANGUAGES, PROFILES, Rule, choose
from gndgraph.views.access_points import Heading
from gndgraph.views.answers import Answer
from gndgraph.views.catalogue import View
from gndgraph.views.prefixes import USUAL_PREFIXES
from gndgraph.views.query_process import ResultTooLargeError
