"""The check of a pasted record."""

import json
import re
from collections import defaultdict
from functools import partial
from typing import Any, NamedTuple

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from gndgraph.api import (
    PASTED,
    PROFILES,
    Draft,
    DraftCheck,
    Finding,
    GndgraphError,
    Notice,
    Only,
    TimeLimitedProcess,
    iri_in,
    store_for_drafts,
)
from gndgraph.reports.german import translator
from gndgraph.web.http import language_of, page, parameters_of, site_of
from gndgraph.web.search import hits_of

AT_A_TIME = 2
_PLACE = re.compile(rf"(?:{PASTED}(?::(\d+))?: )?(?:before byte [\d,]+: )?")
_NAME = re.compile(r"[^\W\d_][^\n$<>{}/\\=;|]{1,119}")
_YEARS = re.compile(r"[ ,(]{1,3}(\d{3,4}) ?[-–] ?(\d{3,4})?\)?$")
_LONGEST_NAME, _FOUND_FOR_A_NAME = 10, 5


class Checks:
    """Checks run in other processes and wait for each other, so that no page waits for one."""

    def __init__(self) -> None:
        self.apart = TimeLimitedProcess(Draft("100 Muster, Anna", PROFILES[0], "en").checked)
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
    if (profile := parameters.get("profile", [site_of(request).choice.profile])[0]) not in PROFILES:
        raise HTTPException(400, "there is no such profile")
    draft = Draft(text, profile, language_of(request), take=_taken(parameters.get("take", [""])[0]))
    answer = partial(_answer, request, checks, draft)
    return await anyio.to_thread.run_sync(answer, limiter=checks.limiter if text.strip() else None)


def _taken(given: str) -> Only | bool:
    """`all`, or the rule, line and correction of one finding as a JSON array."""
    if given in ("", "all"):
        return bool(given)
    try:
        rule, line, fix = json.loads(given)
        return Only(str(rule), None if line is None else int(line), str(fix))
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise HTTPException(400, "there is no such correction") from None


def _answer(request: Request, checks: Checks, draft: Draft) -> Response:
    site, _ = site_of(request), translator(draft.language)
    draft = draft._replace(store=store_for_drafts(site))
    values: dict[str, Any] = {"draft": draft, "text": draft.text, "profiles": PROFILES, "result": None, "failure": None}
    checks.apart.make_ready()
    if not draft.text.strip():
        return page(request, "check.html", **values)
    try:
        result = checks.apart.run(draft.checked, site.timeout)
    except TimeoutError:
        late = _("The check was ended after {seconds} seconds. Check fewer records at a time.")
        return page(request, "check.html", 504, **values | {"failure": late.format(seconds=f"{site.timeout:g}")})
    except GndgraphError as error:
        return page(request, "check.html", 500, **values | {"failure": str(error)})
    values |= {
        "result": result,
        "text": result.text,
        "lines": _lines(draft.text, result),
        "bare": None,
        "iri_in": iri_in,
    }
    if result.error and (place := _PLACE.match(result.error)):
        values |= {"error": result.error[place.end() :], "error_line": int(place[1] or 0)}
        values["bare"] = _bare_name(request, draft.text.strip())
    return page(request, "check.html", **values)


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


def _bare_name(request: Request, text: str) -> dict[str, Any] | None:
    """For a name or number that was pasted in place of a record: who is meant, and how a record would start."""
    is_number = len(text) < 200 and bool(iri_in(text))
    if not is_number and not (_NAME.fullmatch(text) and len(text.split()) <= _LONGEST_NAME):
        return None
    hits = hits_of(site_of(request), text, {}, 0, _FOUND_FOR_A_NAME)
    return {"text": text, "hits": hits, "start": None if is_number else _as_record(text)}


def _as_record(text: str) -> str:
    """A guess, which takes the last word for the surname and a lower-case word before it for a prefix."""
    dates = ""
    if years := _YEARS.search(text):
        text, dates = text[: years.start()], f"\n548 {years[1]}{f'$b{years[2]}' if years[2] else ''}$4datl"
    *others, last = text.split()
    if "," in text:
        return f"100 {text}{dates}"
    if not others or last.endswith("."):
        return f"100 $P{text}{dates}"
    start = next((at for at, word in enumerate(others) if at and word.islower()), len(others))
    prefix = " ".join(others[start:])
    return f"100 {last}, {' '.join(others[:start])}{f'$c{prefix}' if prefix else ''}{dates}"
