"""This module tells whether a record or a name is a family's."""

import re

from gndgraph.formats.records.model import FAMILY_CODE, Name, Record
from gndgraph.formats.vocabularies import with_word_lists

# The words for siblings are no types, but whoever enters them means a family, and a rule has to say so.
FAMILY_TYPE = re.compile(with_word_lists(r"({FamilyType}|\w*(?i:{FamilyTypeEnding})|{Siblings})($|[ ,:])"))


def has_family_type(name: Name) -> bool:
    return bool(name.addition and FAMILY_TYPE.match(name.addition))


def is_family(record: Record) -> bool:
    if record.entity_codes or record.type == "Tn":
        return FAMILY_CODE in record.entity_codes
    return any(has_family_type(name) for name in record.preferred_names)
