"""This module fetches records in MARCXML from the DNB's SRU service."""

from collections.abc import Iterator, Sequence

from lxml import etree

from gndgraph.errors import InputError, UsageError
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.formats.syntax.envelopes import ServerError
from gndgraph.formats.syntax.xml_pieces import refuse_entities
from gndgraph.formats.syntax.xml_tree import Element, parse_xml
from gndgraph.identifiers import bare_number
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice
from gndgraph.sources.remote.fetching import Hit, quoted_words
from gndgraph.sources.remote.http import Client
from gndgraph.sources.remote.xml_replies import checked_page, document

PAGE_RECORDS = 100
LAST_START = 99_000
_MARCXML = RECORD_FORMATS["marcxml"]
_ALWAYS = {"version": "1.1", "operation": "searchRetrieve", "recordSchema": "MARC21-xml"}


class Sru:
    format, start, end = _MARCXML.name, _MARCXML.start, _MARCXML.end

    def __init__(self, client: Client, index: str | None = None) -> None:
        """Without an `index`, a search uses the server's default, which at the DNB has all words of a record."""
        if index and not index.replace(".", "").isalnum():
            raise UsageError(Message("remote.index", index=index))
        self._client, self._index = client, f"{index}=" if index else ""
        self.faults = 0
        self.total: int | None = None

    def by_number(self, numbers: Sequence[str]) -> Iterator[Hit]:
        return self._hits(" or ".join(f"nid={number}" for number in numbers))

    def search(self, text: str) -> Iterator[Hit]:
        return self._hits(" and ".join([*(self._index + word for word in quoted_words(text, "*?^")), "BBG=Tp*"]))

    def _hits(self, query: str) -> Iterator[Hit]:
        url, position, previous = self._client.service.url, 1, list[Hit]()
        while True:
            paging = {"maximumRecords": str(PAGE_RECORDS), "startRecord": str(position)}
            root = document(self._client, {**_ALWAYS, "query": query, **paging}, "SRU")
            self._report_diagnostics(root, position)
            page = checked_page(self._client, root)
            if (total := page.total) is None:
                raise InputError(Message("remote.no-total", url=url))
            if total > (most := LAST_START // PAGE_RECORDS * PAGE_RECORDS):
                raise UsageError(Message("remote.too-many-hits", total=total, limit=most))
            self.total = total
            hits = [hit for data in root.iterfind("*/{*}record/{*}recordData") if (hit := self._hit(data))]
            if (position <= total and not page.records) or (hits and hits == previous):
                raise InputError(Message("remote.records-missing", url=url, total=total, count=position - 1))
            yield from hits
            position, previous = position + page.records, hits
            if position > total:
                return

    def _report_diagnostics(self, root: Element, position: int) -> None:
        """Report and remove the diagnostics of a page that also has records, so that those records can be used."""
        try:
            checked_page(self._client, root)
        except ServerError as error:
            if root.find("*/{*}record") is None:
                raise
            self.faults += 1
            self._client.notify(Notice(Message("remote.diagnostic-on-page", diagnostic=error, position=position)))
            etree.strip_elements(root, "{*}diagnostics", "{*}diagnostic")

    def _hit(self, data: Element) -> Hit | None:
        url = self._client.service.url
        if not len(data) and not (packed := (data.text or "").strip().encode()):
            return None
        if not len(data):
            refuse_entities(packed, url)
            data = parse_xml(packed, Message("remote.record-from", url=url), 1)
        element = next(data.iter("{*}record"), None)
        if element is None or element.find("{*}leader") is None:
            raise InputError(Message("remote.no-marcxml", url=url))
        text = etree.tostring(element, encoding="unicode", with_tail=False).encode() + b"\n"
        record = next(iter(_MARCXML.read(text, url, 1)), None)
        if not isinstance(record, Record):
            return Hit(text)  # whoever reads the file will be told what is wrong with it
        former = (*(old.value for old in record.old_numbers), *map(bare_number, record.old_uris))
        is_deleted = record.is_stub and record.change_code in ("d", "zd")
        successors = (each.number or each.idn for each in record.successors if record.is_stub and not is_deleted)
        return Hit(text, record.number, former, next(successors, ""), is_deleted)
