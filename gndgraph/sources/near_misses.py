"""This module recognises files that only look like GND data, and says what to use instead."""

import re

from gndgraph.formats.syntax.format import Head
from gndgraph.messages import Message

_HAS_RECORDS = re.compile(r"<(?:\w++:)?(?:datafield|controlfield|RDF|subf)[\s>]")

# Each row has the kind of file, the sign at its start, and the id of the message.
_NEAR_MISSES = (
    ("json", r'"@context"\s*+:\s*+"[^"]{,99}entityfacts', "sources.is-entity-facts"),
    ("json", r'\A\{\s*+"head"\s*+:\s*+\{', "sources.is-sparql-result"),
    ("json", r'\A\{\s*+"(?:entities"\s*+:\s*+\{\s*+"Q|type"\s*+:\s*+"item")', "sources.is-wikidata"),
    ("xml", r"<sparql[\s>]", "sources.is-sparql-result"),
    ("xml", r"<(?:\w++:)?dc[\s>]", "sources.is-dublin-core"),
    ("xml", r"<(?:\w++:)?mods(?:Collection)?[\s>]", "sources.is-mods"),
    ("xml", r"<(?:\w++:)?mads(?:Collection)?[\s>]", "sources.is-mads"),
    ("xml", r"<(?:\w++:)?(?:eac-cpf|eac)[\s>]", "sources.is-eac-cpf"),
    ("xml", r"<(?:\w++:)?TEI[\s>]", "sources.is-tei"),
    ("xml", r"<(?:\w++:)?datensatz[\s>]", "sources.is-mabxml"),
    ("xml", r"<(?:\w++:)?(?:Identify|ListIdentifiers|ListSets|ListMetadataFormats)[\s>]", "sources.is-other-oai"),
    ("xml", r"<(?:\w++:)?(?:explain|scan)Response[\s>]", "sources.is-other-sru"),
    ("html", r"\A", "sources.is-web-page"),
    ("lines", r"(?im)\A(?:#.*+\n\s*+){,50}?#(?:FORMAT:?[ \t]*+\S{,9}BEACON|TARGET:)", "sources.is-beacon"),
)
_SIGNATURES = (
    (rb"%PDF-", "sources.is-pdf"),
    (rb"\{\\rtf", "sources.is-rtf"),
    (rb"\xd0\xcf\x11\xe0", "sources.is-office-file"),
    (rb"(?s).{257}ustar[\0 ]|7z\xbc\xaf", "sources.is-archive"),
    (rb"(?:### )?\d{5}[a-z]M2\.0", "sources.is-mab2"),
    (rb"\$HDT", "sources.is-hdt"),
)
_NUMBER = re.compile(r"(?:\(DE-588\)|https?://d-nb\.info/gnd/)?(?:\d{8,9}|\d{1,8}-)[\dXx]")


def near_miss(head: Head) -> str | None:
    """Return a message about what the file is, if it has the sure sign of something other than GND records."""
    if head.kind == "xml" and _HAS_RECORDS.search(head.text):
        return None
    found = [id for sign, id in _SIGNATURES if re.match(sign, head.data)]
    found += [id for kind, sign, id in _NEAR_MISSES if kind == head.kind and re.search(sign, head.text)]
    return Message(found[0]) if found else None


def table_or_list(head: Head) -> str | None:
    """Return a message if a file in no known format looks like a table or a list of GND numbers."""
    lines = head.lines[:10] if head.kind == "lines" else []
    if any(map(_NUMBER.fullmatch, lines)) and all(map(_NUMBER.fullmatch, lines[1:])):
        return Message("sources.is-number-list")
    rows = [row for row in re.sub(r'"[^"]*+"', "", head.text[:20_000]).splitlines()[:10] if row.strip()]
    if len(lines) > 1 and any(len({row.count(mark) for row in rows[:3]}) == 1 and mark in rows[0] for mark in ",;\t"):
        return Message("sources.is-table")
    return None
