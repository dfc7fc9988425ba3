"""Files that look like GND data in a known format and are not: what each is, and what to use instead."""

import re

from gndgraph.formats.syntax.format import Head

_FULL_RECORDS = "ask the server for MARC21-xml or RDFxml"
_BY_NUMBER = "get the records with `gndgraph fetch`"
_HAS_RECORDS = re.compile(r"<(?:\w++:)?(?:datafield|controlfield|RDF|subf)[\s>]")

# The kind of file, the sign at its start, its name, and the advice.
_NEAR_MISSES = (
    ("json", r'"@context"\s*+:\s*+"[^"]{,99}entityfacts', "Entity Facts, which has names only as they are displayed",
     "use the DNB's MARC 21 or RDF, or lobid's JSON"),
    ("json", r'\A\{\s*+"head"\s*+:\s*+\{', "the result of a SPARQL SELECT query", "use CONSTRUCT, or --endpoint"),
    ("json", r'\A\{\s*+"(?:entities"\s*+:\s*+\{\s*+"Q|type"\s*+:\s*+"item")', "Wikidata's JSON",
     f"take the GND numbers (P227) from it, and {_BY_NUMBER}"),
    ("xml", r"<sparql[\s>]", "the result of a SPARQL SELECT query", "use CONSTRUCT, or --endpoint"),
    ("xml", r"<(?:\w++:)?dc[\s>]", "Dublin Core (oai_dc), which lacks most of a record", _FULL_RECORDS),
    ("xml", r"<(?:\w++:)?mods(?:Collection)?[\s>]", "MODS, which describes titles", "use authority records in MARC 21"),
    ("xml", r"<(?:\w++:)?mads(?:Collection)?[\s>]", "MADS", "use the MARC 21 that it was made from"),
    ("xml", r"<(?:\w++:)?(?:eac-cpf|eac)[\s>]", "EAC-CPF", f"take the GND numbers from it, and {_BY_NUMBER}"),
    ("xml", r"<(?:\w++:)?TEI[\s>]", "TEI", f"take the GND numbers from it, and {_BY_NUMBER}"),
    ("xml", r"<(?:\w++:)?datensatz[\s>]", "MABxml", "export the records as MARC 21"),
    ("xml", r"<(?:\w++:)?(?:Identify|ListIdentifiers|ListSets|ListMetadataFormats)[\s>]",
     "an OAI-PMH response that holds no records", "use the verb ListRecords or GetRecord"),
    ("xml", r"<(?:\w++:)?(?:explain|scan)Response[\s>]", "an SRU response that holds no records",
     "use the operation searchRetrieve"),
    ("html", r"\A", "a web page (HTML), perhaps a server's error page",
     f"download the record as MARC 21 or RDF, or {_BY_NUMBER}"),
    ("lines", r"(?im)\A(?:#.*+\n\s*+){,50}?#(?:FORMAT:?[ \t]*+\S{,9}BEACON|TARGET:)",
     "a BEACON file, which holds only GND numbers", "get the records with `gndgraph fetch --ids FILE`"),
)  # fmt: skip
_AS_TEXT = "save the records in it as plain text"
_SIGNATURES = (
    (rb"%PDF-", "a PDF", _AS_TEXT),
    (rb"\{\\rtf", "RTF", _AS_TEXT),
    (rb"\xd0\xcf\x11\xe0", "a file of Word or Excel", _AS_TEXT),
    (rb"(?s).{257}ustar[\0 ]|7z\xbc\xaf", "an archive (tar or 7z)", "unpack it, and name the folder"),
    (rb"(?:### )?\d{5}[a-z]M2\.0", "MAB2", "export the records as MARC 21"),
    (rb"\$HDT", "RDF in HDT", "use the Turtle dump"),
)
_NUMBER = re.compile(r"(?:\(DE-588\)|https?://d-nb\.info/gnd/)?(?:\d{8,9}|\d{1,8}-)[\dXx]")


def near_miss(head: Head) -> str | None:
    """What the file is, if it has the sure sign of something else. A format might still claim it."""
    if head.kind == "xml" and _HAS_RECORDS.search(head.text):
        return None
    found = [row[1:] for row in _SIGNATURES if re.match(row[0], head.data)]
    found += [row[2:] for row in _NEAR_MISSES if row[0] == head.kind and re.search(row[1], head.text)]
    return next((f"this is {name}; {advice}" for name, advice in found), None)


def table_or_list(head: Head) -> str | None:
    """What a file may be that no format has claimed."""
    lines = head.lines[:10] if head.kind == "lines" else []
    if any(map(_NUMBER.fullmatch, lines)) and all(map(_NUMBER.fullmatch, lines[1:])):
        return "this is a list of GND numbers; get the records with `gndgraph fetch --ids FILE`"
    rows = [row for row in re.sub(r'"[^"]*+"', "", head.text[:20_000]).splitlines()[:10] if row.strip()]
    if len(lines) > 1 and any(len({row.count(mark) for row in rows[:3]}) == 1 and mark in rows[0] for mark in ",;\t"):
        return (
            "this is a table (CSV), which holds no records; find its persons with `gndgraph match`, "
            "or get the records of its GND numbers with `gndgraph fetch --ids FILE`"
        )
    return None
