"""This module keeps the parsed shapes and vocabularies between runs, since parsing them takes a third of a short one.

An entry is JSON in a folder that only the user can write to. It is named after all that it was made from, so it
cannot be out of date. Whatever goes wrong here, the value is just made again.
"""

import json
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

_KEPT = 8
"""So many entries of a name stay, for a user who has several versions of gndgraph."""


def cached(name: str, made_from: Iterable[bytes], make: Callable[[], T]) -> T:
    """Return what `make` returns, which must survive JSON. `made_from` has its input, and the code that decides it."""
    if not (folder := _folder()):
        return make()
    path = folder / f"{name}-{blake2b(bytes(1).join(made_from), digest_size=16).hexdigest()}.json"
    with suppress(OSError, ValueError):
        value: T = json.loads(path.read_bytes())
        return value
    value = make()
    with suppress(OSError):
        (unfinished := folder / f"{name}-{os.urandom(8).hex()}.part").write_bytes(json.dumps(value).encode())
        unfinished.replace(path)
        for old in sorted(folder.glob(f"{name}-*"), key=os.path.getmtime)[:-_KEPT]:
            old.unlink()
    return value


def _folder() -> Path | None:
    """Return the folder of the cache, or None if it cannot be made, or if somebody else could write to it."""
    with suppress(OSError, RuntimeError):
        base = Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache")
        if base.is_absolute():
            (folder := base / "gndgraph").mkdir(0o700, parents=True, exist_ok=True)
            status = folder.stat()
            if not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & 0o022):
                return folder
    return None
