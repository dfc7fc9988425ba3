"""This module lists the formats of catalogue records. They import libraries and writers only when they run."""

from gndgraph.formats.records import aleph_sequential, iso2709, json_records, pica_delimited, pica_plain, typed, xml
from gndgraph.formats.records.format import RecordFormat

RECORD_FORMATS: dict[str, RecordFormat] = {
    each.name: each
    for module in (typed, aleph_sequential, pica_delimited, pica_plain, json_records, xml, iso2709)
    for each in module.FORMATS
}
