"""`Input` has moved to formats/inputs.py."""

from gndgraph.formats.inputs import Input as Input
