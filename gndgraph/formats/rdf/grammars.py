"""These patterns for RE2 match the terms of RDF as the DNB writes them.

A term that matches is well-formed. Any other term is left to the parser.
"""

_CHARACTER = r"[ !#-\[\]-~\x{80}-\x{d7ff}\x{e000}-\x{fffd}\x{10000}-\x{10ffff}]"
CANONICAL_STRING = rf'"(?:{_CHARACTER}|\\["\\])*"'
STRING = rf'"(?:{_CHARACTER}|\\["\\nrt]|\\u(?:[0-9A-CEFa-cef][0-9A-Fa-f]|[Dd][0-7])[0-9A-Fa-f]{{2}})*"'
IRI = r"https?://[!#-;=?-\[\]_a-z~\x{a0}-\x{d7ff}]*"
LABEL = r"_:[A-Za-z0-9]+"
LANGUAGE = r"[a-z]{2,3}(?:-[A-Za-z]{4})?"

NEEDING_A_PARSER = r"memberOfTheFamily|prefLabel|label|preferredName(?:[^EF]|ForThe(?:[^FP]|Pl))"
"""This matches a part of each term for a membership or a label, however the term is shortened."""
