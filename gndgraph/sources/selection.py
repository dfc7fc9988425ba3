"""A selection lets only some records of a source pass, and names the link targets that it leaves behind."""

from functools import lru_cache
from typing import Any, NamedTuple

import re2

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import bare_number, iri_of, number_of
from gndgraph.mapping.link_labels import with_names
from gndgraph.mapping.links import Answers, give_name, label_key
from gndgraph.messages import Message

NOT_SELECTED = Message("selection.not-selected")
_MOST_IN_A_PATTERN = 20_000


class Selection(NamedTuple):
    iris: frozenset[str]
    names: Answers
    """The names are those of the persons outside the selection to whom a link leads without giving a name."""
    by_former_numbers: bool = False
    """With this flag, a record also passes if one of the numbers that it has retired is selected."""

    @property
    def pattern(self) -> Any:
        """The pattern finds the selected numbers in bytes. It is None if they are too many, or if some are drafts."""
        return _pattern(self.iris)

    def may_have(self, item: Record | Description) -> bool:
        """Return whether an item is selected. A draft always may be, since its IRI is not known before the mapping."""
        if isinstance(item, Description):
            former = item.triples.texts(dnbt.deprecatedUri) if self.by_former_numbers else ()
            return item.iri in self.iris or not self.iris.isdisjoint(former)
        if not item.number:
            return _has_drafts(self.iris)
        numbers = [item.number]
        if self.by_former_numbers:
            numbers += [*map(bare_number, item.old_uris), *(x.value for x in item.old_numbers if x.scheme == "DE-588")]
        return not self.iris.isdisjoint(map(iri_of, numbers))

    def named(self, item: Record | Description) -> Record | Description:
        """Return the item with a name for each link that leaves the selection."""
        if isinstance(item, Description):
            return with_names(item, self.names) if self.names else item
        for relation in item.relations:
            if not relation.label and (entries := self.names.get(label_key(relation.number or relation.idn))):
                give_name(relation, entries[0])
        return item


@lru_cache(maxsize=4)
def _has_drafts(iris: frozenset[str]) -> bool:
    return not all(map(number_of, iris))


@lru_cache(maxsize=4)
def _pattern(iris: frozenset[str]) -> Any:
    if len(iris) > _MOST_IN_A_PATTERN or _has_drafts(iris):
        return None
    options = re2.Options()
    options.max_mem, options.encoding = 1 << 28, re2.Options.Encoding.LATIN1
    # The check digit is left out, since it may be a small x.
    return re2.compile("|".join(sorted(re2.escape((number_of(iri) or "")[:-1]) for iri in iris)).encode(), options)
