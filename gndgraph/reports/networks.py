"""Clusters and links as text, rows, DOT and GraphML."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from gndgraph.networks.clusters import Cluster, Member
from gndgraph.networks.kin import Link
from gndgraph.networks.ties import Person
from gndgraph.reports import tables
from gndgraph.reports.picture import Diagram, as_svg, diagram_of_clusters, diagram_of_links
from gndgraph.reports.tables import printable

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
                    (each.role, each.id, each.heading, "Basic Heading" if _is_basic(each, cluster) else "")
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


def written_links(links: Iterable[Link], format: str) -> Iterator[bytes]:
    match format:
        case "text":
            yield from _paragraphs(links)
        case "csv":
            yield from tables.as_csv(map(_flat, links), _LINK_KEYS)
        case "jsonl":
            yield from tables.as_jsonl(map(asdict, links))
        case _:
            yield _drawn(diagram_of_links(links), format)


def _paragraphs(links: Iterable[Link]) -> Iterator[bytes]:
    source = None
    for link in links:
        if link.source != source:
            yield (("\n" if source else "") + f"{_named(link.source)}\n").encode()
            source = link.source
        remark = f"  ({printable(link.remark)})" if link.remark else ""
        yield f"  {link.relation + ':':<16} {_named(link.target)}{remark}\n".encode()


def _named(person: Person) -> str:
    return printable(" ".join(filter(None, (person.heading, person.id and f"[{person.id}]"))) or person.iri or "?")


def _flat(link: Link) -> dict[str, Any]:
    row = asdict(link)
    return row | {f"{end}_{key}": value for end in ("source", "target") for key, value in row[end].items()}


def _drawn(diagram: Diagram, format: str) -> bytes:
    return {"svg": as_svg, "dot": _as_dot, "graphml": _as_graphml}[format](diagram).encode()


def _as_dot(diagram: Diagram) -> str:
    def quoted(text: str) -> str:
        return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

    lines = [f"  n{number} [label={quoted(box.label)}];" for number, box in enumerate(diagram.boxes)]
    for edge in diagram.edges:
        # Graphviz puts the tail above the head, so an elder has to be the tail.
        rows = diagram.boxes[edge.target].row - diagram.boxes[edge.source].row
        ends = f"n{edge.target} -> n{edge.source}" if rows < 0 else f"n{edge.source} -> n{edge.target}"
        style = ", dir=back" if rows < 0 else "" if rows else ", constraint=false"
        lines.append(f"  {ends} [label={quoted(edge.relation)}{style}];")
    return "\n".join(["digraph network {", "  node [shape=box, style=rounded];", *lines, "}\n"])


def _as_graphml(diagram: Diagram) -> str:
    import networkx

    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    for number, box in enumerate(diagram.boxes):
        known = {"label": box.label, "gnd": box.person.id, "iri": box.person.iri}
        graph.add_node(
            f"n{number}", generation=box.row, **{key: printable(text) for key, text in known.items() if text}
        )
    for number, edge in enumerate(diagram.edges):
        graph.add_edge(f"n{edge.source}", f"n{edge.target}", f"e{number}", relation=edge.relation, inverse=edge.inverse)
    document = io.BytesIO()
    networkx.write_graphml(graph, document, named_key_ids=True)
    return document.getvalue().decode()
