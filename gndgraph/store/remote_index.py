"""The index of an endpoint starts empty, and fetches just the records that a question leads to."""

import re
import sqlite3
from collections.abc import Iterable
from unicodedata import normalize

from pyoxigraph import Literal

from gndgraph.formats.rdf.terms import dnbt, gndo, iri_term, is_blank, literal, owl, text_of
from gndgraph.mapping.codes import PERSON_LINKS
from gndgraph.mapping.search_words import name_words, words
from gndgraph.runtime.portions import in_portions
from gndgraph.runtime.tally import Tally
from gndgraph.sources.batch import Batch, BatchResult, process
from gndgraph.sources.pieces import triples_piece
from gndgraph.sources.remote.sparql import Endpoint
from gndgraph.sources.remote.sparql_records import both_spellings, fetch, subjects
from gndgraph.store.entries import IndexEntry, entry_of
from gndgraph.store.index import Index, IndexWriter, Version
from gndgraph.views.access_points import names_of

_IRIS_A_REQUEST = 100
_PREFERRED = (gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily)
_VARIANT = (gndo.variantNameForThePerson, gndo.variantNameForTheFamily)


class RemoteIndex(Index):
    def __init__(self, endpoint: Endpoint, tally: Tally) -> None:
        super().__init__(sqlite3.connect("", check_same_thread=False))
        self._endpoint, self._tally, self._writer = endpoint, tally, IndexWriter(self.db)
        self._explored: set[str] = set()
        self._fetched: set[str] = set()

    def need(self, iris: Iterable[str]) -> None:
        new = sorted({iri for iri in iris if not is_blank(iri)} - self._explored)
        for some in in_portions(new, _IRIS_A_REQUEST):
            self._explored.update(some)
            terms = both_spellings(map(iri_term, some))
            links = both_spellings([*sorted(PERSON_LINKS), owl.sameAs])
            texts = " ".join(literal(text_of(term)) for term in terms.split())
            retired = both_spellings([dnbt.deprecatedUri, dnbt.canonicalUri])
            pattern = (
                f"{{ VALUES ?target {{ {terms} }} ?record ?p ?target FILTER (?p IN ({', '.join(links.split())})) }} "
                f"UNION {{ VALUES ?text {{ {texts} }} VALUES ?p {{ {retired} }} ?record ?p ?text }} "
                f"UNION {{ VALUES ?member {{ {terms} }} VALUES ?p {{ {both_spellings([gndo.memberOfTheFamily])} }} "
                "?member ?p ?record }"
            )
            self._fetch([*terms.split(), *subjects(self._endpoint, pattern)])

    def need_linked_by(self, properties: Iterable[str]) -> None:
        pattern = f"VALUES ?p {{ {both_spellings(properties)} }} ?record ?p ?o"
        members = f"VALUES ?p {{ {both_spellings([gndo.memberOfTheFamily])} }} ?s ?p ?record"
        pattern = f"{{ {pattern} }} UNION {{ {members} }}" if gndo.memberOfTheFamily in properties else pattern
        found = list(subjects(self._endpoint, pattern))
        self._fetch(found)
        self.need(text_of(term).replace("http://d-nb.info/", "https://d-nb.info/") for term in found)

    def need_named(self, text: str, *, exactly: bool) -> None:
        if exactly:  # the server has an index for this
            names = {text, text.rpartition(", ")[0], re.sub(r"^(?>(.*?) \()(.*)\)$", r"\1, \2", text)}
            forms = sorted(str(Literal(normalize(form, name))) for name in names for form in ("NFC", "NFD"))
            values = f"VALUES ?name {{ {' '.join(forms)} }} VALUES ?p {{ {both_spellings(_PREFERRED)} }}"
            pattern = f"{values} ?record ?p ?name"
        elif wanted := name_words(words(text)):
            tests = " && ".join(f'REGEX(STR(?name), "{_loosely(word)}", "i")' for word in wanted)
            pattern = f"VALUES ?p {{ {both_spellings(_PREFERRED + _VARIANT)} }} ?record ?p ?name FILTER ({tests})"
            if not text.isascii():
                first = Literal(re.split(r"[ ,]", text)[0])
                pattern = pattern.replace(f"({tests})", f"({tests} || CONTAINS(STR(?name), {first}))")
        else:
            return
        self._fetch(subjects(self._endpoint, pattern))

    def _fetch(self, terms: Iterable[str]) -> None:
        new = sorted(set(terms) - self._fetched)
        self._fetched.update(new)
        for data in fetch(self._endpoint, new):
            done = process(_entries, {1: triples_piece(self._endpoint.url, None, data)}, {})
            assert isinstance(done, BatchResult)
            for entry in done.result:
                if not Version.of(self.db, entry.iri):
                    self._writer.put(entry)
                    self._tally.mapped += 1
        self._writer.finish()


def _entries(batch: Batch) -> list[IndexEntry]:
    return list(map(entry_of, batch.descriptions, names_of(batch.descriptions, variants=True)))


def _loosely(word: str) -> str:
    """Return a pattern for the Latin spellings of a word, in which two letters in a row may be signs beyond ASCII."""
    other = "[^ -~]"
    letters = [f"({letter}|{other}){other}*" + ("e*" if letter in "aou" else "") for letter in word]
    pattern = "".join(letters).replace(f"(s|{other}){other}*" * 2, f"(ss|{other}+|s{other}*s){other}*")
    # Without this, every name in another script would match.
    return f"^(.*[a-z].*{pattern}|{pattern}.*[a-z]|{word})"
