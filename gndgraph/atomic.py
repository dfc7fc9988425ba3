"""Files and folders that are written aside and renamed into place, so that a failure leaves the old ones whole."""

import ctypes
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gndgraph.errors import GndgraphError

_ASIDE = ".gndgraph-part"


def _aside(path: Path) -> Path:
    return path.with_name(f".{path.name}{_ASIDE}-{os.getpid()}-{secrets.token_hex(3)}")


@contextmanager
def new_file(path: Path) -> Iterator[IO[bytes]]:
    """Raises GndgraphError if the file cannot be written, as on a full disk."""
    try:
        if path.exists() and not path.is_file():  # a device or pipe must not be replaced
            with path.open("wb") as file:
                yield file
            return
        target = path.resolve()
        _sweep(target)
        aside = _aside(target)
        try:
            with aside.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, aside)
            aside.replace(target)
        finally:
            aside.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise GndgraphError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """The caller has made sure that an existing folder may be replaced."""
    target = path.resolve()
    aside = _aside(target)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _sweep(target)
        aside.mkdir()
        yield aside
        if not target.exists():
            aside.rename(target)
        elif not _exchange(aside, target):
            # Between these two steps the old folder lies beside its place, whole.
            previous = target.rename(target.with_name(f"{target.name}.previous-{os.getpid()}"))
            aside.rename(target)
            shutil.rmtree(previous)
    except OSError as error:
        raise GndgraphError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def _exchange(one: Path, other: Path) -> bool:
    """Swaps two folders in one step, where the system can."""
    if sys.platform == "win32":
        return False
    libc, paths = ctypes.CDLL(None), (os.fsencode(one), os.fsencode(other))
    here, swap = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS
    if hasattr(libc, "renameat2"):
        return not libc.renameat2(here, paths[0], here, paths[1], swap)
    return hasattr(libc, "renamex_np") and not libc.renamex_np(*paths, swap)


def _sweep(target: Path) -> None:
    """Removes what killed runs left beside the target."""
    prefix = f".{target.name}{_ASIDE}-"
    for left in target.parent.iterdir() if os.name == "posix" else ():
        if left.name.startswith(prefix) and (process := left.name.removeprefix(prefix).partition("-")[0]).isdigit():
            try:
                os.kill(int(process), 0)  # signal 0 only asks whether the process exists
            except ProcessLookupError:
                if left.is_dir():
                    shutil.rmtree(left, ignore_errors=True)
                else:
                    left.unlink(missing_ok=True)
            except PermissionError:
                continue
