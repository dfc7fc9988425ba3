"""This module describes a publication as a dataset, in VoID, DCAT-AP 3 and PROV."""

from itertools import count
from pathlib import Path

import pyoxigraph
from pyoxigraph import Literal, RdfFormat

from gndgraph.formats.rdf import terms
from gndgraph.formats.rdf.graphs import quads
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.terms import blank_node, dcterms, foaf, integer, iri_term, literal, rdf, rdfs, xsd
from gndgraph.formats.rdf.triples import Triple, join
from gndgraph.identifiers import GND
from gndgraph.mapping.notes import is_web_address
from gndgraph.messages import wording
from gndgraph.publishing.about import ADDITIONS, VOID, About, Contents
from gndgraph.publishing.batch_output import Plan

_PREFIXES = {
    "void": "http://rdfs.org/ns/void#", "dcat": "http://www.w3.org/ns/dcat#", "prov": "http://www.w3.org/ns/prov#",
    "foaf": terms.FOAF, "dcterms": terms.DCTERMS, "rdfs": terms.RDFS, "gndo": terms.GNDO, "xsd": terms.XSD,
}  # fmt: skip
void, dcat, prov = (terms.Vocabulary(_PREFIXES[prefix]) for prefix in ("void", "dcat", "prov"))
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"


def _text(text: str, language: str | None = None) -> str:
    return str(Literal(text, language=language))


def _day(day: str) -> str:
    return day and terms.typed_literal(day, xsd.date)


class _Description:
    """A description collects triples. DCAT-AP requires the class of everything that it points to."""

    def __init__(self, folder: Path, about: About, plan: Plan) -> None:
        self._folder, self._about, self._plan, self._numbers = folder, about, plan, count()
        self.triples: dict[Triple, None] = {}
        is_linked = is_web_address(about.license)
        label = (rdfs.label, "" if is_linked else _text(about.license))
        self._licence = self.node(dcterms.LicenseDocument, label, iri=about.license * is_linked)
        self.publisher = self.node(foaf.Agent, (foaf.name, _text(about.publisher))) if about.publisher else ""

    def node(self, kind: str, *statements: tuple[str, str], iri: str = "") -> str:
        """Add a resource of a class with those statements that have a value, and return its term."""
        term = iri_term(iri) if iri else blank_node(f"part{next(self._numbers)}")
        self.triples |= {(term, key, value): None for key, value in ((rdf.type, kind), *statements) if value}
        return term

    def dataset(self, fragment: str, stem: str, title: str, summary: str, *statements: tuple[str, str]) -> str:
        """Add a dataset with its files, whose names start with `stem`."""
        about = self._about
        return self.node(
            void.Dataset,
            (rdf.type, dcat.Dataset),
            (rdf.type, prov.Entity),
            (dcterms["title"], _text(title)),
            (dcterms.description, _text(summary, self._plan.choice.language)),
            (dcterms.license, self._licence),
            (dcterms.publisher, self.publisher),
            (dcat.landingPage, self.node(foaf.Document, iri=about.url("index.html"))),
            *statements,
            *(each for name in self._plan.syntaxes for each in self._file(stem, name)),
            iri=f"{about.url(VOID)}#{fragment}",
        )

    def _file(self, stem: str, syntax: str) -> list[tuple[str, str]]:
        name = f"{stem}.{SYNTAXES[syntax].extensions[0]}.gz"
        url = self.node(rdfs.Resource, iri=self._about.url(name))
        distribution = self.node(
            dcat.Distribution,
            (dcat.accessURL, url),
            (dcat.downloadURL, url),
            (dcat.mediaType, self.node(dcterms.MediaType, iri=_MEDIA_TYPES + SYNTAXES[syntax].media_type)),
            (dcat.compressFormat, self.node(dcterms.MediaType, iri=f"{_MEDIA_TYPES}application/gzip")),
            (dcat.byteSize, terms.typed_literal(str((self._folder / name).stat().st_size), xsd.nonNegativeInteger)),
            (dcterms.license, self._licence),
        )
        return [(void.dataDump, url), (dcat.distribution, distribution)]

    def provenance(self, sources: dict[str, str], software: str) -> list[tuple[str, str]]:
        """Return the statements that say from which sources, and by which program, a dataset was made."""
        unnamed = wording("publishing.unnamed-source", self._plan.choice.language)
        used = [
            self.node(prov.Entity, (rdfs.label, _text(name or unnamed)), (dcterms.modified, _day(day)))
            for name, day in sorted(sources.items())
        ]
        run = self.node(prov.Activity, (prov.wasAssociatedWith, software), *((prov.used, each) for each in used))
        return [(prov.wasGeneratedBy, run), *((prov.wasDerivedFrom, each) for each in used)]


def dataset_description(folder: Path, about: About, contents: Contents, plan: Plan, day: str, version: str) -> bytes:
    graph, language = _Description(folder, about, plan), plan.choice.language
    software = graph.node(
        prov.SoftwareAgent, (rdfs.label, literal(f"gndgraph {version}")), (dcat.version, literal(version))
    )
    additions = ""
    if contents.own_triples:
        additions = graph.dataset(
            ADDITIONS,
            ADDITIONS,
            wording("publishing.own", language),
            wording("publishing.own-explained", language),
            (void.triples, integer(contents.own_triples)),
            (prov.wasAttributedTo, graph.publisher),
            *graph.provenance(dict.fromkeys(contents.own_files, ""), software),
        )
    classes = (
        graph.node("", (void["class"], x), (void.entities, integer(n))) for x, n in sorted(contents.classes.items())
    )
    graph.dataset(
        "dataset",
        "graph",
        about.title,
        about.description or wording("publishing.summary", language),
        (dcterms.modified, _day(day)),
        (void.triples, integer(contents.triples)),
        (void.entities, integer(contents.records)),
        (void.uriSpace, literal(GND)),
        *((void.vocabulary, iri_term(iri)) for iri in (terms.GNDO, terms.AGRELON, *[terms.GG] * (not plan.gnd_only))),
        *((void.classPartition, partition) for partition in classes),
        (dcterms.relation, additions),
        *graph.provenance(contents.sources, software),
    )
    triples = sorted(graph.triples, key=lambda triple: (terms.is_blank(triple[0]), "#dataset" not in triple[0]))
    return pyoxigraph.serialize(quads(join(triples)), format=RdfFormat.TURTLE, prefixes=_PREFIXES) or b""
