"""This module describes a publication as a dataset, in VoID and DCAT-AP 3."""

from pathlib import Path

import pyoxigraph
from pyoxigraph import Literal, RdfFormat

from gndgraph.formats.rdf import terms
from gndgraph.formats.rdf.graphs import quads
from gndgraph.formats.rdf.registry import SYNTAXES
from gndgraph.formats.rdf.terms import blank_node, dcterms, foaf, integer, iri_term, literal, rdf, rdfs, xsd
from gndgraph.formats.rdf.triples import join
from gndgraph.identifiers import GND
from gndgraph.mapping.notes import is_web_address
from gndgraph.messages import wording
from gndgraph.publishing.about import VOID, About, Contents
from gndgraph.publishing.batch_output import Plan

_PREFIXES = {
    "void": "http://rdfs.org/ns/void#", "dcat": "http://www.w3.org/ns/dcat#", "foaf": terms.FOAF,
    "dcterms": terms.DCTERMS, "rdfs": terms.RDFS, "gndo": terms.GNDO, "xsd": terms.XSD,
}  # fmt: skip
void, dcat = (terms.Vocabulary(_PREFIXES[prefix]) for prefix in ("void", "dcat"))
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"


def dataset_description(folder: Path, about: About, contents: Contents, plan: Plan, day: str) -> bytes:
    dataset, page = iri_term(f"{about.url(VOID)}#dataset"), iri_term(about.url("index.html"))
    licence = iri_term(about.license) if is_web_address(about.license) else blank_node("licence")
    summary = Literal(
        about.description or wording("publishing.summary", plan.choice.language), language=plan.choice.language
    )
    own = [(rdf.type, void.Dataset), (rdf.type, dcat.Dataset), (dcterms["title"], str(Literal(about.title)))]
    own += [(dcterms.description, str(summary)), (dcterms.license, licence), (dcat.landingPage, page)]
    own += [(dcterms.modified, terms.typed_literal(day, xsd.date))] * bool(day)
    own += [(void.triples, integer(contents.triples)), (void.entities, integer(contents.records))]
    own += [(void.uriSpace, literal(GND))]
    own += [(void.vocabulary, iri_term(iri)) for iri in (terms.GNDO, terms.AGRELON, *[terms.GG] * (not plan.gnd_only))]
    # DCAT-AP requires the class of everything that the description points to.
    classes = {page: foaf.Document, licence: dcterms.LicenseDocument}
    nodes: list[tuple[str, list[tuple[str, str]]]] = []
    if about.publisher:
        nodes.append((dcterms.publisher, [(rdf.type, foaf.Agent), (foaf.name, str(Literal(about.publisher)))]))
    for name, count in sorted(contents.classes.items()):
        nodes.append((void.classPartition, [(void["class"], name), (void.entities, integer(count))]))
    for syntax in (SYNTAXES[name] for name in plan.syntaxes):
        file = f"graph.{syntax.extensions[0]}.gz"
        url = iri_term(about.url(file))
        media_type, gzip = (iri_term(_MEDIA_TYPES + each) for each in (syntax.media_type, "application/gzip"))
        own.append((void.dataDump, url))
        classes |= {url: rdfs.Resource, media_type: dcterms.MediaType, gzip: dcterms.MediaType}
        distribution = [
            (rdf.type, dcat.Distribution),
            (dcat.accessURL, url),
            (dcat.downloadURL, url),
            (dcat.mediaType, media_type),
            (dcat.compressFormat, gzip),
            (dcat.byteSize, terms.typed_literal(str((folder / file).stat().st_size), xsd.nonNegativeInteger)),
            (dcterms.license, licence),
        ]
        nodes.append((dcat.distribution, distribution))
    triples = [(dataset, *pair) for pair in own + [(link, blank_node(f"part{n}")) for n, (link, _) in enumerate(nodes)]]
    triples += [(blank_node(f"part{n}"), *pair) for n, (_, pairs) in enumerate(nodes) for pair in pairs]
    triples += [(term, rdf.type, name) for term, name in classes.items()]
    triples += [(licence, rdfs.label, str(Literal(about.license)))] * terms.is_blank(licence)
    return pyoxigraph.serialize(quads(join(triples)), format=RdfFormat.TURTLE, prefixes=_PREFIXES) or b""
