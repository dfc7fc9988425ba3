"""This module has a small GND, and short ways to write files that refer to it."""

import io
from xml.sax.saxutils import escape

from pymarc import Field, Indicators, Record, Subfield

from benchmarks.corpus import number
from gndgraph import Sources
from gndgraph.api.references import references
from helpers import CASES, record, source, stub

HOLLBERG, RETIRED, REDLICH, LUDWIG = "1900031019", "1900031027", "1900031035", "1900031043"
DELETED, SPLIT, DOPPEL, NAME_RECORD, UNKNOWN = "1900031051", "190003106X", "1900031078", "1900031086", "190003199X"
URI = "https://d-nb.info/gnd/"
MUELLER, CYRILLIC, FAMILY, CAROLINE, WILHELM, NOVALIS, REAL_NAME = map(number, range(100, 107))
ALIVE, TO_DELETED, TO_ABSENT, FIRST_OF_CHAIN, ANCIENT = map(number, range(107, 112))
WITH_X = next(each for each in map(number, range(200, 230)) if each.endswith("X"))

RECORDS = (
    (CASES / "references" / "gnd.pica3").read_text(encoding="utf-8")
    + "\n"
    + "".join(
        [
            record(
                MUELLER,
                "Müller & Söhne, Jürgen$cvan der",
                "375 m",
                "548 1900$b1980$4datl",
                "548 10.06.1900$b02.03.1980$4datx",
            ),
            record(CYRILLIC, "Иванов, Иван", "400 Ivanov, Ivan", "548 1900$b1950$4datl"),
            record(FAMILY, "$PHahn$lFamilie : 15. Jh.- : Sielmingen", "008 pif", "400 $PHahn$lFamilie"),
            record(CAROLINE, "Schelling, Caroline", "375 f", "548 1763$b1809$4datl"),
            record(WILHELM, "Hollberg, Wilhelm$cvon", "375 m", "548 1767$b1835$4datl"),
            record(NOVALIS, "$PNovalis", f"500 !{REAL_NAME}!Hardenberg, Friedrich$4nawi", "667 Basic Heading"),
            record(REAL_NAME, "Hardenberg, Friedrich", f"500 !{NOVALIS}!$PNovalis$4pseu"),
            record(ALIVE, "Lebend, Lena", "548 1940$4datl", changed=2013),
            record(ANCIENT, "$PPindarus", "400 $PPindaros", "548 v522$bv446$4datl"),
            record(WITH_X, "Kreuz, Xaver"),
            stub(TO_DELETED, DELETED),
            stub(TO_ABSENT, UNKNOWN),
            stub(FIRST_OF_CHAIN, RETIRED),
        ]
    )
)


def checked(given, against=None, notices=None, encoding=None, **options):
    """Return all rows for a file's bytes or text, or for paths."""
    items = given if isinstance(given, list) else [source(given)]
    files = Sources(*items, on_notice=(notices if notices is not None else []).append, encoding=encoding)
    return list(references(files, against, **{"all": True} | options))


def statuses(given, against=None, **options):
    return [row.status for row in checked(given, against, **options)]


def repaired(given, against=None, **options):
    checked(given, against, fix=(output := io.BytesIO()), **options)
    return output.getvalue()


def parts(field):
    """Return the tag, indicators and subfields of a field such as `700 1#$aName$0Link`."""
    head, *subfields = field.split("$")
    return head[:3], head[4:6].replace("#", " "), [(each[0], each[1:]) for each in subfields]


def as_iso2709(*titles):
    records = []
    for serial, fields in enumerate(titles, 1):
        built = Record(force_utf8=True, leader="00000nam a2200000 c 4500")
        built.add_field(Field("001", data=f"t{serial}"))
        for tag, indicators, subfields in map(parts, fields):
            built.add_field(Field(tag, Indicators(*indicators), [Subfield(*each) for each in subfields]))
        records.append(built.as_marc())
    return b"".join(records)


def as_marcxml(*titles):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<collection xmlns="http://www.loc.gov/MARC21/slim">']
    for serial, fields in enumerate(titles, 1):
        lines += [f'<record><leader>00000nam a2200000 c 4500</leader><controlfield tag="001">t{serial}</controlfield>']
        for tag, (one, two), subfields in map(parts, fields):
            inner = "".join(f'\n    <subfield code="{code}">{escape(value)}</subfield>' for code, value in subfields)
            lines.append(f'  <datafield tag="{tag}" ind1="{one}" ind2="{two}">{inner}\n  </datafield>')
        lines.append("</record>")
    return "\n".join([*lines, "</collection>\n"]).encode()


def as_aleph(*titles):
    lines = []
    for serial, fields in enumerate(titles, 1):
        lines += [f"{serial:09} LDR   L 00000nam^a2200000^c^4500", f"{serial:09} 001   L t{serial}"]
        lines += [f"{serial:09} {x[:3]}{parts(x)[1]} L {x[6:].replace('$', '$$')}" for x in fields]
    return "".join(f"{line}\n" for line in lines).encode()


def as_mnemonic(*titles):
    lines = []
    for serial, fields in enumerate(titles, 1):
        lines += ["=LDR  00000nam a2200000 c 4500", f"=001  t{serial}"]
        lines += [*(f"={x[:3]}  {x[4:6]}".replace("#", "\\") + x[6:] for x in fields), ""]
    return "".join(f"{line}\r\n" for line in lines).encode()


WRITERS = (as_iso2709, as_marcxml, as_aleph, as_mnemonic)


def tei(body):
    return f'<TEI xmlns="http://www.tei-c.org/ns/1.0">\n{body}\n</TEI>\n'


def letter(writer, date="", reader=""):
    return (
        f'<correspDesc><correspAction type="sent">{writer}<date {date}/></correspAction>'
        f'<correspAction type="received">{reader}</correspAction></correspDesc>'
    )


def pers_name(name, number=None):
    return f'<persName ref="{URI}{number}">{name}</persName>' if number else f"<persName>{name}</persName>"
