"""Follows a text of the manual as a reader would, and holds the output to what the text shows.

| A fenced block of | Is |
|---|---|
| any language, with `file=NAME` | saved under that name |
| `console` | run in a shell. A command that ends in `&` starts a server. `...` stands for any output. |
| `pycon` | run by doctest |
"""

import doctest
import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from helpers import EXAMPLES, PATIENCE, ROOT, free_port, is_listening, started, wait_for

DOCS = ROOT / "docs"
GETTING, FETCHING, UPDATING = "Get the GND", "Check a record as it is today", "Keep a copy current"
KEEPING = "Keep a catalogue's headings current"
"""These recipes need a stand-in for the DNB."""
_PORT = re.compile(r"(?<=127\.0\.0\.1:)\d+|(?<=--port )\d+")
_COUNT_OF_RECORDS = re.compile(r"(?m)^\d+ records? read = .*\n")
# The shell ends the command if the test has not named its own server, so the default address is never asked.
_WITH_LOCAL_SERVICES = """gndgraph() {
    case $1 in
        fetch) command gndgraph "$@" --url "${LOCAL_SRU:?}" ;;
        update) command gndgraph "$@" --url "${LOCAL_OAI:?}" ;;
        *) command gndgraph "$@" ;;
    esac
}
"""


def blocks(text):
    """The language, the name of the file or "", and the content of each."""
    return re.findall(r"(?ms)^```(\w+)(?: file=(\S+))?\n(.*?)^```", text)


def has_examples(text):
    return any(language in ("console", "pycon") for language, _, _ in blocks(text))


def recipes():
    """Their texts, by heading."""
    parts = re.split(r"(?m)^###? (.*)\n", (DOCS / "recipes.md").read_text(encoding="utf-8"))
    return {title: text for title, text in zip(parts[1::2], parts[2::2], strict=True) if has_examples(text)}


@contextmanager
def beside_the_examples(folder):
    """A request to any other host goes to a proxy that refuses it."""
    shutil.copytree(EXAMPLES, folder / "examples")
    with pytest.MonkeyPatch.context() as patch, socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
            value = "127.0.0.1" if name == "no_proxy" else f"http://127.0.0.1:{refusing.getsockname()[1]}"
            patch.setenv(name, value)
            patch.setenv(name.upper(), value)
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        patch.setenv("PYTHONUNBUFFERED", "1")  # results and messages then come in the order of a terminal
        patch.chdir(folder)
        yield


def follow(text):
    """In the current folder, and with a free port in place of each port that the text names."""
    assert has_examples(text)
    ports = {port: str(free_port()) for port in _PORT.findall(text)}
    text, names = _PORT.sub(lambda port: ports[port[0]], text), {}
    with ExitStack() as servers:
        for language, file, content in blocks(text):
            if file:
                Path(file).write_text(content, encoding="utf-8")
            elif language == "pycon":
                examples = doctest.DocTestParser().get_doctest(content, names, "the manual", None, 0)
                assert doctest.DocTestRunner().run(examples, clear_globs=False) == (0, len(examples.examples))
                names = examples.globs
            elif language == "console":
                for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", content):
                    if command.endswith(" &"):
                        _start(command.removesuffix(" &"), servers)
                    else:
                        _run(command, shown)


def _start(command, servers):
    """The server's ports are in its command, or in a file that the command names."""
    settings = [Path(word).read_text(encoding="utf-8") for word in command.split() if word.endswith(".ini")]
    ports = _PORT.findall("\n".join([command, *settings]))
    server = servers.enter_context(started("sh", "-c", f"exec {command}"))
    wait_for(lambda: server.poll() is not None or all(is_listening(int(port)) for port in ports))
    assert server.poll() is None, command


def _run(command, shown):
    done = subprocess.run(
        _WITH_LOCAL_SERVICES + command,
        shell=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=PATIENCE,
        check=False,
    )
    printed = done.stdout if _COUNT_OF_RECORDS.search(shown) else _COUNT_OF_RECORDS.sub("", done.stdout)
    report = f"$ {command}\n{done.stdout}"
    if shown.startswith("gndgraph: "):
        assert done.returncode == 2, report
    else:
        assert done.returncode in ((0, 1) if re.search("validate|references|pyshacl", command) else (0,)), report
    pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n|\.\.\.", shown.expandtabs(4))))
    assert re.fullmatch(pattern, printed.expandtabs(4), re.S), report
