"""A new plain field is one row in the table of fields and one row in the mapping."""

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import gndgraph
from gndgraph.formats.records.field_text import as_text, tag_and_subfields
from gndgraph.formats.records.model import Note, Record
from gndgraph.runtime.resources import ONTOLOGY

# The field is made up, with another tag and subfield code in each notation.
ROWS = {
    "formats/records/fields.py": ("375   032T*", "368   032X*$h   378*$d   369$k   text   h+v   d+v\n"),
    "mapping/codes.py": ('    "680": TextProperty', '    "368": TextProperty(gndo.functionOrRoleAsLiteral),\n'),
}
RECORDS = {
    "pica3": "005 Tp1\n100 Muster, Anna\n368 Hofrätin\n",
    "pica+": "002@ $0Tp1\n028A $dAnna$aMuster\n032X $hHofrätin\n",
    "marc": "=LDR  00000nz  a2200000nc 4500\n=100  1\\$aMuster, Anna\n=378  \\\\$dHofrätin\n",
    "aleph": "100 $p Muster, Anna\n369 $k Hofrätin\n",
}


def converted(text, **options):
    output = io.BytesIO()
    assert not gndgraph.convert(io.StringIO(text), output, **options).unmapped
    return output.getvalue().decode()


def outputs():
    """This runs in a process of its own, which imports the source that has the two rows."""
    triples = {notation: converted(text) for notation, text in RECORDS.items()}
    sources = [*RECORDS.values(), triples["pica3"], converted(RECORDS["pica3"], gnd_only=True)]
    written = [[converted(text, to=to) for to in ("pica3", "marc")] for text in sources]
    note = Note(field="368", texts=("Hofrätin",))
    return (
        triples,
        written,
        {each: as_text(*tag_and_subfields("368", note, Record("", 0), each), each) for each in RECORDS},
    )


def test_two_rows_give_reading_writing_and_the_way_back_from_triples(tmp_path):
    package = tmp_path / "gndgraph"
    shutil.copytree(Path(gndgraph.__file__).parent, package, ignore=shutil.ignore_patterns("_compiled"))
    for folder in ("ontology", "shapes", "queries"):
        shutil.copytree(ONTOLOGY.parent / folder, tmp_path / folder)
    for name, (next_row, row) in ROWS.items():
        text = (package / name).read_text(encoding="utf-8")
        assert text.count(next_row) == 1
        (package / name).write_text(text.replace(next_row, row + next_row), encoding="utf-8")

    output = subprocess.check_output([sys.executable, __file__], env=os.environ | {"PYTHONPATH": str(tmp_path)})
    triples, written, fields = json.loads(output)

    for text in triples.values():
        assert '#functionOrRoleAsLiteral> "Hofrätin" .' in text
        assert "#irregularity>" not in text
    for pica3, marc in written:
        assert "\n368 Hofrätin\n" in pica3
        assert "\x1fdHofrätin\x1e" in marc
        directory = marc[24 : marc.index("\x1e")]
        assert "378" in [directory[start : start + 3] for start in range(0, len(directory), 12)]
    assert fields == {
        "pica3": "368 Hofrätin",
        "pica+": "032X $hHofrätin",
        "marc": "378    $d Hofrätin",
        "aleph": "369 $k Hofrätin",
    }


if __name__ == "__main__":
    print(json.dumps(outputs()))
