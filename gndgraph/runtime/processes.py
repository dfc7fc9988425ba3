"""Starts a function of gndgraph in a new Python. Unlike multiprocessing, that does not run the user's script again."""

import sys
from pathlib import Path


def command_calling(module: str, function: str) -> list[str]:
    """Arguments that are added to the command become those of the function, as strings."""
    path = f"import sys; sys.path.append({str(Path(__file__).parents[2])!r})"
    return [sys.executable, "-P", "-c", f"{path}; from {module} import {function}; {function}(*sys.argv[1:])"]
