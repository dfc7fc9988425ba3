"""This module finds rules by a word, or by the tag of a field in any notation."""

import re
from functools import cache

from gndgraph.formats.records.fields import rows
from gndgraph.mapping.search_words import words
from gndgraph.messages import LANGUAGES
from gndgraph.reports.captions import caption_of
from gndgraph.validation.rulebook import Rule, rulebook

_MOST_WORDS = 12


def rules_with(text: str, language: str) -> list[Rule]:
    """Return the rules that fit all words of a text, in either language."""
    wanted = text.replace("$", " $").split()[:_MOST_WORDS]
    return [rule for rule in rulebook().rules(language) if all(_fits(rule, word) for word in wanted)]


def _fits(rule: Rule, word: str) -> bool:
    tag, (said, plain) = word.upper(), _texts()[rule.rule]
    # 024 and 035 mean other fields in other notations, and the rules speak PICA3.
    numbers = {row.number for row in rows() if tag == row.number}
    if numbers := numbers or {row.number for row in rows() if tag in (row.pica.tag, row.marc.tag, row.aleph.tag)}:
        return not numbers.isdisjoint([*rule.fields, *re.findall(r"\b\d{3}\b", rule.summary)])
    return word in said if word.startswith("$") else " ".join(words(word)) in plain


@cache
def _texts() -> dict[str, tuple[str, str]]:
    """Return all that each rule says, as it is written and in plain letters."""
    texts: dict[str, str] = {}
    for language in LANGUAGES:
        for rule in rulebook().rules(language):
            fields = (caption_of("codes.field-", number, language) for number in rule.fields)
            own = rule.summary, rule.reason, rule.source, *rule.messages, *fields
            texts[rule.rule] = " ".join([texts.get(rule.rule, rule.rule), *own])
    return {name: (text, " ".join(words(text))) for name, text in texts.items()}
