"""This module reads what OAI-PMH and SRU put round records: deletions, errors, and the way to the next page."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from gndgraph.errors import InputError
from gndgraph.messages import Message, located

if TYPE_CHECKING:
    from gndgraph.formats.syntax.xml_tree import Element

ENVELOPES = ("OAI-PMH", "searchRetrieveResponse")

# Only numbers given since about 2011, and those of persons, equal the IDN that OAI-PMH identifies records by.
_OAI_NUMBER = re.compile(r"[/:]([13][0-9]{7,8}[0-9X])$", re.IGNORECASE)
_SET_IN_IDENTIFIER = re.compile(r"[/:](authorities(?::[a-z]++)?)[/:]")
_START_BEYOND_END = "info:srw/diagnostic/1/61"
_LONGEST_COMPLAINT = 500


class Deletion(NamedTuple):
    """A deletion is an OAI-PMH header with `status="deleted"`. It has a `number` only if it may be a person's."""

    number: str
    datestamp: str
    line: int
    is_authority: bool = True


class ServerError(InputError):
    """The server sent an OAI-PMH error or an SRU diagnostic, with a `code` such as `badResumptionToken`."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


@dataclass(kw_only=True)
class Page:
    """A page is one response, which holds a part of a list of records."""

    protocol: Literal["OAI-PMH", "SRU", "lobid"]
    records: int = 0
    total: int | None = None
    """The whole list has this many records."""
    asked: str = ""
    """The page answers this resumption token or query, if the server repeats it."""
    token: str = ""
    """This resumption token asks for the next page."""
    position: int | None = None
    """This is the cursor of OAI-PMH, or the position of the first record in SRU and lobid."""
    next_position: int | None = None
    """The next page of SRU or lobid starts at this position."""
    date: str = ""

    @property
    def goes_on(self) -> bool:
        return bool(self.token or self.next_position)

    @property
    def is_empty(self) -> bool:
        """Return whether the server says that it has nothing (more) to give."""
        return not self.records and (self.total == 0 or bool(self.protocol == "OAI-PMH" and self.asked))


def local_name(element: "Element") -> str:
    return str(element.tag).rpartition("}")[2]


def deletion_in(header: "Element", line: int) -> Deletion:
    """Read a deleted header. It counts only in a set of authorities, since titles have numbers of the same form."""
    identifier = _text(header, "{*}identifier")
    sets = [(spec.text or "").strip() for spec in header.iter("{*}setSpec")] or _SET_IN_IDENTIFIER.findall(identifier)
    if not sets and (request := header.getroottree().find("{*}request")) is not None:
        sets = [request.get("set", "")]
    kinds = {parts[1] for spec in sets if (parts := f"{spec}:".split(":"))[0] == "authorities"}
    is_person = "person" in kinds or kinds == {""}
    number = _OAI_NUMBER.search(identifier)
    return Deletion(number[1].upper() if number and is_person else "", _text(header, "{*}datestamp"), line, bool(kinds))


def page_of(root: "Element", where: str, records: int | None = None) -> Page | None:
    """Return the page that a document is, or None. Raise ServerError if it has an error or a diagnostic anywhere.

    `records` gives the number of records, if some were taken out of the document.
    """
    if (name := local_name(root)) not in ENVELOPES:
        return None
    records = len(root.findall("*/{*}record")) if records is None else records
    return _oai_page(root, records, where) if name == "OAI-PMH" else _sru_page(root, records, where)


def _oai_page(root: "Element", records: int, where: str) -> Page:
    page = Page(protocol="OAI-PMH", records=records, date=_text(root, "{*}responseDate"))
    if (request := root.find("{*}request")) is not None:
        page.asked = request.get("resumptionToken", "").strip()
    if (token := root.find("*/{*}resumptionToken")) is not None:
        page.token = (token.text or "").strip()
        page.position, page.total = _count(token.get("cursor", "")), _count(token.get("completeListSize", ""))
    errors = [(error.get("code", ""), error.text or "") for error in root.findall("{*}error")]
    if complaints := [error for error in errors if error[0] != "noRecordsMatch"]:
        raise ServerError(located(where, Message("syntax.oai-error", text=_as_text(complaints))), complaints[0][0])
    if errors:
        page.total = 0
    return page


def _sru_page(root: "Element", records: int, where: str) -> Page:
    total = _count(_text(root, "{*}numberOfRecords"))
    complaints = [
        (_text(each, "{*}uri"), ": ".join(filter(None, (_text(each, "{*}message"), _text(each, "{*}details")))))
        for each in root.iter("{*}diagnostic")
    ]
    # Some servers add to an answer without hits that there is no first record.
    if complaints := [each for each in complaints if (each[0], total) != (_START_BEYOND_END, 0)]:
        reason = Message("syntax.sru-diagnostic", text=_as_text(complaints))
        reason = Message("syntax.incomplete-list", reason=reason) if records else reason
        raise ServerError(located(where, reason), complaints[0][0])
    echo = "{*}echoedSearchRetrieveRequest/{*}"
    position = _count(_text(root, "*/{*}record/{*}recordPosition") or _text(root, echo + "startRecord"))
    following = _count(_text(root, "{*}nextRecordPosition"))
    if position is None:
        position = following - records if following else total and total - records + 1
    # Servers may leave the next position out, or give one beyond the end.
    following = following or (position and total and position + records)
    if total is not None and following and following > total:
        following = None
    return Page(
        protocol="SRU", records=records, total=total, asked=_text(root, echo + "query"), position=position,
        next_position=following or None,
    )  # fmt: skip


def _as_text(complaints: list[tuple[str, str]]) -> str:
    text = "; ".join(f"{code} ({words.strip()})" if words.strip() else code for code, words in complaints)
    printable = "".join(char if char.isprintable() else " " for char in text[:_LONGEST_COMPLAINT])
    return " ".join(printable.split())


def _text(element: "Element", path: str) -> str:
    return element.findtext(path, "").strip()


def _count(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 19 else None


def unfinished(pages: Sequence[tuple[str, Page]]) -> Iterator[tuple[str, str]]:
    """Yield a file name and a message for each page whose next page is not among the given ones."""
    tokens = {page.asked for _, page in pages if page.protocol == "OAI-PMH" and page.asked}
    at: dict[int | None, list[Page]] = defaultdict(list)
    for _, page in pages:
        at[page.position].append(page)
    for file, page in pages:
        if not page.goes_on or page.token in tokens:
            continue
        start = page.next_position or (None if page.position is None else page.position + page.records)
        if start is None or not any(_may_follow(page, other) for other in at[start]):
            where = Message("syntax.at-record", position=start) if page.next_position else Message("syntax.with-token")
            size = Message("syntax.of-records", count=page.total) if page.total else ""
            yield file, Message("syntax.missing-page", size=size, where=where)


def _may_follow(page: Page, other: Page) -> bool:
    if other is page or other.protocol != page.protocol:
        return False
    if page.protocol == "SRU" and page.asked and other.asked:
        return page.asked == other.asked
    return page.total == other.total and not (page.protocol == "OAI-PMH" and other.asked)
