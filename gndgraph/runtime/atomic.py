"""This module writes files and folders aside and renames them into place, so a failure leaves the old ones whole."""

import ctypes
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from gndgraph.errors import GndgraphError
from gndgraph.messages import Message, joined

_TEMPORARY, _PREVIOUS = ".gndgraph-part", "-previous"


def _temporary_path(path: Path, ending: str = "") -> Path:
    return path.with_name(f".{path.name}{_TEMPORARY}-{os.getpid()}-{secrets.token_hex(3)}{ending}")


@contextmanager
def new_file(path: Path) -> Iterator[IO[bytes]]:
    """Yield a file that replaces `path` when the block ends. Raises GndgraphError if it cannot be written."""
    try:
        if path.exists() and not path.is_file():  # a device or pipe must not be replaced
            with path.open("wb") as file:
                yield file
            return
        target = path.resolve()
        _remove_leftovers(target)
        temporary = _temporary_path(target)
        try:
            with temporary.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _cannot_write(path, error) from None


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """Yield a folder that replaces `path` when the block ends. The caller checks that `path` may be replaced."""
    target = path.resolve()
    temporary = _temporary_path(target)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_leftovers(target)
        temporary.mkdir()
        yield temporary
        if not target.exists():
            temporary.rename(target)
        elif not _exchange(temporary, target):
            # If the run is killed between these two steps, the next one puts the old folder back.
            previous = target.rename(_temporary_path(target, _PREVIOUS))
            try:
                temporary.rename(target)
            finally:
                _remove_or_restore(previous, target)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        _remove_or_restore(temporary, target)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step, and return False where the system cannot do that."""
    if sys.platform == "win32":
        return False
    libc, paths = ctypes.CDLL(None), (os.fsencode(one), os.fsencode(other))
    here, swap = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS
    if hasattr(libc, "renameat2"):
        return not libc.renameat2(here, paths[0], here, paths[1], swap)
    return hasattr(libc, "renamex_np") and not libc.renamex_np(*paths, swap)


def _cannot_write(path: Path, error: OSError) -> GndgraphError:
    may_be_open = sys.platform == "win32" and isinstance(error, PermissionError)
    message = Message("runtime.cannot-write", path=path, reason=error.strerror or error)
    return GndgraphError(joined((message, Message("runtime.may-be-open"))) if may_be_open else message)


def _remove_leftovers(target: Path) -> None:
    """Remove the temporary files that runs which have ended left beside the target."""
    prefix = f".{target.name}{_TEMPORARY}-"
    for left in target.parent.iterdir():
        process = left.name.removeprefix(prefix).partition("-")[0]
        if left.name.startswith(prefix) and process.isdecimal() and not _is_running(int(process)):
            _remove_or_restore(left, target)


def _remove_or_restore(left: Path, target: Path) -> None:
    """Remove a leftover, or put it back if it is the missing target. If that fails, the next run tries again."""
    with suppress(OSError):
        if left.name.endswith(_PREVIOUS) and not target.exists():
            left.rename(target)
        elif left.is_dir():
            for path in left.rglob("*") if sys.platform == "win32" else ():  # it deletes no read-only file
                path.chmod(stat.S_IWRITE)
            shutil.rmtree(left, ignore_errors=True)
        else:
            left.unlink()


def _is_running(process: int) -> bool:
    if kernel := getattr(getattr(ctypes, "windll", None), "kernel32", None):  # there, signal 0 would be Ctrl-C
        synchronize, access_denied = 0x00100000, 5
        if not (handle := kernel.OpenProcess(synchronize, False, process)):
            return bool(kernel.GetLastError() == access_denied)
        is_running = bool(kernel.WaitForSingleObject(handle, 0))
        kernel.CloseHandle(handle)
        return is_running
    try:
        os.kill(process, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True
