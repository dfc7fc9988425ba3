"""This module writes pseudonym clusters and links as text, rows and pictures."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from gndgraph.messages import Message
from gndgraph.networks.clusters import Cluster, Member
from gndgraph.networks.kin import Link
from gndgraph.networks.links import Person
from gndgraph.networks.pictures.diagram import Diagram, diagram_of_clusters, diagram_of_links
from gndgraph.reports import tables
from gndgraph.runtime.terminal import printable

_CLUSTER_KEYS = ("cluster", "id", "iri", "heading", "role", "is_basic_heading")
_LINK_KEYS = (
    "source_id", "source_iri", "source_heading", "relation", "target_id", "target_iri", "target_heading",
    "inverse", "remark", "inverse_remark", "depth",
)  # fmt: skip


def written_clusters(clusters: Iterable[Cluster], format: str) -> Iterator[bytes]:
    match format:
        case "text":
            for number, cluster in enumerate(clusters):
                yield b"\n" * bool(number)
                yield from tables.as_columns(
                    (each.role, each.id, each.heading, Message("networks.basic-heading") * _is_basic(each, cluster))
                    for each in cluster.members
                )
        case "csv":
            rows = (
                {"cluster": number, **asdict(member), "is_basic_heading": str(_is_basic(member, cluster)).lower()}
                for number, cluster in enumerate(clusters, 1)
                for member in cluster.members
            )
            yield from tables.as_csv(rows, _CLUSTER_KEYS)
        case "jsonl":
            yield from tables.as_jsonl(
                {"members": list(map(asdict, each.members)), "basic_heading": each.basic_heading} for each in clusters
            )
        case _:
            yield _drawn(diagram_of_clusters(clusters), format)


def _is_basic(member: Member, cluster: Cluster) -> bool:
    return bool(member.iri) and member.iri == cluster.basic_heading


def written_links(links: Iterable[Link], format: str, *, is_path: bool = False) -> Iterator[bytes]:
    match format:
        case "text":
            yield from _paragraphs(links)
        case "csv":
            yield from tables.as_csv(map(_flat, links), _LINK_KEYS)
        case "jsonl":
            yield from tables.as_jsonl(map(asdict, links))
        case _:
            yield _drawn(diagram_of_links(links, is_path=is_path), format)


def _paragraphs(links: Iterable[Link]) -> Iterator[bytes]:
    source = None
    for link in links:
        if link.source != source:
            yield (("\n" if source else "") + f"{_named(link.source)}\n").encode()
            source = link.source
        remark = f"  ({printable(link.remark)})" if link.remark else ""
        yield f"  {link.relation + ':':<16} {_named(link.target)}{remark}\n".encode()


def _named(person: Person) -> str:
    return printable(tables.with_number(person.heading, person.id) or person.iri or "?")


def _flat(link: Link) -> dict[str, Any]:
    row = asdict(link)
    return row | {f"{end}_{key}": value for end in ("source", "target") for key, value in row[end].items()}


def _drawn(diagram: Diagram, format: str) -> bytes:
    # Only here, since the libraries for graphs and their layout take long to import.
    from gndgraph.networks.pictures.exchange import as_dot, as_graphml
    from gndgraph.networks.pictures.svg import as_svg

    return {"svg": as_svg, "dot": as_dot, "graphml": as_graphml}[format](diagram).encode()
