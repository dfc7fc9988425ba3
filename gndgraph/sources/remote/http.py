"""This module has the HTTP policy of all clients: time limits, retries, redirects and logins.

It imports httpx, so a module that every command loads imports this one only when it has a request to make.
"""

import io
import logging
import netrc
import os
import ssl
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import IO
from urllib.parse import quote, urlencode

import httpx

from gndgraph.errors import InputError, QueryTimeoutError
from gndgraph.messages import Message, located
from gndgraph.runtime.notices import Notice, Notify, log_notice
from gndgraph.sources.remote.replies import ConnectionLostError, RefusedError, Reply
from gndgraph.sources.remote.service import Service

LONGEST_PAUSE = 300
MOST_REDIRECTS = 10
_USER_AGENT = f"gndgraph/{version('gndgraph')}"
_FIRST_PAUSE = 0.5
_QUIET_PAUSE = 5
_DATASET = ("default-graph-uri", "named-graph-uri")
_LONGEST_ERROR = 1 << 20
_PASSING_STATUSES = frozenset([408, 429, *range(500, 600)]) - {501, 505}


@dataclass
class Client:
    """A client asks one service. It raises RefusedError, ConnectionLostError, QueryTimeoutError or an InputError."""

    service: Service
    accept: str
    notify: Notify = log_notice
    inspect: Callable[[Reply], None] = lambda _reply: None
    """This function sees each failed reply first, and raises if asking again is of no use."""
    pause: float = 0
    """At least this many seconds lie between an answer and the next request."""
    least_pause: Callable[[str], float] = lambda _path: 0
    """The service itself asks for so many seconds after a request for a path, also before that is repeated."""
    _free_at: float = 0

    def unexpected(self, reply: Reply, expected: str) -> InputError:
        """Return the error for an answer of the wrong kind, such as a login page."""
        kind = reply.media_type if reply.body.strip() else Message("remote.empty-answer")
        kind, reason = Message("remote.html-page") if reply.is_html else kind, self.service.quoted(reply.reason)
        return InputError(self.service.message("remote.unexpected", expected=expected, kind=kind, reason=reason))

    def request(
        self,
        parameters: Mapping[str, str],
        path: str = "",
        *,
        method: str = "GET",
        file: IO[bytes] | None = None,
        retries: int | None = None,
    ) -> Reply:
        """Return the answer. A `file` takes one of any length, and then only silence counts as a timeout."""
        message, quoted, attempts = self.service.message, self.service.quoted, 0
        if (early := self._free_at - time.monotonic()) > 0:
            time.sleep(early)
        while True:
            pause, attempts = min(_FIRST_PAUSE * 2**attempts, 30), attempts + 1
            times = Message("remote.tried", attempts=attempts) if attempts > 1 else ""
            failure: InputError
            try:
                reply = self._attempt(method, path, parameters, file)
            except httpx.TimeoutException:
                raise QueryTimeoutError(message("remote.timed-out", seconds=self.service.timeout)) from None
            except (httpx.ReadError, httpx.WriteError, httpx.RemoteProtocolError, httpx.DecodingError) as error:
                failure = ConnectionLostError(message("remote.broke-off", reason=quoted(error), tries=times))
            except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
                id = "remote.certificate" if "CERTIFICATE_VERIFY_FAILED" in str(error) else "remote.unreachable"
                raise InputError(message(id, reason=quoted(error))) from None
            else:
                self._free_at = time.monotonic() + max(self.pause, self.least_pause(path))
                if reply.status == httpx.codes.OK:
                    return reply
                self.inspect(reply)
                failure = RefusedError(message("remote.refused", status=self._status(reply), tries=times), reply.status)
                if reply.status not in _PASSING_STATUSES:
                    raise failure
                pause = pause if reply.retry_after is None else reply.retry_after
            if pause > LONGEST_PAUSE:
                raise InputError(Message("remote.long-pause", failure=failure, minutes=pause / 60))
            is_busy = isinstance(failure, RefusedError) and failure.is_busy
            if attempts > (self.service.retries if retries is None or is_busy else retries):
                raise failure
            if pause >= _QUIET_PAUSE:
                self.notify(Notice(message("remote.busy", seconds=pause)))
            time.sleep(max(pause, self.least_pause(path)))

    def _status(self, reply: Reply) -> str:
        status = f"{reply.status} {httpx.codes.get_reason_phrase(reply.status)}".strip()
        if reply.status == httpx.codes.UNAUTHORIZED:
            return located(f"HTTP {status}", Message("remote.wrong-login" if self.service.login else "remote.no-login"))
        return f"HTTP {status}{self.service.quoted('' if reply.reason.strip() in status else reply.reason)}"

    def _attempt(self, method: str, path: str, parameters: Mapping[str, str], file: IO[bytes] | None) -> Reply:
        deadline = time.monotonic() + self.service.timeout
        with self._session() as session:
            response = self._followed(session, method, path, parameters)
            is_download = file is not None and response.status_code == httpx.codes.OK
            body = file if file and is_download else io.BytesIO()
            body.seek(0)
            body.truncate()
            for chunk in response.iter_bytes():
                body.write(chunk)
                if not is_download and time.monotonic() > deadline:
                    raise httpx.ReadTimeout("")
                if response.is_error and body.tell() > _LONGEST_ERROR:
                    break
            body.seek(0)
            return Reply(response.status_code, response.headers, body.read(_LONGEST_ERROR if is_download else -1))

    def _followed(self, session: httpx.Client, method: str, path: str, parameters: Mapping[str, str]) -> httpx.Response:
        """Send a request and follow its redirects. httpx would turn a POST into a GET without the query."""
        home = httpx.URL(self.service.url)
        for name in parameters:  # an address copied from a browser may have a question of its own
            home = home.copy_remove_param(name)
        url = home.copy_with(path=f"{home.path.rstrip('/')}/{path}") if path else home
        for _ in range(MOST_REDIRECTS + 1):
            # A step from http to https stays on the server, but one back does not.
            is_home = (home.host, home.port) == (url.host, url.port) and url.scheme in (home.scheme, "https")
            secret = dict(self.service.tokens)
            query = [(name, value) for name, value in url.params.multi_items() if name not in secret]
            if parameters.keys() <= url.params.keys():  # the new address has the question in it
                method = "GET"
            wanted = [*home.params.multi_items(), *(parameters.items() if method == "GET" else ())]
            query += [(name, value) for name, value in wanted if name not in url.params]
            query += secret.items() if is_home else ()
            # The SPARQL protocol wants the dataset beside the query, so in the form of a POST.
            dataset = {name: home.params.get_list(name) for name in _DATASET if name in home.params}
            form = {**parameters, **dataset}
            query = [pair for pair in query if method == "GET" or pair[0] not in dataset]
            request = session.build_request(
                method,
                url.copy_with(userinfo=b"", query=urlencode(query, quote_via=quote).encode() or None),
                data=form if method == "POST" else None,
                headers=self.service.headers if is_home else None,
            )
            response = _sent(session, request, self.service.login if is_home else None, self.service.is_digest)
            if not response.has_redirect_location:
                if response.status_code == httpx.codes.UNAUTHORIZED and not is_home:
                    host = url.netloc.decode()
                    raise InputError(self.service.message("remote.login-elsewhere", scheme=url.scheme, host=host))
                return response
            response.close()
            url = url.join(response.headers["location"])
            method = "GET" if response.status_code == httpx.codes.SEE_OTHER else method
        raise InputError(self.service.message("remote.too-many-redirects", limit=MOST_REDIRECTS))

    @contextmanager
    def _session(self) -> Iterator[httpx.Client]:
        def has_no_token(_record: logging.LogRecord) -> bool:
            return not self.service.tokens

        contact = quote(os.environ.get("GNDGRAPH_CONTACT", "").strip(), safe=" ;:@/.,+=")
        agent = _USER_AGENT + f" ({contact})" * bool(contact)
        headers = {"Accept": self.accept, "Accept-Encoding": "gzip", "User-Agent": agent}
        certificates = _certificates(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))
        try:
            session = httpx.Client(headers=headers, timeout=min(self.service.timeout, 1e6), verify=certificates)
        except (ValueError, ImportError, httpx.InvalidURL):
            raise InputError(Message("remote.proxy")) from None
        logging.getLogger("httpx").addFilter(has_no_token)  # it logs each URL
        try:
            with session:
                yield session
        finally:
            logging.getLogger("httpx").removeFilter(has_no_token)


def _sent(
    session: httpx.Client, request: httpx.Request, login: tuple[str, str] | None, is_digest: bool
) -> httpx.Response:
    response = session.send(request, auth=None if is_digest else login, stream=True)
    if response.status_code != httpx.codes.UNAUTHORIZED:
        return response
    wants_digest = "digest " in response.headers.get("www-authenticate", "").lower()
    if (login and not wants_digest) or not (login := login or _login_in_netrc(request.url.host)):
        return response
    response.close()
    request.headers.pop("authorization", None)
    return session.send(request, auth=httpx.DigestAuth(*login) if wants_digest else login, stream=True)


def _login_in_netrc(host: str) -> tuple[str, str] | None:
    try:
        entry = netrc.netrc(os.environ.get("NETRC")).hosts.get(host)  # not `default`, which any host would get
    except OSError:
        return None
    except (netrc.NetrcParseError, UnicodeError):  # their messages quote the file
        raise InputError(Message("remote.netrc", host=host)) from None
    return (entry[0], entry[2] or "") if entry else None


@cache
def _certificates(file: str | None, folder: str | None) -> ssl.SSLContext:
    """Return the authorities to trust. httpx takes those in the file or folder that the environment names."""
    try:
        context = httpx.create_ssl_context()
    except OSError as error:
        name, path = ("SSL_CERT_FILE", file) if file else ("SSL_CERT_DIR", folder)
        reason = Message("remote.no-certificates") if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(Message("remote.certificates", variable=name, path=path, reason=reason)) from None
    context.load_default_certs()  # an institution's own authority is known only to the system
    return context
