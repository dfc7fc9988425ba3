"""This module chooses the rules for a run, and tells the user about each rule that was named but cannot run."""

from gndgraph.corrections.against import AGAINST_RULES, without_rules
from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.validation.rulebook import Choice, Names, Paths, choose, listed, rulebook


def choose_with_notices(
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
    shapes: Paths = (),
    engine: str = "compiled",
    lang: str = "en",
    *,
    notify: Notify,
    has_against: bool = False,
) -> Choice:
    """Return the choice of rules. `has_against` says that there are other records to compare drafts with."""
    named = listed(select)
    choice = choose(profile, named, ignore, shapes, engine, lang, notify)
    for name in () if has_against else AGAINST_RULES:
        if name in named and name in choice.rules:
            notify(Notice(Message("choosing.needs-against", rule=name)))
    for rule in rulebook(choice.own_shapes).rules() if named and choice.rules else ():
        if rule.rule in named and profile not in rule.profiles:
            notify(Notice(Message("choosing.not-in-profile", rule=rule.rule, profile=profile)))
    return choice


def rules_that_run(choice: Choice, *, has_against: bool) -> Choice:
    return choice if has_against else without_rules(choice, *AGAINST_RULES)
