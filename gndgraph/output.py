"""Writes a result to a file, which is replaced only when all of it is there, or to a stream."""

import gzip
import os
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from gndgraph.atomic import new_file
from gndgraph.errors import GndgraphError

Output = str | os.PathLike[str] | IO[bytes]


def write(chunks: Iterable[bytes], output: Output) -> None:
    """A file whose name ends in .gz is compressed. Raises GndgraphError if the output cannot be written."""
    if not isinstance(output, str | os.PathLike):
        try:
            output.writelines(chunks)
            output.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise GndgraphError(f"cannot write the output: {error.strerror or error}") from None
        return
    with new_file(path := Path(output)) as file:
        if path.suffix == ".gz":
            with gzip.GzipFile("", "wb", 4, file, mtime=0) as compressed:
                compressed.writelines(chunks)
        else:
            file.writelines(chunks)
