"""This module decides which pages may read the editorial notes (667). All else on the site is public."""

import ipaddress
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.requests import Request

from gndgraph import Finding, UsageError
from gndgraph.messages import Message
from gndgraph.web.http import site_of


class Origins:
    def __init__(self, host: str, is_loopback: bool, allowed: Iterable[str]) -> None:
        """Raise UsageError if an entry of `allowed` is no origin."""
        self._allowed = {each if each == "*" else _checked(each) for each in allowed}
        self._hosts = {"localhost", host.lower(), *(_split(each)[1] for each in self._allowed)}
        self._is_loopback = is_loopback

    def trust(self, request: Request) -> bool:
        if "*" in self._allowed:
            return True
        host = request.headers.get("host", "localhost")
        _, name, _ = _split(f"//{host}")
        # A foreign page can point its own name at this machine, and then counts as the site itself for the browser.
        if self._is_loopback and not (name and (name in self._hosts or _is_address(name))):
            return False
        if (origin := request.headers.get("origin")) is None or _normalized(origin) in self._allowed:
            return True
        # Behind a proxy with TLS, the site's own pages have another scheme than the request.
        return origin.partition("://")[2] == host


def _split(origin: str) -> tuple[str, str, int]:
    """Return the scheme, host and port of an origin. They are empty if the text is no origin."""
    try:
        url = urlsplit(origin)
        return url.scheme, url.hostname or "", url.port or {"http": 80, "https": 443}.get(url.scheme, 0)
    except ValueError:
        return "", "", 0


def _normalized(origin: str) -> str:
    scheme, name, port = _split(origin)
    return f"{scheme}://{f'[{name}]' if ':' in name else name}:{port}"


def _checked(origin: str) -> str:
    if not all(_split(origin)):
        raise UsageError(Message("site.no-origin", origin=origin))
    return _normalized(origin)


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def is_trusted(request: Request) -> bool:
    origins: Origins = request.app.state.origins
    return origins.trust(request)


def visible_to(request: Request, findings: list[Finding]) -> list[Finding]:
    """Return the findings that a request may see. Any finding of a record with an editorial note may quote the note."""
    if is_trusted(request):
        return findings
    site = site_of(request)
    noted = {iri for iri in {each.iri for each in findings} if iri and site.has_editorial_notes(iri)}
    return [each for each in findings if each.iri not in noted]
