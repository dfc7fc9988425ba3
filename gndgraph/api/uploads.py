"""This module reads an uploaded file as the text that its user could have pasted."""

import io

from gndgraph.formats.inputs import Input

_CHUNK = 1 << 16


def text_in(file: io.BytesIO, name: str, most_bytes: int) -> str | None:
    """Return a file's text, whatever its encoding and compression, or None if it is too long. Raises InputError."""
    file.name, data = name, bytearray()
    for chunk in Input(file).chunks(_CHUNK):
        data += chunk
        if len(data) > most_bytes:
            return None
    return data.decode(errors="replace")
