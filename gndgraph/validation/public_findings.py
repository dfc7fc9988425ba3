"""This module takes the text of editorial notes (667) out of findings, before a visitor sees them.

It knows no rule, and looks only at what a finding quotes. So it also holds for rules and corrections that come later.
"""

import re
from dataclasses import fields, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

from gndgraph.formats.rdf.terms import gg, is_blank, text_of
from gndgraph.formats.rdf.triples import Triples
from gndgraph.mapping.editorial_notes import note_nodes
from gndgraph.mapping.search_words import words
from gndgraph.messages import wording
from gndgraph.validation.findings import Finding

_NEVER_FROM_A_NOTE = ("rule", "severity", "id", "iri", "heading", "field", "file", "line", "level", "library")
_QUOTING = [each.name for each in fields(Finding) if each.name not in (*_NEVER_FROM_A_NOTE, "message", "_origin")]
_SUBFIELD_CODE = re.compile(r"[$ƒ|\x1f]\w")
_PUBLIC_MARK = ["basic", "heading"]


class EditorialNotes:
    """These are the notes of one record."""

    def __init__(self, triples: Triples) -> None:
        self._triples, self._nodes = triples, note_nodes(triples)
        values = (value for node, key, value in self._statements if node in self._nodes and key != gg.field)
        self._texts = [text for text in map(text_of, values) if text and words(text) != _PUBLIC_MARK]
        self._words = set(words(" ".join(self._texts)))

    @cached_property
    def _statements(self) -> list[tuple[str, str, str]]:
        return [each for each in self._triples.statements() if not is_blank(each[2])] if self._nodes else []

    @cached_property
    def _public_text(self) -> str:
        return "\n".join(text_of(value) for node, _, value in self._statements if node not in self._nodes)

    def _are_quoted_in(self, text: str | None) -> bool:
        """Return whether a text has a whole note, or a word of one, that stands nowhere else in the record."""
        if not (text and self._texts):
            return False
        if any(note in text and note not in self._public_text for note in self._texts):
            return True
        shared = self._words.intersection(words(f"{text} {_SUBFIELD_CODE.sub(' ', text)}"))
        return bool(shared and shared.difference(words(self._public_text)))

    def removed_from(self, finding: Finding, language: str) -> Finding:
        """Return a finding of this record for the public. It still counts, and names its rule and its record."""
        changes: dict[str, Any] = {name: None for name in _QUOTING if self._are_quoted_in(getattr(finding, name))}
        if any(map(self._are_quoted_in, finding._origin.result.bindings.values())):
            changes["message"] = wording("site.finding-quotes-note", language)
        return replace(finding, file=finding.file and PurePath(finding.file).name, **changes)
