"""This module picks the rules that the command `rules` lists or explains."""

from gndgraph.api.checking import rules
from gndgraph.errors import one_of
from gndgraph.messages import Message
from gndgraph.validation.rulebook import PROFILES, Rule


def rules_named(name: str | None, profile: str | None, language: str) -> list[Rule]:
    """Return the rule or group of this name, as far as the profile has it. None stands for any name or profile."""
    chosen = list(rules(lang=language))
    if name is not None:
        one_of(Message("cli.rule-or-group"), name, dict.fromkeys(word for x in chosen for word in (x.rule, x.group)))
        chosen = [rule for rule in chosen if name in (rule.rule, rule.group)]
    if profile is not None:
        one_of(Message("cli.profile"), profile, PROFILES)
        chosen = [rule for rule in chosen if profile in rule.profiles]
    return chosen
