"""Records from an endpoint. They are fetched and then treated like any other RDF, so the answers are the same."""

from collections.abc import Iterable, Iterator
from itertools import islice

from gndgraph.formats.rdf.terms import RECORD_CLASSES, dnbt, gg, gndo, wdrs
from gndgraph.sources.remote.sparql import Endpoint, select

_RECORDS_A_REQUEST = 100


def both_spellings(terms: Iterable[str]) -> str:
    """The terms for a VALUES clause, also as they were until the DNB went over to https."""
    spellings = (each for term in terms for each in (term, term.replace("<https://d-nb.info/", "<http://d-nb.info/")))
    return " ".join(dict.fromkeys(spellings))


def subjects(endpoint: Endpoint, pattern: str) -> Iterator[str]:
    """The IRIs that `?record` takes in a pattern, in angle brackets."""
    _, rows = select(endpoint, f"SELECT DISTINCT ?record WHERE {{ {pattern} FILTER isIRI(?record) }}")
    return (str(row["record"]) for row in rows)


def all_records(endpoint: Endpoint) -> Iterator[bytes]:
    classes = both_spellings(sorted({*RECORD_CLASSES, dnbt.DeletedResource}))
    stubs = both_spellings([dnbt.canonicalUri, gg.changeCode])
    pattern = f"{{ VALUES ?class {{ {classes} }} ?record a ?class }} UNION {{ VALUES ?p {{ {stubs} }} ?record ?p ?o }}"
    return fetch(endpoint, subjects(endpoint, pattern))


def fetch(endpoint: Endpoint, records: Iterable[str]) -> Iterator[bytes]:
    """N-Triples of whole records, given by their IRIs in angle brackets."""
    records = iter(records)
    while some := list(islice(records, _RECORDS_A_REQUEST)):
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
