"""The compiled readers and mapping beside their source."""

import os
import shutil
import subprocess
import sys

import pytest

from gndgraph.runtime import compiled
from helpers import CASES, EXAMPLES, missing

WHERE = "import gndgraph.mapping.record as module; print(module.__file__)"


def python(*arguments, cwd=None, **variables):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, cwd=cwd, env=os.environ | variables, check=False)


@pytest.fixture
def build():
    if not compiled.current_build().is_dir():
        missing("nothing is compiled; run `make compile`")


@pytest.fixture
def copy(tmp_path):
    """A folder with a package of its own, which Python finds first when it is started there."""
    shutil.copytree(compiled.PACKAGE, tmp_path / "gndgraph")
    for name in ("shapes", "ontology", "queries"):
        shutil.copytree(compiled.PACKAGE.parent / name, tmp_path / name)
    return tmp_path


@pytest.mark.slow
def test_both_give_the_same_bytes(build, corpus):
    small = [path for path in sorted((corpus / "records").iterdir()) if path.stat().st_size < 1_000_000]
    sources = [*small, corpus / "rdf", corpus / "dumps", EXAMPLES, CASES / "k10plus.plain", CASES / "old-rdf.ttl"]
    plain, quick = (python("-m", "gndgraph", "convert", "-j1", *sources, GNDGRAPH_COMPILED=on) for on in "01")
    assert plain.stdout.count(b"#gndIdentifier>") > 900
    assert (quick.stdout, quick.stderr, quick.returncode) == (plain.stdout, plain.stderr, plain.returncode)


@pytest.mark.slow
def test_a_build_is_used_until_its_source_changes(build, copy):
    assert b"_compiled" in python("-c", WHERE, cwd=copy, GNDGRAPH_COMPILED="1").stdout
    assert python("-c", WHERE, cwd=copy, GNDGRAPH_COMPILED="0").stdout.strip().endswith(b"record.py")
    with (copy / "gndgraph" / "mapping" / "record.py").open("a") as file:
        file.write("# changed\n")
    assert python("-c", WHERE, cwd=copy, GNDGRAPH_COMPILED="1").stdout.strip().endswith(b"record.py")


@pytest.mark.slow
def test_a_failed_build_says_so_and_leaves_the_source_in_use(copy):
    shutil.rmtree(copy / "gndgraph" / "_compiled", ignore_errors=True)
    with (copy / "gndgraph" / "identifiers.py").open("a") as file:
        file.write('WRONG: int = "text"\n')
    done = python("-m", "gndgraph.compiling", cwd=copy)
    assert done.returncode == 1
    assert done.stderr.startswith(b"gndgraph was not compiled, and runs as plain Python")
    assert python("-c", WHERE, cwd=copy, GNDGRAPH_COMPILED="1").stdout.strip().endswith(b"record.py")


def test_each_listed_source_exists():
    assert [name for name in compiled.SOURCES if not (compiled.PACKAGE / name).is_file()] == []
