"""The result of a load."""

from gndgraph.store.changes import Loaded

__all__ = ["Loaded"]
