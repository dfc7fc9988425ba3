"""The German for what pages and reports say. The rules have theirs in the shapes, and roles in the ontology."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path

TRANSLATIONS = Path(__file__).parent / "templates" / "de.json"


@cache
def translator(language: str) -> Callable[[str], str]:
    words: dict[str, str] = json.loads(TRANSLATIONS.read_bytes()) if language == "de" else {}
    return lambda text: words.get(text, text)
