"""This module has the pages of the rules, their findings, and likely duplicates, and the downloads of these lists."""

from collections import Counter
from itertools import groupby

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph.api.rule_search import rules_with
from gndgraph.api.served_duplicates import PAIR_ORDERS, PairFilter, StoredDuplicates
from gndgraph.api.serving import FindingFilter
from gndgraph.messages import Message
from gndgraph.reports.findings import as_ids, finding_rows
from gndgraph.reports.overview import RuleCount
from gndgraph.web.downloads import TABLES, asked_format, download, download_links, table_download
from gndgraph.web.http import Paging, choice_of, language_of, page, site_of, text_of

_FINDINGS_A_PAGE, _PAIRS_A_PAGE, _PAIRS_IN_OVERVIEW = 50, 25, 3
_SECONDS_FOR_OVERVIEW = 2.0
_FINDING_FORMATS = (*TABLES, "ids")
_LEVELS, _SCORES = tuple("1234567z"), ("85", "90", "95", "100")
_RULE_ORDERS = ("severity", "count", "rule")


def rules(request: Request) -> Response:
    site, text = site_of(request), text_of(request)
    severity, profile = choice_of(request, "severity", site.severities), choice_of(request, "profile", site.profiles)
    found = rules_with(text, language_of(request))
    found = [rule for rule in found if severity in ("", rule.severity) and profile in ("", *rule.profiles)]
    groups = [(name, list(group)) for name, group in groupby(found, lambda rule: rule.group)]
    counts = Counter[str]()
    for each in site.overview.by_rule:
        counts[each.rule] += each.findings
    chosen = {"q": text, "severity": severity, "profile": profile}
    return page(request, "rules.html", groups=groups, total=len(found), counts=counts, chosen=chosen)


def _filter_of(request: Request, rules: tuple[str, ...] | None) -> FindingFilter:
    severity, level = choice_of(request, "severity", site_of(request).severities), choice_of(request, "level", _LEVELS)
    return FindingFilter(rules, severity, text_of(request), level, text_of(request, "library"))


def _findings_file(request: Request, wanted: FindingFilter, order: str, format: str, name: str) -> Response:
    with site_of(request).one_state() as site:
        if not site.is_checked:
            raise HTTPException(503, site.why_unchecked)
        findings = site.findings(wanted, language := language_of(request), order)
        if format == "ids":
            return download(name, format, as_ids(findings, lambda _: None))
        return table_download(*finding_rows(findings), format, name, language)


def rule(request: Request) -> Response:
    site, language, name = site_of(request), language_of(request), request.path_params["name"]
    if name not in site.rules[language]:
        raise HTTPException(404, Message("site.no-such-rule"))
    wanted, order = _filter_of(request, (name,)), choice_of(request, "sort", site.finding_orders, "source")
    if format := asked_format(request, _FINDING_FORMATS):
        return _findings_file(request, wanted, order, format, name)
    paging = Paging.of(request, _FINDINGS_A_PAGE, site.overview_of(wanted).total, "#findings")
    return page(
        request,
        "rule.html",
        rule=site.rules[language][name],
        findings=list(site.findings(wanted, language, order, paging.offset, paging.size)),
        paging=paging,
        wanted=wanted,
        levels=_LEVELS,
        order=order,
        downloads=download_links(request, _FINDING_FORMATS),
    )


def overview(request: Request) -> Response:
    site, language, words = site_of(request), language_of(request), text_of(request, "rule")
    named = (words,) if words in site.rules[language] else tuple(rule.rule for rule in rules_with(words, language))
    wanted, order = _filter_of(request, named if words else None), choice_of(request, "sort", _RULE_ORDERS, "severity")
    if format := asked_format(request, _FINDING_FORMATS):
        return _findings_file(request, wanted, "source", format, "findings")

    def place(count: RuleCount) -> tuple[int, str]:
        return -count.findings * (order == "count"), count.rule * (order == "rule")

    counted, duplicates = site.overview_of(wanted), request.app.state.duplicates.listed(_SECONDS_FOR_OVERVIEW)
    return page(
        request,
        "quality.html",
        rules=site.rules[language],
        overview=counted,
        counts=sorted(counted.by_rule, key=place),
        not_applicable=site.rules_not_applicable(),
        pairs=duplicates,
        shown=duplicates.explained(site, language, 0, _PAIRS_IN_OVERVIEW),
        wanted=wanted,
        words=words,
        levels=_LEVELS,
        order=order,
        orders=_RULE_ORDERS,
        downloads=download_links(request, _FINDING_FORMATS),
    )


def duplicates(request: Request) -> Response:
    site, language = site_of(request), language_of(request)
    stored: StoredDuplicates = request.app.state.duplicates
    score, order = choice_of(request, "score", _SCORES), choice_of(request, "sort", PAIR_ORDERS, PAIR_ORDERS[0])
    pairs = stored.listed(site.timeout, wanted := PairFilter(text_of(request), int(score or 0), order))
    if format := asked_format(request, TABLES):
        if not pairs.is_current:
            raise HTTPException(503, pairs.error or Message("site.being-compared"))
        return download("duplicates", format, pairs.written(format, language))
    paging = Paging.of(request, _PAIRS_A_PAGE, len(pairs.found))
    return page(
        request,
        "duplicates.html",
        pairs=pairs,
        shown=pairs.explained(site, language, paging.offset, paging.size),
        paging=paging,
        wanted=wanted,
        scores=_SCORES,
        orders=PAIR_ORDERS,
        downloads=download_links(request, TABLES),
    )
