"""This module finds the folders of the shapes, the ontology and the views."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel holds them inside the package, a checkout beside it.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

SHAPES = _ROOT / "shapes"
ONTOLOGY = _ROOT / "ontology"
QUERIES = _ROOT / "queries"
