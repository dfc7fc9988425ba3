"""This module reads the XML that OAI-PMH and SRU servers answer with."""

import re
from collections.abc import Mapping

from gndgraph.errors import InputError
from gndgraph.formats.syntax.envelopes import Page, ServerError, local_name, page_of
from gndgraph.formats.syntax.xml_pieces import refuse_entities
from gndgraph.formats.syntax.xml_tree import Element, parse_xml
from gndgraph.messages import Message
from gndgraph.sources.remote.http import Client
from gndgraph.sources.remote.replies import ConnectionLostError

ACCEPT = "text/xml, application/xml, */*;q=0.1"
UNREADABLE = "\ufdd0"
"""Unicode keeps this character out of all real text."""
FORBIDDEN_CHARACTER = Message("remote.forbidden-character")
_FORBIDDEN = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
    r"|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);|&#x0*(?i:[0-8bcef]|1[0-9a-f]|d[89a-f][0-9a-f]{2}|fff[ef]);"
)
_ROOTS = {"OAI-PMH": "OAI-PMH", "SRU": "searchRetrieveResponse"}


def document(client: Client, parameters: Mapping[str, str], protocol: str, retries: int | None = None) -> Element:
    """Make a request, and return the root of the answer. Raises InputError if it is no response of the protocol."""
    url, attempts = client.service.url, 0
    while True:
        reply, attempts = client.request(parameters, retries=retries), attempts + 1
        if reply.is_html or _ROOTS[protocol].encode() not in reply.body[:5000]:
            raise client.unexpected(reply, Message("remote.expected-response", protocol=protocol))
        refuse_entities(reply.body, url)
        try:
            root = _parsed(reply.body.lstrip(), Message("remote.answer-of", url=url))
        except InputError as error:  # where a server names no length, this is all that shows of a broken connection
            if attempts > (client.service.retries if retries is None else retries):
                raise ConnectionLostError(client.service.masked(str(error))) from None
            continue
        if local_name(root) != _ROOTS[protocol]:
            raise client.unexpected(reply, Message("remote.expected-response", protocol=protocol))
        return root


def _parsed(body: bytes, name: str) -> Element:
    """Parse an answer. A character that XML forbids becomes `UNREADABLE`, so that it spoils only its own record."""
    try:
        return parse_xml(body, name, 1)
    except InputError:
        return parse_xml(_FORBIDDEN.sub(UNREADABLE, body.decode(errors="surrogateescape")).encode(), name, 1)


def checked_page(client: Client, root: Element) -> Page:
    """Return the page that a response is. Raises ServerError with the server's code and words if it has an error."""
    try:
        page = page_of(root, client.service.url)
    except ServerError as error:
        raise ServerError(client.service.masked(str(error)), error.code) from None
    assert page
    return page
