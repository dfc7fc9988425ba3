"""This module joins the routes into one application, and runs it."""

import socket
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import anyio
import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from gndgraph import GndgraphError, Notice
from gndgraph.api.served_duplicates import StoredDuplicates
from gndgraph.api.serving import Served, serving
from gndgraph.api.sources import Source
from gndgraph.messages import Message, translated
from gndgraph.reports import pages
from gndgraph.web import check, new_record, pictures, quality, reconciliation, records, search, sparql
from gndgraph.web.http import NO_SNIFFING, language_of, page

_WAITING_QUERIES = 40
_BOTH = ["GET", "POST"]


def routes() -> list[Route | Mount]:
    return [
        Route("/gnd/{number:path}", records.by_number),
        Route("/", search.home),
        Route("/search", search.search),
        Route("/suggest", search.suggest),
        Route("/record", records.by_iri),
        Route("/network", pictures.network),
        Route("/check", check.check, methods=_BOTH),
        *new_record.ROUTES,
        Route("/rules", quality.rules),
        Route("/rules/{name}", quality.rule),
        Route("/quality", quality.overview),
        Route("/duplicates", quality.duplicates),
        Route("/sparql", sparql.endpoint, methods=_BOTH),
        *reconciliation.ROUTES,
        Route("/static/style.css", lambda _: FileResponse(pages.TEMPLATES / "style.css")),
        Route("/static/record.css", lambda _: FileResponse(pages.TEMPLATES / "record.css")),
        Mount("/static", StaticFiles(directory=Path(__file__).parent / "static")),
    ]


def application(site: Served, checks: check.Checks, duplicates: StoredDuplicates) -> Starlette:
    app = Starlette(
        routes=routes(),
        middleware=[Middleware(CORSMiddleware, allow_origins=["*"], allow_methods=_BOTH, allow_headers=["*"])],
        exception_handlers={HTTPException: _error},
    )
    app.state.site, app.state.checks, app.state.duplicates = site, checks, duplicates
    app.state.queries = anyio.CapacityLimiter(_WAITING_QUERIES)
    return app


def _error(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    if "text/html" in request.headers.get("accept", ""):
        is_from_router = error.status_code == 404 and not isinstance(error.detail, Message)
        message = Message("site.no-such-page") if is_from_router else error.detail
        return page(request, "error.html", error.status_code, code=error.status_code, message=message)
    text = translated(error.detail, language_of(request)) if "lang" in request.query_params else error.detail
    return PlainTextResponse(f"{text}\n", error.status_code, {**(error.headers or {}), **NO_SNIFFING})


def run_server(source: Source, host: str, port: int, profile: str, timeout: float) -> None:
    """Run the site. A port that is taken raises GndgraphError before the source is read."""
    opening = serving(source, profile, timeout)
    with ExitStack() as stack:
        listener = stack.enter_context(_bound(host, port))
        site, checks = stack.enter_context(opening), check.Checks()
        stack.callback(checks.process.close)
        duplicates = stack.enter_context(closing(StoredDuplicates(site)))
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
        site.notify(Notice(Message("site.serving", count=site.records, address=address), kind="info"))
        app = application(site, checks, duplicates)
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=1, lifespan="off")
        with suppress(KeyboardInterrupt):  # this is how a server is meant to end
            uvicorn.Server(config).run([listener])


def _bound(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family, backlog=512)
    except (socket.gaierror, UnicodeError) as error:
        raise GndgraphError(Message("site.cannot-serve", host=host, error=error)) from None
    except OSError as error:
        reason = str(error.strerror).partition(" (while")[0]
        raise GndgraphError(Message("site.cannot-bind", host=host, port=port, error=reason)) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
