"""A module for each format of catalogue records. Those that need lxml or pymarc import it only when they run."""

from gndgraph.records.format import RecordFormat
from gndgraph.records.formats import aleph_sequential, iso2709, json_records, pica_delimited, pica_plain, typed, xml

RECORD_FORMATS: dict[str, RecordFormat] = {
    each.name: each
    for module in (typed, aleph_sequential, pica_delimited, pica_plain, json_records, xml, iso2709)
    for each in module.FORMATS
}
