"""This module sends a list as a file."""

import tempfile
from collections.abc import Iterable, Iterator

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from gndgraph import GndgraphError
from gndgraph.messages import Message
from gndgraph.reports import tables, xlsx
from gndgraph.web.http import NO_SNIFFING, link_with

TABLES = ("csv", "xlsx")
_SHEET_NAME = 28
_TYPES = {"csv": "text/csv", "xlsx": xlsx.MEDIA_TYPE, "jsonl": "application/jsonl", "ids": "text/plain"}


def asked_format(request: Request, formats: tuple[str, ...]) -> str | None:
    if (format := request.query_params.get("format")) and format not in formats:
        raise HTTPException(400, Message("site.wrong-format", formats=formats))
    return format


def download_links(request: Request, formats: tuple[str, ...], path: str = "") -> dict[str, str]:
    return {format: link_with(request, path or request.url.path, {"format": [format]}) for format in formats}


def table_download(rows: tables.Rows, keys: list[str], format: str, name: str, language: str) -> Response:
    if format == "csv":
        return download(name, format, tables.as_csv(rows, keys))
    return download(name, format, xlsx.as_xlsx(rows, keys, sheet=name[:_SHEET_NAME], language=language))


def download(name: str, format: str, parts: Iterable[bytes]) -> Response:
    """Write the whole file before sending any of it. So a failure is an error, and a slow client holds no store."""
    file = tempfile.SpooledTemporaryFile(1 << 20)  # noqa: SIM115
    try:
        for part in parts:
            file.write(part)
    except GndgraphError as error:
        file.close()
        raise HTTPException(500, str(error)) from None

    def sent() -> Iterator[bytes]:
        with file:
            file.seek(0)
            yield from iter(lambda: file.read(1 << 16), b"")

    headers = NO_SNIFFING | {
        "Content-Disposition": f'attachment; filename="{name}.{"txt" if format == "ids" else format}"',
        "Content-Length": str(file.tell()),
        "Vary": "Accept-Language, Cookie",
    }
    return StreamingResponse(sent(), headers=headers, media_type=_TYPES[format])
