"""`python -m gndgraph.compiling` compiles the readers and the mapping with mypyc. It needs the extra `compile`."""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

from gndgraph.errors import GndgraphError
from gndgraph.messages import Message
from gndgraph.runtime.compiled import BUILDS, PACKAGE, SOURCES, current_build


def build() -> None:
    """Compile the present source, and remove earlier builds. Raises GndgraphError, as without a C compiler."""
    if (target := current_build()).is_dir():
        return
    if not (find_spec("mypyc") and find_spec("setuptools")):
        raise GndgraphError(Message("runtime.needs-mypyc"))
    BUILDS.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="gndgraph-") as work, tempfile.TemporaryDirectory(dir=BUILDS) as aside:
        _run_mypyc(Path(work))
        made = Path(aside) / target.name
        for file in Path(work).rglob(f"*{EXTENSION_SUFFIXES[0]}"):
            if (name := file.relative_to(work)).parts[0] != "build":
                (made / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(file, made / name)
        made.rename(target)
    for other in BUILDS.iterdir():
        if other != target:
            shutil.rmtree(other, ignore_errors=True)


def _run_mypyc(folder: Path) -> None:
    shutil.copytree(PACKAGE, folder / PACKAGE.name, ignore=shutil.ignore_patterns(BUILDS.name, "__pycache__"))
    (folder / PACKAGE.name / "__init__.py").write_bytes(b"")  # else mypy would read all commands and their libraries
    options = ["--ignore-missing-imports", "--follow-imports=silent"]
    done = subprocess.run(
        [sys.executable, "-m", "mypyc", *options, *(f"{PACKAGE.name}/{name}" for name in SOURCES)],
        cwd=folder,
        env={"MYPYC_OPT_LEVEL": "2", "MYPYC_DEBUG_LEVEL": "0", **os.environ, "PYTHONPATH": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise GndgraphError(done.stdout.strip().rpartition("\n")[2])


if __name__ == "__main__":
    try:
        if not current_build().is_dir():
            print(Message("runtime.compiling"), flush=True)
        build()
    except (GndgraphError, OSError) as error:
        sys.exit(Message("runtime.not-compiled", reason=error))
