"""This module opens SQLite files as a store needs them: on any path, without write permission, and as locks."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path, PurePath

from gndgraph.errors import GndgraphError
from gndgraph.messages import Message

PATIENCE = 60.0
"""A connection waits this many seconds while another process opens or closes the database."""


class LockedError(Exception):
    pass


def require_sqlite() -> None:
    """Raise GndgraphError if Python's SQLite lacks what a store needs: RETURNING, and the full-text index FTS5."""
    if sqlite3.sqlite_version_info < (3, 35) or not _has_full_text_index():
        raise GndgraphError(Message("store.old-sqlite", version=".".join(map(str, sqlite3.sqlite_version_info))))


@cache
def _has_full_text_index() -> bool:
    with closing(sqlite3.connect(":memory:")) as db, suppress(sqlite3.OperationalError):
        return bool(db.execute("CREATE VIRTUAL TABLE probe USING fts5 (words)"))
    return False


def uri_of(path: PurePath) -> str:
    """Return the URI of a path. SQLite takes no host in a URI, so a Windows share's host goes into the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else "file:////" + uri.removeprefix("file://")


def connect(path: Path, options: str, timeout: float = PATIENCE) -> sqlite3.Connection:
    """Return a connection that begins no transaction by itself."""
    require_sqlite()
    uri = f"{uri_of(path.absolute())}?{options}"
    return sqlite3.connect(uri, timeout, isolation_level=None, check_same_thread=False, uri=True)


def is_writable(*paths: Path) -> bool:
    """Return whether all paths may be written. A read-only mark counts even for the administrator."""
    return all(_may_write(path) and path.stat().st_mode & 0o222 for path in paths if path.exists())


def _may_write(path: Path) -> bool:
    """Return whether this user may write the path."""
    # On Windows `access` ignores rights. Elsewhere, closing the file would end SQLite's locks.
    if sys.platform == "win32" and path.is_file():
        try:
            path.open("r+b").close()
        except OSError:
            return False
    return os.access(path, os.W_OK)


@contextmanager
def locked(path: Path, *, shared: bool = False, timeout: float = 0) -> Iterator[None]:
    """Hold a lock that ends with the process, or raise LockedError. A `shared` one needs the file to exist."""
    with closing(connect(path, "mode=ro" if shared else "mode=rwc", timeout)) as lock:
        try:
            if shared:
                lock.execute("BEGIN").execute("SELECT 1 FROM sqlite_master")
            else:
                lock.execute("PRAGMA journal_mode = OFF").execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise LockedError from None
            raise
        yield


def is_corruption(error: BaseException) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
