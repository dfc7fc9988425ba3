"""This package identifies persons: it reads their facts, searches for candidates, and scores how alike two are."""
