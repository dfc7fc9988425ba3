"""This build backend is hatchling, with a hook that compiles the readers and the mapping into a wheel where it can.

Without a C compiler, with GNDGRAPH_COMPILED=0, or if compiling fails, the wheel is plain Python. An editable
installation never compiles.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import hatchling.build
from hatchling.build import *  # noqa: F403
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def _can_compile():
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "")
    return (
        os.environ.get("GNDGRAPH_COMPILED") != "0"
        and sys.implementation.name == "cpython"
        and Path(sysconfig.get_path("include"), "Python.h").exists()
        and bool(compiler and shutil.which(compiler[0]))
    )


def get_requires_for_build_wheel(config_settings=None):
    return hatchling.build.get_requires_for_build_wheel(config_settings) + ["mypy>=2.5", "setuptools"] * _can_compile()


class CompilingHook(BuildHookInterface):
    _folder = None

    def initialize(self, version, build_data):
        if version == "editable" or not _can_compile():
            return
        self._folder = tempfile.TemporaryDirectory(prefix="gndgraph-")  # the source may be read-only
        package = shutil.copytree(Path(self.root, "gndgraph"), Path(self._folder.name, "gndgraph"))
        if not subprocess.run([sys.executable, "-m", "gndgraph.compiling"], cwd=package.parent, check=False).returncode:
            build_data["force_include"][str(package / "_compiled")] = "gndgraph/_compiled"
            build_data.update(infer_tag=True, pure_python=False)

    def finalize(self, version, build_data, artifact_path):
        if self._folder:
            self._folder.cleanup()
