"""This package draws networks: a `diagram` is split into `panels`, which get a `layout`, `routing` and `svg`."""
