"""An open source is read once, and gives the answers of its files."""

import io
import shutil

import pytest

import gndgraph
from helpers import EXAMPLES, converted, headings


def fixed(source):
    gndgraph.fix(source, output := io.BytesIO())
    return output.getvalue()


CALLS = [
    lambda source: list(gndgraph.validate(source)),
    lambda source: list(gndgraph.headings(source, ids=["118540238"])),
    lambda source: list(gndgraph.persons(source, born="1700..")),
    lambda source: list(gndgraph.match(["Johann Wolfgang Goethe"], source)),
    lambda source: list(gndgraph.network("family", source)),
    lambda source: list(gndgraph.query("statistics", source)),
    lambda source: converted(source, to="marcxml"),
    fixed,
]


def test_every_function_takes_it_after_the_file_is_gone(tmp_path):
    file = shutil.copy(EXAMPLES / "persons.pica3", tmp_path / "persons.pica3")
    expected = [call(file) for call in CALLS]
    with gndgraph.open(file) as source:
        file.unlink()
        assert [call(source) for call in CALLS] == expected
    with pytest.raises(gndgraph.UsageError, match="has been closed"):
        gndgraph.find("Goethe", source)


def test_a_graph_knows_its_prefixes():
    rows = gndgraph.graph(EXAMPLES).query("SELECT ?name { gnd:118540238 gndo:preferredNameForThePerson ?name }")
    assert [str(row.name) for row in rows] == ["Goethe, Johann Wolfgang von"]


def test_a_marked_folder_is_read_only_if_it_is_named(tmp_path):
    (tmp_path / "own").mkdir()
    for name, text in {"a.txt": "100 Alt, Anna", "own/b.txt": "100 Neu, Nils", "own/.gndgraph-skip": ""}.items():
        (tmp_path / name).write_text(text)
    assert [headings(folder) for folder in (tmp_path, tmp_path / "own")] == [["Alt, Anna"], ["Neu, Nils"]]
