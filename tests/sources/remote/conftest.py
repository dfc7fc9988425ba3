import time
from types import SimpleNamespace

import pytest


@pytest.fixture(autouse=True)
def pauses(monkeypatch, tmp_path):
    """The pauses between requests, which are noted instead of made. No proxy or login of the user's takes part."""
    noted = []
    monkeypatch.setattr(
        "gndgraph.sources.remote.http.time", SimpleNamespace(sleep=noted.append, monotonic=time.monotonic)
    )
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return noted
