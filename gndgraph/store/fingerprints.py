"""This module tells whether the code and the data files that derive a store's tables have changed in meaning.

The code is found by following imports, so there is no list of modules that could go out of date.
"""

import ast
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from hashlib import blake2b
from pathlib import Path

from pyoxigraph import BlankNode, Literal, RdfFormat, parse

from gndgraph.formats.rdf.sparql import tokens
from gndgraph.formats.rdf.terms import gg, rdfs, sh

PACKAGE = Path(__file__).parents[1]
WITHOUT_INFLUENCE = ("errors", "messages", "runtime", "sources", "store")
"""These modules and packages carry records and results about, but do not decide what is derived from a record."""

_IMPORT = re.compile(rb"from gndgraph((?:\.\w+)*) import (\([^)]*\)|.*)")
_QUERIES = (sh.select, sh.ask, gg.wordSelect)


class Fingerprint:
    """A fingerprint covers a module, all that it imports from gndgraph, and some data files or folders.

    Raises FileNotFoundError if a module, file or folder is gone.
    """

    def __init__(self, module: Path, data: Iterable[Path] = (), package: Path = PACKAGE) -> None:
        self.files = _with_imports(module, package)
        for path in data:
            found = sorted(file for file in path.rglob("*") if file.suffix in _MEANINGS) if path.is_dir() else [path]
            self.files |= {file: file.read_bytes() for file in found}

    @cached_property
    def of_text(self) -> str:
        """Return a digest that changes with every byte. It takes milliseconds."""
        return _digest(self.files.values())

    @cached_property
    def of_meaning(self) -> str:
        """Return a digest that ignores comments, docstrings and layout. It has to parse every file."""
        texts = ((file.suffix, data.decode().replace("\r\n", "\n")) for file, data in self.files.items())
        return _digest(ascii(_MEANINGS.get(suffix, str)(text)).encode() for suffix, text in texts)


def _digest(contents: Iterable[bytes]) -> str:
    return blake2b(b"\0".join(contents), digest_size=10).hexdigest()


def _with_imports(module: Path, package: Path) -> dict[Path, bytes]:
    """Return the content of a module and of those that it imports, directly or not, also inside of functions."""
    contents, waiting = {}, [module]
    while waiting:
        if (file := waiting.pop()) not in contents:
            contents[file] = file.read_bytes()
            waiting += _imported_files(contents[file], package)
    return dict(sorted(contents.items(), key=lambda pair: pair[0].parts))


def _imported_files(code: bytes, package: Path) -> Iterator[Path]:
    for match in _IMPORT.finditer(code):
        if code[code.rfind(b"\n", 0, match.start()) + 1 : match.start()].strip():  # it is quoted in a comment
            continue
        steps = match[1].decode().split(".")[1:]
        if steps and steps[0] in WITHOUT_INFLUENCE:
            continue
        if not (path := package.joinpath(*steps)).is_dir():
            yield path.with_suffix(".py")
            continue
        for name in re.findall(r"(\w+)(?: as \w+)?", re.sub("#.*", "", match[2].decode())):
            if steps or name not in WITHOUT_INFLUENCE:
                candidates = (path / f"{name}.py", path / name / "__init__.py")
                yield next(filter(Path.is_file, candidates), path / "__init__.py")


def _syntax_tree(node: object) -> object:
    """Return a syntax tree as plain lists. Empty fields are left out, since newer versions of Python add some."""
    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.JoinedStr):  # some versions of Python put empty strings between the placeholders
        return ["JoinedStr", *filter(None, map(_syntax_tree, node.values))]
    if isinstance(node, ast.AST):
        fields = ((name, value) for name, value in ast.iter_fields(node) if value and name != "ctx")
        return [type(node).__name__, *[(name, _syntax_tree(value)) for name, value in fields]]
    if isinstance(node, list):
        return [_syntax_tree(each) for each in node if not _is_docstring(each)]
    return node


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _query_tokens(query: str) -> list[str]:
    return [token.text for token in tokens(query)]


def _statements(turtle: str) -> list[object]:
    """Return the statements in their order, which decides the order of rules, but without any `rdfs:comment`."""
    numbers: dict[object, int] = {}

    def comparable(term: object) -> object:
        return numbers.setdefault(term, len(numbers)) if isinstance(term, BlankNode) else str(term)

    found: list[object] = []
    for subject, predicate, value, _ in parse(turtle, RdfFormat.TURTLE):
        if (name := str(predicate)) != rdfs.comment:
            is_query = name in _QUERIES and isinstance(value, Literal)
            found.append((comparable(subject), name, _query_tokens(value.value) if is_query else comparable(value)))
    return found


_MEANINGS: dict[str, Callable[[str], object]] = {
    ".py": lambda code: _syntax_tree(ast.parse(code).body),
    ".ttl": _statements,
    ".rq": _query_tokens,
    ".toml": tomllib.loads,
    ".json": str,
}
