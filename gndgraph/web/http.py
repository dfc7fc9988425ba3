"""This module has what all routes need: language, content negotiation, bodies of limited size, pages and paging."""

import io
import secrets
from collections.abc import Mapping, Sequence
from email import message_from_bytes
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, urlencode

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse

from gndgraph.api.serving import Served
from gndgraph.identifiers import number_of, parse_number
from gndgraph.messages import LANGUAGES, Message, is_fully_translated, translated
from gndgraph.reports.captions import caption_of, distinguishing
from gndgraph.reports.pages import render

BODY_BYTES, LONGEST_SEARCH = 1_000_000, 300
_NEIGHBOURS = 2
TEMPLATES = Path(__file__).parent / "templates"
NO_SNIFFING = {"X-Content-Type-Options": "nosniff"}
_PAGE_HEADERS = NO_SNIFFING | {"Vary": "Accept, Accept-Language, Cookie"}
_POLICY = "default-src 'self'; style-src 'self' 'nonce-{}'; img-src 'self' data:; base-uri 'none'; form-action 'self'"
"""The nonce is for the query editor, which writes its own style sheet."""


def site_of(request: Request) -> Served:
    site: Served = request.scope.get("site") or request.app.state.site
    return site


def with_one_index(request: Request) -> Served:
    """Return the site, and let `site_of` use its present index for the rest of a request that stays in one thread."""
    site = site_of(request)
    request.scope["site"] = site.at(site.index)
    return site_of(request)


def address_of(iri: str) -> str:
    number = number_of(iri)
    return f"/gnd/{number}" if number and parse_number(number) else f"/record?iri={quote(iri, safe='')}"


def preferred(header: str, offers: Sequence[str]) -> str | None:
    """Return the offer that an Accept or Accept-Language header likes best, and the first of equally good ones."""
    weights: dict[str, float] = {}
    for part in (header.lower() or "*").split(","):
        name, *parameters = (piece.strip() for piece in part.split(";"))
        weight = next((each[2:] for each in parameters if each.startswith("q=")), "1")
        name = name if "/" in name else name.partition("-")[0]
        weights.setdefault(name, float(weight) if weight.replace(".", "", 1).isdecimal() else 0)
    order = list(weights)

    def liking(offer: str) -> tuple[float, int]:
        names = (name for name in (offer, offer.partition("/")[0] + "/*", "*/*", "*") if name in weights)
        return next(((weights[name], -order.index(name) - len(order) * ("*" in name)) for name in names), (0, 0))

    best = max(offers, key=liking)
    return best if liking(best)[0] else None


def wants_page(request: Request) -> bool:
    """Return whether a browser asks. Java's HTTP client names HTML first too, but is known by its image/gif."""
    accepted = request.headers.get("accept", "")
    return accepted.startswith("text/html") and "image/gif" not in accepted and not accepted.startswith("text/html;q")


def language_of(request: Request) -> str:
    for chosen in (request.query_params.get("lang"), request.cookies.get("lang")):
        if chosen and chosen in LANGUAGES:
            return chosen
    return preferred(request.headers.get("accept-language", ""), LANGUAGES) or LANGUAGES[0]


async def _bytes_of(request: Request, most: int) -> bytes:
    body, length = bytearray(), 0
    async for chunk in request.stream():
        length += len(chunk)
        body += chunk * (length <= most)
        # A client that is still sending would not see the answer, so some more is read and dropped.
        if length > most + 50 * BODY_BYTES:
            break
    if length > most:
        raise HTTPException(413, Message("site.request-too-long", megabytes=BODY_BYTES // 10**6))
    return bytes(body)


def _decoded(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeError:
        raise HTTPException(400, Message("site.request-not-utf8")) from None


async def body_of(request: Request) -> str:
    return _decoded(await _bytes_of(request, BODY_BYTES))


async def parameters_of(request: Request) -> dict[str, list[str]]:
    """Return the parameters in the URL together with those of a posted form."""
    return (await form_of(request))[0]


async def form_of(request: Request, most: int = BODY_BYTES) -> tuple[dict[str, list[str]], io.BytesIO | None]:
    """Return the parameters of a request, and the file that was uploaded with it."""
    pairs, file = request.query_params.multi_items(), None
    posted = media_type_of(request) if request.method == "POST" else None
    if posted == "application/x-www-form-urlencoded":
        pairs += parse_qsl(_decoded(await _bytes_of(request, most)), keep_blank_values=True)
    elif posted == "multipart/form-data":
        head = f"Content-Type: {request.headers['content-type']}\r\n\r\n".encode()
        message = await run_in_threadpool(message_from_bytes, head + await _bytes_of(request, most))
        for part in message.walk():
            name, data = part.get_param("name", header="content-disposition"), part.get_payload(decode=True)
            if isinstance(data, bytes) and part.get_filename():
                file = io.BytesIO(data)
            elif isinstance(data, bytes) and name:
                pairs.append((str(name), _decoded(data)))
    parameters: dict[str, list[str]] = {}
    for name, value in pairs:
        parameters.setdefault(name, []).append(value)
    return parameters, file


def media_type_of(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


class Worded(NamedTuple):
    """`original` is the English of a message whose translation leaves out what a parser has said."""

    text: str
    original: str


def worded(message: str, language: str) -> Worded:
    """Return a message in the language of a page, without its advice about the command line."""
    return Worded(
        translated(message, language, advice=False), "" if is_fully_translated(message, language) else message
    )


def page(request: Request, template: str, status: int = 200, /, **values: Any) -> HTMLResponse:
    language = language_of(request)
    other = next(each for each in LANGUAGES if each != language)
    values |= {
        "path": request.url.path,
        "in_other_language": "?" + request.url.include_query_params(lang=other).query,
        "link_with": lambda path, **new: link_with(request, path, {key: [x] * bool(x) for key, x in new.items()}),
        "nonce": (nonce := secrets.token_urlsafe()),
        "address_of": address_of,
        "site": site_of(request),
        "caption_of": partial(caption_of, language=language),
        "distinguishing": partial(distinguishing, language=language),
        "worded": partial(worded, language=language),
    }
    headers = _PAGE_HEADERS | {"Content-Security-Policy": _POLICY.format(nonce)}
    response = HTMLResponse(render(template, language, TEMPLATES, **values), status, headers)
    if request.query_params.get("lang") == language:
        response.set_cookie("lang", language, httponly=True)
    return response


def offset_of(request: Request) -> int:
    given = request.query_params.get("from", "")
    return int(given) if given.isdecimal() and len(given) < 12 else 0


def text_of(request: Request, name: str = "q") -> str:
    return request.query_params.get(name, "").strip()[:LONGEST_SEARCH]


def choice_of(request: Request, name: str, choices: Sequence[str], usual: str = "") -> str:
    """Return a parameter that has a few possible values. Another is refused, since a list must be what its URL says."""
    if (given := request.query_params.get(name) or usual) not in (*choices, usual):
        raise HTTPException(400, Message("site.wrong-choice", name=name, choices=tuple(choices)))
    return given


def link_with(request: Request, path: str, changes: Mapping[str, Sequence[str]]) -> str:
    """Return the request's link with some parameters changed. It leads to the first page unless `from` is one."""
    others = [pair for pair in request.query_params.multi_items() if pair[1] and pair[0] not in (*changes, "from")]
    query = urlencode(others + [(name, value) for name, values in changes.items() for value in values])
    return f"{path}?{query}" if query else path


class Paging(NamedTuple):
    request: Request
    offset: int
    size: int
    total: int
    anchor: str = ""

    @classmethod
    def of(cls, request: Request, size: int, total: int, anchor: str = "") -> "Paging":
        """Return the page that a request asks for, or the last one if the list has become shorter."""
        offset = offset_of(request)
        return cls(request, offset if offset < total else max(total - 1, 0) // size * size, size, total, anchor)

    @property
    def current(self) -> int:
        return self.offset // self.size + 1

    @property
    def last(self) -> int:
        return -(-self.total // self.size)

    @property
    def numbers(self) -> list[int]:
        near = range(max(self.current - _NEIGHBOURS, 1), min(self.current + _NEIGHBOURS, self.last) + 1)
        return sorted({1, *near, self.last})

    def link(self, number: int) -> str:
        offset = [str((number - 1) * self.size)] * (number > 1)
        return link_with(self.request, self.request.url.path, {"from": offset}) + self.anchor
