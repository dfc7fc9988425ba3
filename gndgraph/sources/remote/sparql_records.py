"""This module fetches records from an endpoint. They are then read like any other RDF, and give the same answers."""

from collections.abc import Iterable, Iterator

from gndgraph.formats.rdf.terms import RECORD_CLASSES, dnbt, gg, gndo, wdrs
from gndgraph.runtime.portions import in_portions
from gndgraph.sources.remote.sparql import Endpoint, select

_RECORDS_A_REQUEST = 100


def both_spellings(terms: Iterable[str]) -> str:
    """Return the terms for a VALUES clause, each also with the http that the DNB used before https."""
    spellings = (each for term in terms for each in (term, term.replace("<https://d-nb.info/", "<http://d-nb.info/")))
    return " ".join(dict.fromkeys(spellings))


def subjects(endpoint: Endpoint, pattern: str) -> Iterator[str]:
    """Return the IRIs that `?record` takes in a pattern, as terms."""
    _, rows = select(endpoint, f"SELECT DISTINCT ?record WHERE {{ {pattern} FILTER isIRI(?record) }}")
    return (str(row["record"]) for row in rows)


def all_records(endpoint: Endpoint) -> Iterator[bytes]:
    classes = both_spellings(sorted({*RECORD_CLASSES, dnbt.DeletedResource}))
    stubs = both_spellings([dnbt.canonicalUri, gg.changeCode])
    pattern = f"{{ VALUES ?class {{ {classes} }} ?record a ?class }} UNION {{ VALUES ?p {{ {stubs} }} ?record ?p ?o }}"
    return fetch(endpoint, subjects(endpoint, pattern))


def fetch(endpoint: Endpoint, records: Iterable[str]) -> Iterator[bytes]:
    """Yield the N-Triples of whole records, which are given by their IRIs as terms."""
    for some in in_portions(records, _RECORDS_A_REQUEST):
        values = f"VALUES ?record {{ {' '.join(some)} }}"
        membership = f"VALUES ?p {{ {both_spellings([gndo.memberOfTheFamily])} }}"
        branches = (
            "?record ?p ?o BIND (?record AS ?s)",
            f"?record {wdrs.describedby} ?s . ?s ?p ?o",
            "?record ?link ?s . ?s ?p ?o FILTER isBlank(?s)",
            "?record ?link ?node . ?node ?step ?s . ?s ?p ?o FILTER (isBlank(?node) && isBlank(?s))",
            f"{membership} ?s ?p ?record BIND (?record AS ?o)",
        )
        union = " UNION ".join(f"{{ {values} {branch} }}" for branch in branches)
        _, rows = select(endpoint, f"SELECT DISTINCT ?s ?p ?o WHERE {{ {union} }}")
        yield "".join(sorted(f"{row['s']} {row['p']} {row['o']} .\n" for row in rows)).encode()
