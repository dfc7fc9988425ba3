"""This module has the page on which a pasted record is checked."""

import json
import re
from collections import defaultdict
from functools import partial
from typing import Any, NamedTuple

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph import Finding, GndgraphError, Notice
from gndgraph.api.browsing import bare_name
from gndgraph.api.pasted_records import PASTED, Draft, DraftCheck, store_for_drafts
from gndgraph.api.serving import Served
from gndgraph.messages import Message
from gndgraph.runtime.time_limit import TimeLimitedProcess
from gndgraph.web.http import Worded, language_of, page, parameters_of, site_of, worded

AT_A_TIME = 2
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


async def check(request: Request) -> Response:
    parameters, checks = await parameters_of(request), request.app.state.checks
    text = parameters.get("record", [""])[0].replace("\r\n", "\n")
    if (profile := parameters.get("profile", [site_of(request).choice.profile])[0]) not in Served.profiles:
        raise HTTPException(400, Message("site.no-such-profile"))
    draft = Draft(text, profile, language_of(request), take=_taken(parameters.get("take", [""])[0]))
    answer = partial(_answer, request, checks, draft)
    return await anyio.to_thread.run_sync(answer, limiter=checks.limiter if text.strip() else None)


def _taken(given: str) -> tuple[str, int | None, str] | bool:
    """Read which corrections the user takes: `all`, or the rule, line and fix of one finding as a JSON array."""
    if given in ("", "all"):
        return bool(given)
    try:
        rule, line, fix = json.loads(given)
        return str(rule), None if line is None else int(line), str(fix)
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise HTTPException(400, Message("site.no-such-correction")) from None


def _answer(request: Request, checks: Checks, draft: Draft) -> Response:
    site = site_of(request)
    draft = draft._replace(store=store_for_drafts(site))
    values: dict[str, Any] = {"draft": draft, "text": draft.text, "result": None, "failure": None}
    checks.process.make_ready()
    if not draft.text.strip():
        return page(request, "check.html", **values)
    try:
        result = checks.process.run(draft.checked, site.timeout)
    except TimeoutError:
        late = Message("site.check-timed-out", seconds=site.timeout)
        return page(request, "check.html", 504, **values | {"failure": late})
    except GndgraphError as error:
        return page(request, "check.html", 500, **values | {"failure": str(error)})
    values |= {"result": result, "text": result.text, "lines": _lines(draft.text, result), "bare": None}
    if result.error and (place := _PLACE.match(result.error)):
        reason = Worded(
            *(_PLACE.sub("", text, count=1) for text in worded(_without_offset(result.error), draft.language))
        )
        values |= {"error": reason, "error_line": int(place[1] or 0), "bare": bare_name(site, draft.text.strip())}
    return page(request, "check.html", **values)


def _without_offset(error: str) -> str:
    """Return an error without the byte offset that a parser gives, which nobody can find in a text box."""
    *_, last = getattr(error, "arguments", {}).get("parts", [error])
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
