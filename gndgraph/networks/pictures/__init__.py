"""Networks as pictures: a `diagram` is split into `panels`, whose `figures` get a `layout`, `routing` and `svg`."""
