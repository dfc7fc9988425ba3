"""A layout says where fields and subfields stand in the text of a record. Each format's module defines its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from gndgraph.formats.records.model import Subfields

# The layouts of the formats are built from these patterns.
LINE_END = r"\r\n|[\n\r\v\x85\u2028\u2029]"
REST_OF_LINE = r"[^\n\r\v\x85\u2028\u2029]*+"
LINE_START = rf"(?P<separator>{LINE_END}|\A)"
INDENT = r"[ \t\f\xa0\ufeff>]*+"
NO_CONTINUATION = rf"{INDENT}(?:=?[0-9]{{3}}|=?LDR|FMT|#|(?:SET|Eingabe|Warnung):|{LINE_END}|\Z)"
WRAPPED_BODY = rf"(?P<body>{REST_OF_LINE}(?:(?:{LINE_END})(?!{NO_CONTINUATION}){REST_OF_LINE})*+)"
BLANKS = r"(?:(?<!\s)\s++)?"  # only from their start, or a search would go through them again and again
PICA_TAG = r"(?P<tag>[0-2][0-9]{2}[A-Z@])(?:/[0-9]+)?"
DELIMITED_SUBFIELD = r"(?P<separator>)\x1f(?P<code>.)(?P<value>[^\x1f]*+)"


def trimmed_value(character: str) -> str:
    """Return the pattern of a subfield's value, without the blanks after it."""
    return rf"(?P<value>(?:\s*+(?:{character}))*+)"


@dataclass(frozen=True)
class TextLayout:
    """Both patterns start with the group `separator`, which matches what divides a match from the one before."""

    field: str
    """This pattern has the groups `tag` and `body`, and `ind1` if there is an indicator."""
    subfield: str
    """This pattern has the groups `code` and `value`."""
    separators: tuple[str, str] = ("\n", "")
    """These go between fields and between subfields, if the record has no example to copy."""
    escape_sequence: str = ""
    """This pattern matches several characters that stand for one, such as `&amp;`."""
    escape: Callable[[str], str] = str
    unescape: Callable[[str], str] = str
    unpack: Callable[[str], str] = str
    """`unpack` turns a record's text into one in which the patterns find the fields, and `pack` turns it back."""
    pack: Callable[[str], str] = str
    notation: str = ""
    """If a file may mix notations, the layout applies only to the records in this one."""
    by_tag: Mapping[str, "TextLayout"] | None = None
    """The fields with these tags divide their subfields in another way."""
    write_body: Callable[[str, Subfields], str] | None = None
    """A format that leaves out some subfield codes, as PICA3 does, writes a field's content with this function."""
