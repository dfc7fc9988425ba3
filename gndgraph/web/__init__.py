"""This package is the site. Its libraries are imported only when it is started."""

from collections.abc import Iterable

from gndgraph.api.sources import Source


def serve(
    source: Source,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    profile: str = "rda",
    timeout: float = 15.0,
    allow_origin: str | Iterable[str] = (),
) -> None:
    """Serve pages, linked data, SPARQL and reconciliation until the server is interrupted.

    `timeout` limits each query and each check. `allow_origin` has no effect, since nobody gets editorial notes.
    """
    from gndgraph.web.server import run_server

    run_server(source, host, port, profile, timeout)
