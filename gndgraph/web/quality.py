"""The rules, the overview of findings, and the check of a pasted record."""

import io
from collections import defaultdict
from dataclasses import replace
from itertools import groupby
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph import api
from gndgraph.api import PROFILES, Finding, GndgraphError, Notice, Sources
from gndgraph.web.http import language_of, page, parameters_of, site_of

_FINDINGS_A_PAGE = 50
_PASTED = "record"


def rules(request: Request) -> Response:
    listed = site_of(request).rules[language_of(request)].values()
    return page(
        request, "rules.html", groups=[(name, list(group)) for name, group in groupby(listed, lambda r: r.group)]
    )


def rule(request: Request) -> Response:
    site, language, name = site_of(request), language_of(request), request.path_params["name"]
    if name not in site.rules[language]:
        raise HTTPException(404, "there is no such rule")
    given = request.query_params.get("from", "")
    offset, found = int(given) if given.isdecimal() and len(given) < 12 else 0, site.rules[language][name]
    total = site.overview.counts[name, found.severity]
    following = offset + _FINDINGS_A_PAGE if offset + _FINDINGS_A_PAGE < total else None
    findings = site.findings_under(name, language, offset, _FINDINGS_A_PAGE)
    return page(request, "rule.html", rule=found, findings=findings, total=total, following=following)


def overview(request: Request) -> Response:
    site = site_of(request)
    with site.lock:
        return page(request, "quality.html", rules=site.rules[language_of(request)], silent=site.silent_rules())


async def check(request: Request) -> Response:
    parameters = await parameters_of(request)
    text = parameters.get("record", [""])[0].replace("\r\n", "\n")
    profile = parameters.get("profile", [site_of(request).choice.profile])[0]
    result = await run_in_threadpool(_checked, text, profile, language_of(request)) if text.strip() else None
    return page(request, "check.html", text=text, profile=profile, profiles=PROFILES, result=result)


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
