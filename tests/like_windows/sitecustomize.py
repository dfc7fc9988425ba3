"""With this folder on PYTHONPATH, Linux refuses what Windows refuses: to delete, rename or replace an open file,
to rename a folder that holds one, and to swap two folders in one step."""

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path


def _open_files():
    for process in filter(str.isdigit, os.listdir("/proc")):  # noqa: PTH208
        with suppress(OSError):
            for descriptor in Path("/proc", process, "fd").iterdir():
                with suppress(OSError):
                    yield descriptor.readlink()


def _refuse_if_open(name, folder):
    path = Path(f"/proc/self/fd/{folder}" if folder not in (None, -1) else ".", os.fsdecode(name))
    path = path.parent.resolve() / path.name
    if any(each.is_relative_to(path) and each.is_file() for each in _open_files()):
        raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))


def _audit(event, arguments):
    if event == "os.remove":
        _refuse_if_open(*arguments)
    elif event == "os.rename":
        _refuse_if_open(arguments[0], arguments[2])
        _refuse_if_open(arguments[1], arguments[3])
    elif event == "ctypes.dlsym" and arguments[1] == "renameat2":
        raise AttributeError(arguments[1])


sys.addaudithook(_audit)
