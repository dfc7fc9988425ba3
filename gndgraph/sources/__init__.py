"""This package reads what a SOURCE names. The data moves one way, and `reading` drives the steps.

1. `opener` turns a name into files, stores and endpoints.
2. `files` takes the bytes of a file from `formats.inputs`, and recognises their format.
3. The format cuts the bytes into `pieces` of whole records.
4. `batching` groups the pieces, and `batch` reads and maps one group in a worker.
"""
