"""This module writes pseudonym clusters and links as text, rows and pictures."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from gndgraph.messages import wording
from gndgraph.networks.clusters import Cluster, Member
from gndgraph.networks.kin import Link
from gndgraph.networks.links import Person
from gndgraph.networks.pictures.diagram import Diagram, diagram_of_clusters, diagram_of_links, role_word
from gndgraph.reports import tables
from gndgraph.runtime.terminal import printable

_YEARS = re.compile(r", (ca\. )?v?\d*-v?\d*$")
_CLUSTER_KEYS = ("cluster", "id", "iri", "heading", "role", "is_basic_heading")
_LINK_KEYS = (
    "source_id", "source_iri", "source_heading", "relation", "target_id", "target_iri", "target_heading",
    "inverse", "remark", "inverse_remark", "depth", "kinship",
)  # fmt: skip


def written_clusters(clusters: Iterable[Cluster], format: str, language: str = "en") -> Iterator[bytes]:
    match format:
        case "text":
            basic = wording("networks.basic-heading", language)
            for number, cluster in enumerate(clusters):
                yield b"\n" * bool(number)
                yield from tables.as_columns(
                    (_role(each.role, language), each.id, each.heading, basic * _is_basic(each, cluster))
                    for each in cluster.members
                )
        case "csv":
            rows = (
                {"cluster": number, **_row(member), "is_basic_heading": str(_is_basic(member, cluster)).lower()}
                for number, cluster in enumerate(clusters, 1)
                for member in cluster.members
            )
            yield from tables.as_csv(rows, _CLUSTER_KEYS)
        case "jsonl":
            yield from tables.as_jsonl(
                {"members": list(map(_row, each.members)), "basic_heading": each.basic_heading} for each in clusters
            )
        case _:
            yield _drawn(diagram_of_clusters(clusters), format, language)


def _is_basic(member: Member, cluster: Cluster) -> bool:
    return bool(member.iri) and member.iri == cluster.basic_heading


def written_links(
    links: Iterable[Link], format: str, *, is_path: bool = False, language: str = "en"
) -> Iterator[bytes]:
    match format:
        case "text":
            if is_path and (links := list(links)):
                yield _kinship(links[0].source, links[-1], language).encode()
            yield from _paragraphs(links, language)
        case "csv":
            yield from tables.as_csv(map(_flat, links), _LINK_KEYS)
        case "jsonl":
            yield from tables.as_jsonl(map(_link_row, links))
        case _:
            yield _drawn(diagram_of_links(links, is_path=is_path), format, language)


def _kinship(start: Person, last: Link, language: str) -> str:
    """Return a paragraph that says what the end of a path is to its start, or nothing if the two are no kin."""
    if not last.kinship:
        return ""
    person, relative = (printable(_YEARS.sub("", x.heading or x.id or x.iri or "")) for x in (start, last.target))
    id = "kinship.is-composed" if last._sentence.is_composed else "kinship.is"
    lines = [wording(id, language, relative=relative, person=person, kinship=last.kinship)]
    if through := tuple(map(_named, last._sentence.through)):
        lines.append(wording("kinship.through", language, persons=through, separator="; "))
    return "\n".join(lines) + "\n\n"


def _role(role: str, language: str) -> str:
    return role if language == "en" else role_word(role, language)


def _paragraphs(links: Iterable[Link], language: str) -> Iterator[bytes]:
    source = None
    for link in links:
        if link.source != source:
            yield (("\n" if source else "") + f"{_named(link.source)}\n").encode()
            source = link.source
        remark = f"  ({printable(link.remark)})" if link.remark else ""
        yield f"  {_role(link.relation, language) + ':':<16} {_named(link.target)}{remark}\n".encode()


def _named(person: Person) -> str:
    return printable(tables.with_number(person.heading, person.id) or person.iri or "?")


def _row(item: Person | Member | Link) -> dict[str, Any]:
    return {key: getattr(item, key) for key in tables.keys_of(type(item)) if key != "facts"}


def _link_row(link: Link) -> dict[str, Any]:
    return _row(link) | {"source": _row(link.source), "target": _row(link.target)}


def _flat(link: Link) -> dict[str, Any]:
    row = _link_row(link)
    return row | {f"{end}_{key}": value for end in ("source", "target") for key, value in row[end].items()}


def _drawn(diagram: Diagram, format: str, language: str) -> bytes:
    # Only here, since the libraries for graphs and their layout take long to import.
    from gndgraph.networks.pictures.exchange import as_dot, as_graphml
    from gndgraph.networks.pictures.svg import as_svg

    if format == "svg":
        return as_svg(diagram, language=language).encode()
    return (as_dot if format == "dot" else as_graphml)(diagram).encode()
