"""A short command imports little, and the package still has all its names."""

import subprocess
import sys

import gndgraph


def printed(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()


def test_each_exported_name_is_found():
    assert [getattr(gndgraph, name).__name__ for name in gndgraph.__all__] == gndgraph.__all__
    assert set(gndgraph.__all__) <= set(dir(gndgraph))
    assert not hasattr(gndgraph, "nothing")


def test_the_subpackage_does_not_hide_the_function():
    assert printed("import gndgraph.references.model; print(callable(gndgraph.references))") == ["True"]


def test_validate_imports_no_other_command():
    modules = printed("import sys, gndgraph.cli.checking; print(*sys.modules)")
    others = ("gndgraph.drafting", "gndgraph.references", "gndgraph.publishing", "gndgraph.web", "rdflib", "httpx")
    assert [name for name in modules if name.startswith(others)] == []
