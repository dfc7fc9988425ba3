"""A selection lets only some records of a source pass, and names the link targets that it leaves behind."""

from typing import NamedTuple

from gndgraph.formats.rdf.description import Description
from gndgraph.formats.rdf.terms import dnbt
from gndgraph.formats.records.model import Record
from gndgraph.identifiers import bare_number, iri_of, number_of
from gndgraph.mapping.link_labels import with_names
from gndgraph.mapping.links import Answers, give_name, label_key

NOT_SELECTED = "not selected"


class Selection(NamedTuple):
    iris: frozenset[str]
    names: Answers
    """The names are those of the persons outside the selection to whom a link leads without giving a name."""
    by_former_numbers: bool = False
    """With this flag, a record also passes if one of the numbers that it has retired is selected."""

    def may_have(self, item: Record | Description) -> bool:
        """Return whether an item is selected. A draft always may be, since its IRI is not known before the mapping."""
        if isinstance(item, Description):
            former = item.triples.texts(dnbt.deprecatedUri) if self.by_former_numbers else ()
            return item.iri in self.iris or not self.iris.isdisjoint(former)
        if not item.number:
            return not all(map(number_of, self.iris))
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
