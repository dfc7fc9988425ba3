"""This module writes a list of rules, and the explanation of one rule."""

from collections.abc import Iterable, Iterator
from textwrap import fill, indent

from gndgraph.corrections.remedies import has_correction
from gndgraph.messages import Message, wording
from gndgraph.reports import tables
from gndgraph.validation.rulebook import Rule

_KEYS = ("rule", "group", "severity", "profiles", "source", "summary", "reason")


def written_rules(rules: Iterable[Rule], format: str, language: str = "en") -> Iterator[bytes]:
    if format == "text":
        return tables.as_columns(
            (rule.group, rule.rule, wording(f"reports.severity-{rule.severity}", language), rule.summary)
            for rule in rules
        )
    return tables.written(tables.as_rows(rules, _KEYS), _KEYS, format)


def explanation(rule: Rule, language: str) -> Iterator[str]:
    """Yield the lines that say what a rule finds, where it comes from, and how a wrong and a right record look."""

    def say(id: str, **arguments: object) -> str:
        return wording(id, language, **arguments)

    yield f"{rule.rule}  {rule.severity}\n\n{fill(rule.summary, 100)}\n"
    yield fill(say("shapes.reason", reason=rule.reason), 100) + "\n"
    if language != "en":  # the first line has the word that --fail-on takes
        yield say("cli.rule-severity", severity=Message(f"reports.severity-{rule.severity}"))
    yield say("cli.rule-group", group=rule.group)
    yield say("cli.rule-profiles", profiles=", ".join(rule.profiles))
    yield say("cli.rule-source", source=rule.source)
    if rule.spans_records:
        yield say("cli.spans-records")
    if has_correction(rule.rule):
        yield say("cli.has-correction")
    if rule.needs_catalogue_layer:
        yield say("cli.needs-catalogue-layer")
    yield "\n" + say("cli.rule-messages")
    for message in rule.messages:
        yield fill(message, 100, initial_indent="  - ", subsequent_indent="    ")
    yield f"\n{say('cli.wrong-example')}\n{indent(rule.wrong, '  ')}"
    yield f"\n{say('cli.right-example')}\n{indent(rule.right, '  ')}"
