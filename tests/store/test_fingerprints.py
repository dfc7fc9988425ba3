"""Derived tables are renewed for a change of meaning, and for nothing else."""

import ast

import pytest
from store_helpers import load

from gndgraph.api.storing import DERIVED_TABLES
from gndgraph.runtime import resources
from gndgraph.store.access import has_current
from gndgraph.store.fingerprints import PACKAGE, WITHOUT_INFLUENCE, Fingerprint
from gndgraph.store.folder import StoreFolder
from helpers import A, record

SHAPE = '''@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
# a comment
<urn:rule> rdfs:comment "About it" ; sh:message "No # here" ; sh:property [ sh:minCount 1 ] ;
    sh:sparql [ sh:select """SELECT $this { $this <urn:p> 'a  b' } # why""" ] .
'''
FILES = {
    "tables.py": "from gndgraph.rules import (\n    first,  # a comment\n)\nfrom gndgraph.runtime.clock import now\n",
    "rules/__init__.py": "",
    "rules/first.py": "def check():\n    from gndgraph.rules.deep.second import LIMIT\n",
    "rules/deep/second.py": '"""About it."""\nLIMIT = max(0, 2)  # why\n'
    '"""The limit."""\nif LIMIT:\n    a = "x # y"\n    b = 1\n',
    "rules/unused.py": "a = 1\n",
    "runtime/clock.py": "now = 1\n",
    "data/more/rule.ttl": SHAPE,
    "view.rq": "# a comment\nSELECT ?a WHERE { ?a <urn:p#q> 1 }\n",
}


def fingerprint(folder):
    return Fingerprint(folder / "tables.py", (folder / "data", folder / "view.rq"), folder)


@pytest.fixture
def package(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize(
    ("name", "old", "new", "matters"),
    [
        ("rules/deep/second.py", "why", "because", False),
        ("rules/deep/second.py", '"""About it."""\n', "", False),
        ("rules/deep/second.py", "The limit", "A limit", False),
        ("rules/deep/second.py", "max(0, 2)", "(\n    max(\n        0,\n        2,\n    )\n)", False),
        ("rules/deep/second.py", '"x # y"', "'x #' ' y'", False),
        ("rules/deep/second.py", "\n", "\r\n", False),
        ("rules/deep/second.py", "max(0,", "max(None,", True),
        ("rules/deep/second.py", "# y", "# z", True),
        ("rules/deep/second.py", "    b = 1", "b = 1", True),
        ("rules/unused.py", "1", "2", False),
        ("runtime/clock.py", "1", "2", False),
        ("data/more/rule.ttl", "a comment", "another", False),
        ("data/more/rule.ttl", "About it", "About this", False),
        ("data/more/rule.ttl", " ; ", " ;\n    ", False),
        ("data/more/rule.ttl", "} # why", "\n}", False),
        ("data/more/rule.ttl", "a  b", "a b", True),
        ("data/more/rule.ttl", "# here", "# there", True),
        ("data/more/rule.ttl", "minCount 1", "minCount 2", True),
        ("view.rq", "a comment\nSELECT", "another\n\nselect ", False),
        ("view.rq", "#q", "#r", True),
    ],
)
def test_only_a_change_of_meaning_matters(package, name, old, new, matters):
    before = fingerprint(package)
    assert old in FILES[name]
    (package / name).write_bytes(FILES[name].replace(old, new).encode())
    after = fingerprint(package)
    assert (after.of_meaning != before.of_meaning) == matters
    assert after.of_text != before.of_text or package / name not in after.files


@pytest.mark.parametrize("name", ["rules/deep/second.py", "data", "view.rq"])
def test_a_path_that_is_gone_is_never_skipped(package, name):
    (package / name).rename(package / "elsewhere")
    with pytest.raises(FileNotFoundError):
        fingerprint(package)


def test_the_digest_of_code_is_the_same_in_every_version_of_python(tmp_path):
    """The value was computed with Python 3.11 and 3.13."""
    (path := tmp_path / "code.py").write_text(
        'class A:\n    def f(self, *, a=""):\n        return f"{a!r:>{a}}ä" ""\n', "utf-8"
    )
    assert Fingerprint(path).of_meaning == "a4cd0c9a3f8fc01e8386"


@pytest.mark.parametrize("tables", DERIVED_TABLES, ids=lambda tables: tables.name)
def test_no_import_escapes_a_fingerprint(tables):
    files = tables.fingerprint().files
    modules = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts) for file in files if file.suffix == ".py"
    }
    for file in (file for file in files if file.suffix == ".py"):
        assert b"import_module" not in files[file], file
        for node in ast.walk(ast.parse(files[file])):
            if isinstance(node, ast.Import):
                assert not any(each.name.startswith("gndgraph") for each in node.names), file
            elif isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("gndgraph")):
                for name in (f"{node.module}.{each.name}" for each in node.names):
                    is_covered = modules & {name, f"{name}.__init__", node.module, f"{node.module}.__init__"}
                    assert is_covered or name.split(".")[1] in WITHOUT_INFLUENCE, file


def test_the_findings_depend_on_the_rules_the_vocabularies_the_mapping_and_the_corrections():
    files = next(tables for tables in DERIVED_TABLES if tables.name == "findings").fingerprint().files.keys()
    assert files >= {*resources.SHAPES.glob("*.ttl"), *resources.ONTOLOGY.glob("words-*.ttl")}
    assert files >= {resources.QUERIES / "access-points.rq", PACKAGE / "mapping" / "record.py"}
    assert files >= {*(PACKAGE / "shacl").glob("[a-z]*.py"), *(PACKAGE / "corrections").glob("*/[a-z]*.py")}


def test_each_package_that_is_left_out_exists():
    assert set(WITHOUT_INFLUENCE) <= {path.stem for path in PACKAGE.iterdir()}


def test_opening_a_store_of_the_same_gndgraph_parses_nothing(tmp_path, monkeypatch):
    load(tmp_path, record(A, "Alt, Anna"))
    for tables in DERIVED_TABLES:
        monkeypatch.delattr(tables.fingerprint(), "of_meaning")
    monkeypatch.delattr(Fingerprint, "of_meaning")
    assert has_current(StoreFolder.open(tmp_path), *DERIVED_TABLES)
