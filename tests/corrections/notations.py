"""The same records in every notation and format that `fix` writes."""

import io
import json
from xml.sax.saxutils import escape

import gndgraph
from gndgraph.formats.records.edits import Codes, fields_of
from gndgraph.formats.records.field_text import as_text, tag_and_subfields
from gndgraph.formats.records.fields import CODE_LISTS
from gndgraph.formats.records.registry import RECORD_FORMATS
from helpers import converted, source


def fixed(given, **options):
    output = io.BytesIO()
    done = gndgraph.fix(source(given), output, **options)
    return output.getvalue().decode() if isinstance(given, str) else output.getvalue(), done


def _records(pica3):
    return list(RECORD_FORMATS["pica3"].read(pica3.encode(), "", 1))


def _pica(pica3):
    records = []
    for record in _records(pica3):
        fields = [(tag, [each for each in subfields if each[1]]) for tag, subfields, _ in record.fields]
        records.append(fields if record.type else [("002@", [("0", "Tp1")]), *fields])
    return records


def _marked(subfields, mark):
    return "".join(mark + code + value for code, value in subfields)


def _delimited(field_form, end, start=""):
    def write(pica3):
        records = ("".join(field_form.format(tag, _marked(s, "\x1f")) for tag, s in fields) for fields in _pica(pica3))
        return "".join(start + record + end for record in records).encode()

    return write


def _plain(mark, end):
    def write(pica3):
        return end.join("".join(f"{tag} {_marked(s, mark)}{end}" for tag, s in each) for each in _pica(pica3)).encode()

    return write


def _pica_json(pica3):
    records = [[[tag[:4], tag[5:] or None, *sum(s, ())] for tag, s in fields] for fields in _pica(pica3)]
    return json.dumps(records).encode()


def _pica_xml(pica3):
    def field(tag, subfields):
        parts = "".join(f'\n      <p:subfield code="{code}">{escape(value)}</p:subfield>' for code, value in subfields)
        return f'\n    <p:datafield tag="{tag[:4]}">{parts}\n    </p:datafield>'

    records = "".join(f"\n  <p:record>{''.join(field(*f) for f in each)}\n  </p:record>" for each in _pica(pica3))
    return f'<p:collection xmlns:p="info:srw/schema/5/picaXML-v1.0">{records}\n</p:collection>\n'.encode()


def _marc(pica3):
    import pymarc

    return list(pymarc.MARCReader(converted(pica3, to="marc")))


def _aleph_fields(record):
    codes = [(number, Codes(number, getattr(record, name))) for number, name in CODE_LISTS.items()]
    entries = [*(each for each in codes if each[1].values), *fields_of(record)]
    fields = sorted(
        (tag_and_subfields(number, entry, record, "aleph") for number, entry in entries), key=lambda each: each[0]
    )
    return [("035", [("a", f"(DE-588){record.number}")])] * bool(record.number) + fields


def _aleph(pica3):
    records = ("".join(as_text(*each, "aleph") + "\n" for each in _aleph_fields(r)) for r in _records(pica3))
    return "\n".join(records).encode()


def _aleph_sequential(pica3):
    return "".join(
        f"{number:09} {tag}   L {_marked([each for each in subfields if each[0] != '#'], '$$')}\n"
        for number, record in enumerate(_records(pica3), 1)
        for tag, subfields in _aleph_fields(record)
    ).encode()


NOTATIONS = {
    "pica3": str.encode,
    "aleph": _aleph,
    "aleph-seq": _aleph_sequential,
    "pica-normalized": _delimited("{} {}\x1e", "\n"),
    "pica-binary": _delimited("{} {}\x1e", "\x1d"),
    "pica-import": _delimited("\x1e{} {}\n", "\n", "\x1d\n"),
    "pica-plain": _plain("$", "\n"),
    "pica-download": _plain("ƒ", "\r\n"),
    "pica-json": _pica_json,
    "pica-xml": _pica_xml,
    "marc": lambda pica3: converted(pica3, to="marc"),
    "marcxml": lambda pica3: converted(pica3, to="marcxml"),
    "marc-maker": lambda pica3: "\n".join(map(str, _marc(pica3))).encode(),
    "marc-json": lambda pica3: "\n".join(record.as_json(indent=1) for record in _marc(pica3)).encode(),
}
