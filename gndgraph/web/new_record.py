"""This module has the form that drafts the record of one person or family."""

from functools import partial
from typing import Any

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from gndgraph import GndgraphError
from gndgraph.api.drafting import NewRecord
from gndgraph.api.pasted_records import store_for_drafts
from gndgraph.api.serving import Served
from gndgraph.messages import Message
from gndgraph.reports.drafts import KINDS
from gndgraph.web.http import language_of, page, parameters_of, site_of

_GROUPS = {
    "name": ("name", "kind", "territory", "title"),
    "life": (
        "born", "died", "birth_place", "death_place", "active", "place", "occupation", "gender", "country", "language",
    ),
    "names": ("variants", "earlier_name", "real_name", "pseudonyms", "unused_title"),
    "kin": ("father", "mother", "spouse", "children", "siblings", "family", "prominent_member"),
    "notes": ("affiliation", "biography", "source"),
}  # fmt: skip
_FIELDS = ("chosen_form", *(field for fields in _GROUPS.values() for field in fields))
_NOTATIONS = {"pica3": "PICA3", "aleph": "Aleph"}


async def new_record(request: Request) -> Response:
    given = {name: values[0] for name, values in (await parameters_of(request)).items()}
    if (profile := given.get("profile", site_of(request).choice.profile)) not in Served.profiles:
        raise HTTPException(400, Message("site.no-such-profile"))
    notation = given["notation"] if given.get("notation") in _NOTATIONS else "pica3"
    form = NewRecord(
        {field: given.get(field, "").strip() for field in _FIELDS}, profile, language_of(request), notation
    )
    limiter = request.app.state.checks.limiter if form.cells["name"] else None
    return await anyio.to_thread.run_sync(partial(_answer, request, form), limiter=limiter)


def _answer(request: Request, form: NewRecord) -> Response:
    site, process = site_of(request), request.app.state.checks.process
    form, status = form._replace(store=store_for_drafts(site)), 200
    values: dict[str, Any] = {"result": None, "failure": None}
    process.make_ready()
    try:
        values["result"] = process.run(form.formed, site.timeout) if form.cells["name"] else None
    except TimeoutError:
        values["failure"], status = Message("site.check-timed-out", seconds=site.timeout), 504
    except GndgraphError as error:
        values["failure"], status = str(error), 500
    choices = {"groups": _GROUPS, "kinds": KINDS, "notations": _NOTATIONS, "profiles": Served.profiles}
    return page(request, "new_record.html", status, form=form, **choices, **values)


ROUTES = [Route("/new", new_record, methods=["GET", "POST"])]
