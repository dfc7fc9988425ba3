"""Only `formats/rdf/` knows how a term is written. Other modules use the functions in `terms.py`."""

import ast
import re

import pytest

from helpers import ROOT

PACKAGE = ROOT / "gndgraph"
EXEMPT = PACKAGE / "formats" / "rdf"
# Typed text, URLs, SPARQL and JSON have brackets and quotes too. Only a variable's name tells them from a term.
NO_TERM = re.compile(
    r"(?:text|url|label|pattern|following|parts|match|token|json|wrapper|file|kinship|\(first)\b|f'<\{service"
    r"|name\.(?:words|startswith\('<'\))"
)
FIRST_CHARACTERS = """(?:'[_<"]{1,3}'|'_:')"""
LOOKS = re.compile(
    "|".join(
        [
            rf".+\[(?:0|:1|:2)\] (?:==|!=|in|not in) \(?{FIRST_CHARACTERS}.*",
            r"""[\w.\[\]]+\.(?:startswith|removeprefix)\(\(?f?'(?:_:|["<]'|<\{|<http).*""",
            r""".+\.[lr]?strip\('<>'\)""",
            r""".+\.r?(?:partition|split)\('"?\^\^'.*""",
            r".+\[1:-1\]",
            r"f'<\{[^<> ]+>'",
            r"f'_:\{[^ ]+'",
            r"f'[^ ]+\^\^\{[^ ]+'",
        ]
    )
)


def looks_into_terms(source):
    kinds = (ast.Compare, ast.Call, ast.Subscript, ast.JoinedStr)
    lines = source.split("\n")
    # To spell out each expression takes seconds, so only those on a line with one of the signs are spelt out.
    suspect = {at for at, line in enumerate(lines, 1) if re.search(r"""1:-1|\^\^|["'][_<]|'"'""", line)}
    nodes = (node for node in ast.walk(ast.parse(source)) if isinstance(node, kinds) and node.lineno in suspect)
    codes = ((node.lineno, ast.unparse(node)) for node in nodes)
    return sorted({line for line, code in codes if LOOKS.fullmatch(code) and not NO_TERM.match(code)})


@pytest.mark.parametrize(
    "code",
    ['term[0] == "_"', 'term[:1] != "<"', "term[0] in '<\"'", 'term.startswith("_:")', "term.startswith('\"')",
     'term.startswith(f"<{GND}")', 'term.strip("<>")', "term[1:-1]", 'f"<{iri}>"', 'f"<{GND}{number}>"',
     'f"_:{label}"', 'f"{literal(text)}^^{xsd.date}"', 'term.rpartition("^^")'],
)  # fmt: skip
def test_the_usual_ways_are_noticed(code):
    assert looks_into_terms(code) == [1]


def test_other_text_is_not_taken_for_a_term():
    assert looks_into_terms('name.startswith("_"), f"PREFIX gg: <{GG}>", f"<b>{text}</b>", url[1:-1]') == []


def test_no_module_outside_formats_rdf_looks_into_a_term():
    files = (file for file in PACKAGE.rglob("*.py") if not file.is_relative_to(EXEMPT))
    found = {file.relative_to(PACKAGE).as_posix(): looks_into_terms(file.read_text("utf-8")) for file in files}
    assert {name: lines for name, lines in found.items() if lines} == {}
