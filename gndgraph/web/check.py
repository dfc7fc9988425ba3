"""The check of a pasted record."""

import io
from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import Any

import anyio
from starlette.requests import Request
from starlette.responses import Response

from gndgraph import api
from gndgraph.api import PROFILES, Apart, Finding, GndgraphError, Notice, Sources
from gndgraph.reports.german import translator
from gndgraph.web.http import language_of, page, parameters_of, site_of

AT_A_TIME = 2
_PASTED = "record"


class Checks:
    """Checks run in other processes and wait for each other, so that no page waits for one."""

    def __init__(self) -> None:
        self.apart = Apart(partial(_checked, "100 Muster, Anna", PROFILES[0], "en"))
        self.limiter = anyio.CapacityLimiter(AT_A_TIME)


async def check(request: Request) -> Response:
    parameters, checks = await parameters_of(request), request.app.state.checks
    text = parameters.get("record", [""])[0].replace("\r\n", "\n")
    profile = parameters.get("profile", [site_of(request).choice.profile])[0]
    answer = partial(_answer, request, checks, text, profile)
    return await anyio.to_thread.run_sync(answer, limiter=checks.limiter if text.strip() else None)


def _answer(request: Request, checks: Checks, text: str, profile: str) -> Response:
    result, status, language, seconds = None, 200, language_of(request), site_of(request).timeout
    checks.apart.make_ready()
    try:
        if text.strip():
            result = checks.apart.run(partial(_checked, text, profile, language), seconds)
    except TimeoutError:
        late = translator(language)("The check was ended after {seconds} seconds. Check fewer records at a time.")
        result, status = {"error": late.format(seconds=f"{seconds:g}")}, 504
    except GndgraphError as error:
        result, status = {"error": str(error)}, 500
    return page(request, "check.html", status, text=text, profile=profile, profiles=PROFILES, result=result)


def _checked(text: str, profile: str, language: str) -> dict[str, Any]:
    stream, turtle = io.StringIO(text), io.BytesIO()
    stream.name = _PASTED
    notices: list[Notice] = []
    try:
        sources = Sources(stream, on_notice=notices.append)
        findings = list(api.validate(sources, profile=profile, lang=language))
        headings = list(api.headings(sources, variants=True))
        summary = api.convert(sources, turtle, to="ttl")
    except GndgraphError as error:
        return {"error": str(error).removeprefix(f"{_PASTED}:").strip()}
    by_line: defaultdict[int, list[Finding]] = defaultdict(list)
    for finding in findings:
        by_line[finding.line or 1].append(finding)
    notices_by_line: defaultdict[int, list[str]] = defaultdict(list)
    for notice in notices:
        notices_by_line[notice.line or 1].append(str(replace(notice, file=None, line=None)))
    lines = enumerate(text.rstrip().replace("\r", "\n").split("\n"), 1)
    return {
        "error": None,
        "summary": summary,
        "headings": headings,
        "findings": len(findings),
        "lines": [(number, line, by_line[number], notices_by_line[number]) for number, line in lines],
        "triples": turtle.getvalue().decode(),
    }
