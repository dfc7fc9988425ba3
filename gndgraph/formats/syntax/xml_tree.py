"""This module parses an XML document into a tree, within the limits on input."""

import re

from lxml import etree

from gndgraph.errors import InputError
from gndgraph.messages import Message, located
from gndgraph.runtime import limits

Element = etree._Element

_TOO_DEEP = etree.XPath("/*" * (limits.NESTING + 1))
_POSITION = re.compile(r",? line \d+(, column \d+)?")


def parse_xml(data: bytes, file: str, line: int) -> Element:
    """Return the root element. Raise InputError for ill-formed XML, since nothing after the fault can be trusted."""
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        where = f"{file}:{line + (error.lineno or 1) - 1}"
        if "depth" in error.msg:
            raise limits.too_deep(where) from None
        raise InputError(located(where, _ill_formed(_POSITION.sub("", error.msg)))) from None
    if _TOO_DEEP(root):
        raise limits.too_deep(f"{file}:{line}")
    return root


def _ill_formed(reason: str) -> Message:
    """The parser speaks only English, so its two commonest complaints have messages of their own."""
    if match := re.fullmatch(r"Opening and ending tag mismatch: (\S+) and (\S+)", reason):
        return Message("syntax.xml-tag-mismatch", opening=match[1], closing=match[2])
    if match := re.fullmatch(r"Premature end of data in tag (\S+)", reason):
        return Message("syntax.xml-breaks-off", tag=match[1])
    return Message("syntax.ill-formed-xml", reason=reason)
