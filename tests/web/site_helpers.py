"""A site in the test's own process, which starts and checks drafts far quicker than `gndgraph serve`."""

import socket
import threading
from contextlib import closing, contextmanager
from types import SimpleNamespace

import uvicorn

from gndgraph.api.served_duplicates import StoredDuplicates
from gndgraph.api.serving import serving
from gndgraph.web.check import Checks
from gndgraph.web.server import application
from helpers import PATIENCE


@contextmanager
def serving_here(source, profile="rda"):
    """Yield the served store and the address of its site."""
    checks = Checks()
    checks.process = SimpleNamespace(make_ready=lambda: None, run=lambda task, _seconds: task())
    with (
        serving(source, profile, PATIENCE) as site,
        closing(StoredDuplicates(site)) as duplicates,
        socket.create_server(("127.0.0.1", 0)) as listener,
    ):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        app = application(site, checks, duplicates)
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, lifespan="off"))
        (thread := threading.Thread(target=server.run, args=([listener],))).start()
        try:
            yield site, f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


def texts(page, path):
    return [" ".join(each.text_content().split()) for each in page.xpath(path)]
