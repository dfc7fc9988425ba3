"""The rules, and the overview of findings."""

from itertools import groupby

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph.web.http import language_of, page, site_of
from gndgraph.web.origins import shown_to

_FINDINGS_A_PAGE = 50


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
    findings = shown_to(request, site.findings_under(name, language, offset, _FINDINGS_A_PAGE))
    return page(request, "rule.html", rule=found, findings=findings, total=total, following=following)


def overview(request: Request) -> Response:
    site = site_of(request)
    return page(request, "quality.html", rules=site.rules[language_of(request)], silent=site.silent_rules())
