"""This module has the pages of the rules, their findings, and likely duplicates."""

from itertools import groupby

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph.messages import Message
from gndgraph.web.http import Paging, language_of, offset_of, page, site_of

_FINDINGS_A_PAGE, _PAIRS_A_PAGE, _PAIRS_IN_OVERVIEW = 50, 25, 3
_SECONDS_FOR_OVERVIEW = 2.0


def rules(request: Request) -> Response:
    site = site_of(request)
    groups = groupby(site.rules[language_of(request)].values(), lambda each: each.group)
    listed = [(name, list(group)) for name, group in groups]
    return page(request, "rules.html", groups=listed, counts=_counts(request))


def _counts(request: Request) -> dict[str, int]:
    """Return the number of findings for each rule, summed over the severities at which it reports."""
    counts: dict[str, int] = {}
    for each in site_of(request).overview.by_rule:
        counts[each.rule] = counts.get(each.rule, 0) + each.findings
    return counts


def rule(request: Request) -> Response:
    site, language, name = site_of(request), language_of(request), request.path_params["name"]
    if name not in site.rules[language]:
        raise HTTPException(404, Message("site.no-such-rule"))
    paging = Paging(request, offset_of(request), _FINDINGS_A_PAGE, _counts(request).get(name, 0), "#findings")
    findings = site.findings_under(name, language, paging.offset, paging.size)
    return page(request, "rule.html", rule=site.rules[language][name], findings=findings, paging=paging)


def overview(request: Request) -> Response:
    site, language = site_of(request), language_of(request)
    pairs = request.app.state.duplicates.page(language, 0, _PAIRS_IN_OVERVIEW, _SECONDS_FOR_OVERVIEW)
    not_applicable = site.rules_not_applicable()
    return page(request, "quality.html", rules=site.rules[language], not_applicable=not_applicable, pairs=pairs)


def duplicates(request: Request) -> Response:
    offset = offset_of(request)
    pairs = request.app.state.duplicates.page(language_of(request), offset, _PAIRS_A_PAGE, site_of(request).timeout)
    return page(request, "duplicates.html", pairs=pairs, paging=Paging(request, offset, _PAIRS_A_PAGE, pairs.total))
