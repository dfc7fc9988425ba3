"""This module has the page on which a pasted record is checked."""

import io
import json
import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph import Finding, GndgraphError, Heading, Notice
from gndgraph.api.browsing import bare_name
from gndgraph.api.pasted_records import PASTED, Draft, DraftCheck, store_for_drafts
from gndgraph.api.serving import Served
from gndgraph.api.uploads import text_in
from gndgraph.identifiers import iri_of, parse_number
from gndgraph.messages import Message
from gndgraph.reports.overview import Overview
from gndgraph.runtime.time_limit import TimeLimitedProcess
from gndgraph.web.http import BODY_BYTES, Worded, form_of, language_of, page, site_of, worded

AT_A_TIME = 2
_RETURNED_BYTES = 30 * BODY_BYTES
"""A text that is too long to be checked still comes back in its box, up to this length."""
_LINK = re.compile(r"(![^!\s]{3,12}!)")
_PLACE = re.compile(rf"(?:{PASTED}(?::(\d+))?: )?")


class Checks:
    """Checks run in other processes and wait for each other, so that no page waits for one."""

    def __init__(self) -> None:
        self.process = TimeLimitedProcess(Draft("100 Muster, Anna", Served.profiles[0], "en").checked)
        self.limiter = anyio.CapacityLimiter(AT_A_TIME)


class Line(NamedTuple):
    number: int
    text: str
    findings: list[Finding]
    notices: list[Notice]
    is_corrected: bool


class Section(NamedTuple):
    """A section has the lines of one record. In a format without lines, it may have several records."""

    lines: list[Line]
    headings: list[Heading]
    severities: Counter[str]


async def check(request: Request) -> Response:
    parameters, file = await form_of(request, _RETURNED_BYTES)
    checks, text = request.app.state.checks, parameters.get("record", [""])[0].replace("\r\n", "\n")
    if (profile := parameters.get("profile", [site_of(request).choice.profile])[0]) not in Served.profiles:
        raise HTTPException(400, Message("site.no-such-profile"))
    draft = Draft(text, profile, language_of(request), take=_taken(parameters.get("take", [""])[0]))
    answer = partial(_answer, request, checks, draft, file)
    return await anyio.to_thread.run_sync(answer, limiter=checks.limiter if file or text.strip() else None)


def _taken(given: str) -> tuple[str, int | None, str] | bool:
    """Read which corrections the user takes: `all`, or the rule, line and fix of one finding as a JSON array."""
    if given in ("", "all"):
        return bool(given)
    try:
        rule, line, fix = json.loads(given)
        return str(rule), None if line is None else int(line), str(fix)
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise HTTPException(400, Message("site.no-such-correction")) from None


def _answer(request: Request, checks: Checks, draft: Draft, file: io.BytesIO | None) -> Response:
    site, megabytes = site_of(request), BODY_BYTES // 10**6
    draft = draft._replace(store=store_for_drafts(site))

    def shown(status: int = 200, failure: str | None = None, result: DraftCheck | None = None, **more: Any) -> Response:
        text = result.text if result else draft.text
        more |= {"draft": draft, "text": text, "result": result, "failure": failure, "most_bytes": BODY_BYTES}
        return page(request, "check.html", status, **more)

    checks.process.make_ready()
    try:
        opened = text_in(file, PASTED, BODY_BYTES) if file else draft.text
    except GndgraphError as error:
        return shown(400, _without_file_name(str(error)))
    if opened is None:
        return shown(413, Message("site.file-too-long", megabytes=megabytes))
    if not opened.strip():
        return shown(400, Message("site.file-empty")) if file else shown()
    draft = draft._replace(text=opened.replace("\r\n", "\n"))
    if len(draft.text.encode(errors="replace")) > BODY_BYTES:
        return shown(413, Message("site.text-too-long", megabytes=megabytes))
    try:
        result = checks.process.run(draft.checked, site.timeout)
    except TimeoutError:
        return shown(504, Message("site.check-timed-out", seconds=site.timeout))
    except GndgraphError as error:
        return shown(500, str(error))
    lines, overview = _lines(draft.text, result), Overview()
    values = {"lines": lines, "sections": _sections(lines, result), "pieces": partial(_pieces, site), "bare": None}
    for finding in result.findings:
        overview.add(finding)
    if result.error and (place := _PLACE.match(result.error)):
        reason = Worded(*(_PLACE.sub("", x, count=1) for x in worded(_without_offset(result.error), draft.language)))
        values |= {"error": reason, "error_line": int(place[1] or 0), "bare": bare_name(site, draft.text.strip())}
    return shown(200, None, result, overview=overview, **values)


def _without_file_name(error: str) -> str:
    return str(getattr(error, "arguments", {}).get("parts", [error])[-1])


def _without_offset(error: str) -> str:
    """Return an error without the byte offset that a parser gives, which nobody can find in a text box."""
    last = _without_file_name(error)
    return str(last.arguments["message"]) if isinstance(last, Message) and last.id == "rdf.before-byte" else error


def _lines(before: str, result: DraftCheck) -> list[Line]:
    texts, old = result.text.rstrip().replace("\r", "\n").split("\n"), set(before.replace("\r", "\n").split("\n"))
    findings: defaultdict[int, list[Finding]] = defaultdict(list)
    notices: defaultdict[int, list[Notice]] = defaultdict(list)
    # Some formats count records and not lines, and nothing may fall off the end.
    for finding in result.findings:
        findings[min(finding.line or 1, len(texts))].append(finding)
    for notice in result.notices:
        notices[min(notice.line or 1, len(texts))].append(notice)
    is_changed = result.text != before
    return [
        Line(number, text, findings[number], notices[number], is_changed and text not in old)
        for number, text in enumerate(texts, 1)
    ]


def _sections(lines: list[Line], result: DraftCheck) -> list[Section]:
    """Divide the lines where a record begins. A damaged record begins after the last blank line before its damage."""
    firsts = {iri: min(line, len(lines)) for iri, line in result.records}
    starts = {min(line, len(lines)) for _, line in result.records}
    block = 1
    for line in lines:
        block = block if line.text.strip() else line.number + 1
        if any(notice.kind == "damage" for notice in line.notices) and block > 1:
            starts.add(block)
    is_damaged_first = any(x.kind == "damage" for line in lines[: min(starts, default=1) - 1] for x in line.notices)
    bounds = [1, *sorted(starts)[not is_damaged_first :], len(lines) + 1]
    sections = [Section(lines[start - 1 : end - 1], [], Counter()) for start, end in pairwise(bounds)]
    for heading in result.headings:
        sections[bisect_right(bounds, firsts.get(heading.iri, 1)) - 1].headings.append(heading)
    for section in sections:
        for line in section.lines:
            section.severities.update(each.severity for each in line.findings)
            section.severities.update("error" if each.kind == "damage" else "warning" for each in line.notices)
    return [section for section in sections if section.lines]


def _pieces(site: Served, line: str) -> Iterator[tuple[str, str | None]]:
    """Yield the pieces of a line. A link has the address of its record, if that is here. A placeholder has none."""
    for piece in _LINK.split(line):
        number = parse_number(piece.strip("!")) if _LINK.fullmatch(piece) else None
        yield piece, f"/gnd/{number}" if number and site.has_record(site.current_iri(iri_of(number))) else None
