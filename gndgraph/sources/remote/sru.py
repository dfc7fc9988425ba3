"""This module fetches records in MARCXML from the DNB's SRU service."""

from collections.abc import Iterator, Sequence

from lxml import etree

from gndgraph.errors import GndgraphError, InputError, UsageError
from gndgraph.formats.records.model import Record
from gndgraph.formats.records.registry import RECORD_FORMATS
from gndgraph.formats.syntax.envelopes import ServerError
from gndgraph.formats.syntax.xml_pieces import refuse_entities
from gndgraph.formats.syntax.xml_tree import Element, parse_xml
from gndgraph.identifiers import bare_number
from gndgraph.messages import Message, located
from gndgraph.runtime.notices import Notice
from gndgraph.sources.remote.fetching import Hit, quoted_words
from gndgraph.sources.remote.http import Client
from gndgraph.sources.remote.replies import MOST_FAILURES, may_be_one_record
from gndgraph.sources.remote.xml_replies import FORBIDDEN_CHARACTER, UNREADABLE, checked_page, document

PAGE_RECORDS = 100
LAST_START = 99_000
_TRIES = 3
_START_BEYOND_END = "info:srw/diagnostic/1/61"
_MARCXML = RECORD_FORMATS["marcxml"]
_ALWAYS = {"version": "1.1", "operation": "searchRetrieve", "recordSchema": "MARC21-xml"}


class Sru:
    format, start, end = _MARCXML.name, _MARCXML.start, _MARCXML.end

    def __init__(self, client: Client, index: str | None = None) -> None:
        """Without an `index`, a search uses the server's default, which at the DNB has all words of a record."""
        if index and not index.replace(".", "").isalnum():
            raise UsageError(Message("remote.index", index=index))
        self._client, self._index = client, f"{index}=" if index else ""
        self.faults, self._reported = 0, set[str]()
        self.total: int | None = None

    def by_number(self, numbers: Sequence[str]) -> Iterator[Hit]:
        return self._hits(" or ".join(f"nid={number}" for number in numbers))

    def search(self, text: str) -> Iterator[Hit]:
        return self._hits(" and ".join([*(self._index + word for word in quoted_words(text, "*?^")), "BBG=Tp*"]))

    def _hits(self, query: str) -> Iterator[Hit]:
        """Yield each hit once. A list that has fewer than the server has ever announced is asked for again."""
        seen, self.total = set[object](), None
        for _ in range(_TRIES):
            faults = 0
            for hit in self._list(query):
                if not hit:
                    faults += 1
                elif (key := hit.number or hash(hit.data)) not in seen:
                    seen.add(key)
                    yield hit
            if len(seen) + faults >= (self.total or 0):
                return
        raise InputError(self._client.service.message("remote.records-missing", total=self.total, count=len(seen)))

    def _list(self, query: str) -> Iterator[Hit | None]:
        """Yield the hits, and None for each that the server cannot give. Pages get shorter to isolate such a one."""
        position, size, failures, previous = 1, PAGE_RECORDS, 0, list[Hit | None]()
        while position <= (self.total or 1):
            try:
                root = self._page(query, position, size)
            except GndgraphError as error:
                if not may_be_one_record(error) or (failures := failures + (size == 1)) > MOST_FAILURES:
                    raise
                if self.total is None:
                    self._page(query, 1, 0)  # if even the count fails, no single record is to blame
                if size == 1 and self.total:
                    self._report(Message("remote.hit-missing", position=position, reason=error))
                    yield None
                position, size = position + (size == 1), max(size // 2, 1)
                continue
            records = root.findall("*/{*}record")
            hits = [self._hit(each, at) for at, each in enumerate(records, position)]
            if not hits or (any(hits) and hits == previous):
                return
            yield from hits
            position, size, failures, previous = position + len(hits), min(2 * size, PAGE_RECORDS), 0, hits

    def _page(self, query: str, position: int, size: int) -> Element:
        """Return a page and note its count of hits. Its diagnostics are reported if it also has records."""
        parameters = {**_ALWAYS, "query": query, "maximumRecords": str(size), "startRecord": str(position)}
        root = document(self._client, parameters, "SRU", None if size in (0, 1, PAGE_RECORDS) else 0)
        try:
            page = checked_page(self._client, root)
        except ServerError as error:
            if root.find("*/{*}record") is not None:
                self._report(Message("remote.diagnostic-on-page", diagnostic=error, position=position))
            elif error.code != _START_BEYOND_END or position == 1:  # the list may have shrunk
                raise
            etree.strip_elements(root, "{*}diagnostics", "{*}diagnostic")
            page = checked_page(self._client, root)
        if page.total is None:
            raise InputError(self._client.service.message("remote.no-total"))
        if page.total > (most := LAST_START // PAGE_RECORDS * PAGE_RECORDS):
            raise UsageError(Message("remote.too-many-hits", total=page.total, limit=most))
        self.total = max(page.total, self.total or 0)
        return root

    def _report(self, fault: str) -> None:
        if fault not in self._reported:
            self._reported.add(fault)
            self.faults += 1
            self._client.notify(Notice(fault))

    def _hit(self, entry: Element, position: int) -> Hit | None:
        """Return an entry's record, or None if a diagnostic stood in its place or it has a forbidden character."""
        url, data = self._client.service.url, entry.find("{*}recordData")
        if data is None or not (len(data) or (packed := (data.text or "").strip().encode())):
            self.faults = self.faults or 1
            return None
        if not len(data):
            refuse_entities(packed, url)
            data = parse_xml(packed, Message("remote.record-from", url=url), 1)
        element = next(data.iter("{*}record"), None)
        if element is None or element.find("{*}leader") is None:
            raise InputError(Message("remote.no-marcxml", url=url))
        text = etree.tostring(element, encoding="unicode", with_tail=False).encode() + b"\n"
        record = next(iter(_MARCXML.read(text, url, 1)), None)
        if UNREADABLE.encode() in text:
            name = record.number if isinstance(record, Record) else ""
            self._report(located(name, Message("remote.hit-missing", position=position, reason=FORBIDDEN_CHARACTER)))
            return None
        if not isinstance(record, Record):
            return Hit(text)  # whoever reads the file will be told what is wrong with it
        former = (*(old.value for old in record.old_numbers), *map(bare_number, record.old_uris))
        is_deleted = record.is_stub and record.change_code in ("d", "zd")
        successors = tuple(each.number or each.idn for each in record.successors if each.number or each.idn)
        is_followed = record.is_split or (record.is_stub and not is_deleted)
        return Hit(text, record.number, former, successors if is_followed else (), is_deleted, record.is_split)
