"""This package reads what a SOURCE names. The data moves one way, and `reading` drives the steps.

1. `resolver` turns a name into files, stores and endpoints.
2. `formats.inputs` gives the bytes of a file, in UTF-8.
3. `files` recognises their format.
4. The format cuts the bytes into `pieces` of whole records.
5. `batching` groups the pieces, and `batch` reads and maps one group in a worker.
"""
