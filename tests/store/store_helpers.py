import io
import shutil
import subprocess
import sys
from contextlib import contextmanager

from pyoxigraph import Store

import gndgraph
from gndgraph.api.sources import reading_of
from gndgraph.corrections.offers import OFFERS
from gndgraph.store.access import graph_of
from gndgraph.validation.rulebook import choose
from gndgraph.validation.run import fresh_findings
from helpers import GND, ROOT, number, record, started, stub

NAMES = ["Alt, Anna", "Alt, Anton", "Neu, Nora", "Klein, Karl", "Groß, Grete", "Lang, Lena"]
LINKS = ["pseu", "nawi", "pseu", "nawi", "bezf$vVater", "bezf$vSohn", "bezf$vMutter", "beza", "mitg"]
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
    with graph_of(reading_of(store)) as folder:  # `gndgraph.query` would start two processes
        return sorted(row["x"].value.removeprefix(GND) for row in Store.read_only(str(folder)).query(query))


def checked_afresh(store, **options):
    return list(fresh_findings(reading_of(store), choose(**options), OFFERS))


def unpacked_store(name, folder):
    shutil.unpack_archive(ROOT / "tests" / "store" / "stores" / f"{name}.tar.gz", folder)
    return folder


def make_read_only(folder):
    for path in (folder, *folder.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)


def any_record(chance, own, size):
    if chance.random() < 0.15:
        return stub(number(own), chance.choice([None, *[number(chance.randrange(size))] * 3]))
    is_family = chance.random() < 0.15
    fields = [f"008 {'pif' if is_family else chance.choice(['piz', 'piz', 'pip', 'pis'])}"]
    for _ in range(chance.choice([0, 1, 1, 2])):
        target = number((own + chance.randint(-3, 3)) % size)
        link = chance.choice(
            [f"!{target}!", f"!{target}!{chance.choice(NAMES)}", f"!...!Nur{chance.randrange(size)}, N"]
        )
        fields.append(f"500 {link}$4{chance.choice(LINKS)}")
    optional = ["667 Basic Heading", "011 s", f"548 {chance.choice([1800, 1850])}$4datl", f"039 gnd/{number(own + 1)}"]
    fields += [field for field in optional if chance.random() < 0.2]
    name = "$PAlt$lFamilie" if is_family else chance.choice([*NAMES, *[f"Nur{own}, N"] * 4])
    return "005 Tp1\n" + record(number(own), name, *fields)
