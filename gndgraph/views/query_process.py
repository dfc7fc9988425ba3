"""This module runs a query in a process of its own, since nothing else can end a query that Oxigraph has begun."""

import re
import sys
import traceback
from contextlib import suppress
from functools import partial
from typing import IO, NamedTuple

from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat, Store

from gndgraph.errors import GndgraphError, QueryTimeoutError, UsageError
from gndgraph.formats.rdf.sparql import form_of, tokens
from gndgraph.messages import Message
from gndgraph.runtime.processes import ChildProcess, send_output
from gndgraph.views.mistakes import explained
from gndgraph.views.prefixes import USUAL_PREFIXES

_ESCAPE = re.compile(r"\\(?:u|U0000)(00[0-7][0-9A-Fa-f])")


class ResultTooLargeError(GndgraphError):
    """A result is longer than was allowed."""


class Job(NamedTuple):
    query: str
    graph: str | None
    """The graph lies in this folder. Without a folder, the query is only checked."""
    media_type: str
    timeout: float
    most_bytes: int | None = None
    most_memory: int | None = None


class Cancellation:
    """Any thread may end a query with this, before it has started or while it runs."""

    def __init__(self) -> None:
        self.is_cancelled = False
        self._process: ChildProcess | None = None

    def cancel(self) -> None:
        self.is_cancelled = True
        if self._process:
            self._process.kill()

    def watching(self, process: ChildProcess) -> ChildProcess:
        self._process = process
        if self.is_cancelled:
            process.kill()
        return process


def execute(job: Job, output: IO[bytes], cancellation: Cancellation | None = None) -> None:
    """Write the query's result to `output`. Raises UsageError for a wrong or refused query, and QueryTimeoutError."""
    form_of(job.query)
    if not job.timeout > 0:
        raise UsageError(Message("answers.timeout-above-zero"))
    try:
        # Oxigraph would write to standard error when it runs out of memory or stack.
        process = (cancellation or Cancellation()).watching(ChildProcess(is_quiet=True))
        process.run_last_task(partial(_run_query, job), job.timeout, output)
    except TimeoutError:
        raise QueryTimeoutError(Message("answers.timed-out", seconds=job.timeout)) from None
    except ChildProcessError:
        raise GndgraphError(Message("answers.crashed")) from None
    except OSError as error:
        raise _failure(error) from None
    output.seek(0)


def _failure(error: BaseException) -> GndgraphError:
    reason = traceback.format_exception_only(error)[-1].strip().rpartition("\n")[2]
    return GndgraphError(Message("answers.failed", reason=reason))


class _LimitedOutput:
    def __init__(self, most_bytes: int | None) -> None:
        self._limit, self._written = most_bytes, 0

    def write(self, data: bytes) -> int:
        self._written += len(data)
        if self._limit and self._written > self._limit:
            raise ResultTooLargeError(Message("answers.too-large", limit=self._limit // 10**6))
        send_output(data)
        return len(data)

    def flush(self) -> None:
        pass


def _refuse_service(query: str) -> None:
    """Raise UsageError if the query uses SERVICE, which Oxigraph cannot switch off. If the query still parses with the
    word misspelt, the word was no keyword.
    """
    for text in {query, _ESCAPE.sub(lambda match: chr(int(match[1], 16)), query)}:
        misspelt = re.sub(r"(?i)(servi)ce", r"\1zz", text)
        if misspelt != text:
            try:
                Store().query(misspelt, prefixes=USUAL_PREFIXES)
            except SyntaxError:
                if any(token.kind == "word" and "SERVICE" in token.text for token in tokens(text)):
                    raise UsageError(Message("answers.service-refused")) from None
                raise


def _run_query(job: Job) -> None:
    if sys.platform != "win32" and job.most_memory:
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (job.most_memory, job.most_memory))
    output = _LimitedOutput(job.most_bytes)
    try:
        _refuse_service(job.query)
        result = (Store.read_only(job.graph) if job.graph else Store()).query(job.query, prefixes=USUAL_PREFIXES)
        if job.graph:
            syntax = RdfFormat if isinstance(result, QueryTriples) else QueryResultsFormat
            result.serialize(output, syntax.from_media_type(job.media_type))  # type: ignore[call-overload,arg-type,unused-ignore]
    except GndgraphError:
        raise
    except SyntaxError as error:
        raise UsageError(explained(job.query, str(error))) from None
    except RuntimeError as error:
        raise UsageError(str(error).strip()) from None
    except BaseException as error:  # a panic of Oxigraph is no Exception
        raise _failure(error) from None
