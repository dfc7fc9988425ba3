"""This module reads the XML that OAI-PMH and SRU servers answer with."""

from collections.abc import Mapping

from gndgraph.errors import InputError
from gndgraph.formats.syntax.envelopes import Page, ServerError, local_name, page_of
from gndgraph.formats.syntax.xml_pieces import refuse_entities
from gndgraph.formats.syntax.xml_tree import Element, parse_xml
from gndgraph.messages import Message
from gndgraph.sources.remote.http import Client

ACCEPT = "text/xml, application/xml, */*;q=0.1"
_ROOTS = {"OAI-PMH": "OAI-PMH", "SRU": "searchRetrieveResponse"}


def document(client: Client, parameters: Mapping[str, str], protocol: str) -> Element:
    """Make a request, and return the root of the answer. Raises InputError if it is no response of the protocol."""
    url, attempts = client.service.url, 0
    while True:
        reply, attempts = client.request(parameters), attempts + 1
        if reply.is_html or _ROOTS[protocol].encode() not in reply.body[:5000]:
            raise client.unexpected(reply, Message("remote.expected-response", protocol=protocol))
        refuse_entities(reply.body, url)
        try:
            root = parse_xml(reply.body.lstrip(), Message("remote.answer-of", url=url), 1)
        except InputError:  # where a server names no length, this is all that shows of a broken connection
            if attempts > client.service.retries:
                raise
            continue
        if local_name(root) != _ROOTS[protocol]:
            raise client.unexpected(reply, Message("remote.expected-response", protocol=protocol))
        return root


def checked_page(client: Client, root: Element) -> Page:
    """Return the page that a response is. Raises ServerError with the server's code and words if it has an error."""
    try:
        page = page_of(root, client.service.url)
    except ServerError as error:
        raise ServerError(client.service.masked(str(error)), error.code) from None
    assert page
    return page
