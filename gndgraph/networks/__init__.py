"""This package follows the links between persons, in time that grows only with the size of the answer."""
