"""An HTTP server on loopback whose answers a test decides."""

import re
import shlex
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from helpers import ROOT


class Request(NamedTuple):
    method: str
    target: str
    parameters: dict
    headers: dict


@contextmanager
def serving(answer):
    """Gives the URL and the requests so far. `answer` takes a request, and gives a body or status, headers and body."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            parameters = dict(parse_qsl(urlsplit(self.path).query) + parse_qsl(form))
            requests.append(Request(self.command, self.path, parameters, dict(self.headers)))
            given = answer(requests[-1])
            status, headers, body = given if isinstance(given, tuple) else (200, {}, given)
            body = body.encode() if isinstance(body, str) else body
            self.send_response_only(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", requests
        finally:
            server.shutdown()


def in_turn(*answers):
    """The last answer is repeated."""
    left = list(answers)
    return lambda _request: left.pop(0) if left[1:] else left[0]


def documented(command):
    """The manual's calls of a command that uses the network, up to a pipe. The caller adds `--url`."""
    text = (ROOT / "docs" / "store.md").read_text(encoding="utf-8")
    calls = [shlex.split(line) for line in re.findall(rf"(?m)^gndgraph ({command} [^|\n]*)", text)]
    assert calls
    return calls


def cut_short(body):
    return 200, {"Content-Length": len(body) + 100}, body[: len(body) // 2]
