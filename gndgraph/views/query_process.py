"""Runs one query in a process of its own, since nothing else can end a query that Oxigraph has begun."""

import json
import math
import re
import signal
import subprocess
import sys
from contextlib import suppress
from typing import IO, NamedTuple

import pyoxigraph
from pyoxigraph import QueryResultsFormat, RdfFormat, Store

from gndgraph.errors import GndgraphError, QueryTimeoutError, UsageError
from gndgraph.formats.rdf.sparql import form_of, tokens
from gndgraph.runtime.processes import command_calling
from gndgraph.views.mistakes import explained
from gndgraph.views.prefixes import USUAL_PREFIXES

_REFUSED, _TOO_LARGE = 3, 4
_ESCAPE = re.compile(r"\\(?:u|U0000)(00[0-7][0-9A-Fa-f])")


class ResultTooLargeError(GndgraphError):
    """A result is longer than was allowed."""


class Job(NamedTuple):
    query: str
    graph: str | None
    """The folder of the graph. Without one, the query is only checked."""
    media_type: str
    timeout: float
    most_bytes: int | None = None
    most_memory: int | None = None


def execute(job: Job, output: IO[bytes]) -> None:
    """Writes the result to a real file. Raises UsageError for a wrong or refused query, and QueryTimeoutError."""
    form_of(job.query)
    if not job.timeout > 0:
        raise UsageError("--timeout is a number of seconds above 0")
    try:
        ended = subprocess.run(
            command_calling(__name__, "main"),
            input=json.dumps(job).encode(),
            stdout=output,
            stderr=subprocess.PIPE,
            timeout=min(job.timeout, 1e6),
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise QueryTimeoutError(f"the query was ended at its timeout of {job.timeout:g} seconds") from None
    reason = ended.stderr.decode(errors="replace").strip()
    if ended.returncode == _REFUSED:
        raise UsageError(reason)
    if ended.returncode == _TOO_LARGE:
        raise ResultTooLargeError(f"the result is longer than the limit of {(job.most_bytes or 0) // 10**6} MB")
    if ended.returncode:
        last = reason.rpartition("\n")[2] if ended.returncode > 0 else ""
        raise GndgraphError(f"the query failed: {last or 'it needs too much memory, or is nested too deeply'}")
    output.seek(0)


class _Bounded:
    def __init__(self, most_bytes: int | None) -> None:
        self._left = most_bytes or math.inf

    def write(self, data: bytes) -> int:
        self._left -= len(data)
        if self._left < 0:
            sys.exit(_TOO_LARGE)
        return sys.stdout.buffer.write(data)

    def flush(self) -> None:
        sys.stdout.buffer.flush()


def _refuse_service(query: str) -> None:
    """Oxigraph cannot switch SERVICE off. If the query still parses with that word spoilt, it was no keyword."""
    for text in {query, _ESCAPE.sub(lambda match: chr(int(match[1], 16)), query)}:
        spoilt = re.sub(r"(?i)(servi)ce", r"\1zz", text)
        if spoilt != text:
            try:
                Store().query(spoilt, prefixes=USUAL_PREFIXES)
            except SyntaxError:
                if any(token.kind == "word" and "SERVICE" in token.text for token in tokens(text)):
                    raise UsageError("SERVICE is refused: a query never reaches beyond its source") from None
                raise


def _confine(job: Job) -> None:
    if sys.platform != "win32":
        import resource

        signal.alarm(math.ceil(min(job.timeout, 1e6)) + 2)  # ends this process even if its parent was killed
        if job.most_memory:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_DATA, (job.most_memory, job.most_memory))


def main() -> None:
    job = Job(*json.load(sys.stdin.buffer))
    _confine(job)
    output = _Bounded(job.most_bytes)
    try:
        _refuse_service(job.query)
        result = (Store.read_only(job.graph) if job.graph else Store()).query(job.query, prefixes=USUAL_PREFIXES)
        if job.graph and isinstance(result, pyoxigraph.QueryTriples):
            result.serialize(output, RdfFormat.from_media_type(job.media_type))  # type: ignore[arg-type]
        elif job.graph and not isinstance(result, pyoxigraph.QueryTriples):
            result.serialize(output, QueryResultsFormat.from_media_type(job.media_type))  # type: ignore[arg-type]
        output.flush()
    except (SyntaxError, UsageError, RuntimeError) as error:
        reason = explained(job.query, str(error)) if isinstance(error, SyntaxError) else str(error)
        sys.stderr.buffer.write(reason.encode())
        sys.exit(_REFUSED)
