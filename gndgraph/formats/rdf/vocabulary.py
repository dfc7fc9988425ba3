"""A vocabulary is a namespace whose terms are its attributes."""

from functools import lru_cache
from urllib.parse import quote


@lru_cache(maxsize=4096)
def _escaped(code: str) -> str:
    return quote(code, safe="*")


class Vocabulary:
    """`gndo.surname` is that term's IRI in angle brackets."""

    def __init__(self, namespace: str) -> None:
        self._namespace = namespace

    def __getattr__(self, name: str) -> str:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self.__dict__[name] = f"<{self._namespace}{name}>"
        return term

    def __getitem__(self, code: str) -> str:
        """Return the term for a code from the data, whatever characters the code has."""
        return f"<{self._namespace}{_escaped(code)}>"
