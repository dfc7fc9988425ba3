"""This module adds to the SHACL engine what the built-in rules expect to find in the data."""

from gndgraph.shacl.engine import Engine

RuleEngine = Engine
