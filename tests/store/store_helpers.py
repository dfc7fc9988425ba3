import io
import shutil
import subprocess
import sys
from contextlib import contextmanager

import gndgraph
from gndgraph.api import choose, reading_of
from gndgraph.validation.run import fresh_findings
from helpers import GND, ROOT, started

_HALTING = """
import io, pkgutil, sys, time
import gndgraph
store, text, step = sys.argv[1:]
owner, _, name = step.rpartition(".")
setattr(pkgutil.resolve_name(owner), name, lambda *_, **__: (print(flush=True), time.sleep(300)))
gndgraph.load(store, io.StringIO(text))
"""


def load(store, text, **options):
    return gndgraph.load(store, io.StringIO(text), **options)


@contextmanager
def halted_load(store, text, step):
    """A process whose load has come as far as this function, and stays there."""
    with started(sys.executable, "-c", _HALTING, store, text, step, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        yield process


def in_graph(store, pattern):
    query = f"PREFIX : <https://d-nb.info/standards/elementset/gnd#> SELECT ?x {{ {pattern} }}"
    return sorted(str(row["x"]).removeprefix(GND) for row in gndgraph.query(query, store))


def checked_afresh(store, **options):
    return list(fresh_findings(reading_of(store), choose(**options)))


def unpacked_store(name, folder):
    shutil.unpack_archive(ROOT / "tests" / "store" / "stores" / f"{name}.tar.gz", folder)
    return folder


def make_read_only(folder):
    for path in (folder, *folder.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)
