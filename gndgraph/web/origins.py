"""Which pages may read the editorial notes (667). All else on the site is public."""

import ipaddress
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.requests import Request

from gndgraph.api import Finding, Served, UsageError


class Origins:
    def __init__(self, host: str, is_loopback: bool, allowed: Iterable[str]) -> None:
        """Raises UsageError for an allowed origin that is none."""
        self._allowed = {each if each == "*" else _checked(each) for each in allowed}
        self._hosts = {"localhost", host.lower(), *(_parts(each)[1] for each in self._allowed)}
        self._is_loopback = is_loopback

    def trust(self, request: Request) -> bool:
        if "*" in self._allowed:
            return True
        host = request.headers.get("host", "localhost")
        _, name, _ = _parts(f"//{host}")
        # A foreign page can point its own name at this machine, and then counts as the site itself for the browser.
        if self._is_loopback and not (name and (name in self._hosts or _is_address(name))):
            return False
        if (origin := request.headers.get("origin")) is None or _spelt(origin) in self._allowed:
            return True
        # Behind a proxy with TLS, the site's own pages have another scheme than the request.
        return origin.partition("://")[2] == host


def _parts(origin: str) -> tuple[str, str, int]:
    """Scheme, host and port; empty for what is no origin."""
    try:
        url = urlsplit(origin)
        return url.scheme, url.hostname or "", url.port or {"http": 80, "https": 443}.get(url.scheme, 0)
    except ValueError:
        return "", "", 0


def _spelt(origin: str) -> str:
    scheme, name, port = _parts(origin)
    return f"{scheme}://{f'[{name}]' if ':' in name else name}:{port}"


def _checked(origin: str) -> str:
    if not all(_parts(origin)):
        raise UsageError(f"--allow-origin needs an origin such as https://example.org, or *, not {origin!r}")
    return _spelt(origin)


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def is_trusted(request: Request) -> bool:
    origins: Origins = request.app.state.origins
    return origins.trust(request)


def shown_to(request: Request, findings: list[Finding]) -> list[Finding]:
    """Any finding of a record with an editorial note may quote it, whichever field its rule is about."""
    if is_trusted(request):
        return findings
    site: Served = request.app.state.site
    noted = {iri for iri in {each.iri for each in findings} if iri and site.has_editorial_notes(iri)}
    return [each for each in findings if each.iri not in noted]
