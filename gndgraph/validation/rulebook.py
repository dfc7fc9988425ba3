"""This module groups the shapes into rules, and chooses among the rules."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal

import pyoxigraph

from gndgraph.errors import one_of
from gndgraph.formats.rdf.terms import gg, is_iri, literal, local_name, rdfs, sh, text_of
from gndgraph.formats.vocabularies import with_word_lists, word_sources
from gndgraph.messages import LANGUAGES as LANGUAGES
from gndgraph.messages import Message
from gndgraph.runtime.cache import cached
from gndgraph.runtime.notices import Notice, Notify, log_notice
from gndgraph.runtime.resources import SHAPES
from gndgraph.shacl import shapes_graph
from gndgraph.shacl.shapes_graph import ShapesFile, ShapesGraph

Severity = Literal["error", "warning", "info"]
Names = str | Iterable[str]
"""Names come as a list, or as one string with commas between them."""
Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")
PROFILES = ("rda", "current", "transition")
ENGINES = ("compiled", "pyshacl")
GROUPS = ("record", "names", "dates", "titles", "designations", "pseudonyms", "families", "relations", "transition")
DUPLICATE_RULE = "possible-duplicate"
_OWN_GROUP = "own"


WITH_WORDS = {gg.wordPattern: sh.pattern, gg.wordSelect: sh.select}
"""Each property that names kinds of words becomes this property of SHACL once the words are filled in."""


@cache
def builtin_files() -> tuple[ShapesFile, ...]:
    """Return all files but word-patterns.ttl, which is a copy of the vocabularies for other engines."""
    paths = sorted(path for path in SHAPES.glob("*.ttl") if path.stem != "word-patterns")
    return tuple(ShapesFile(path.name, path.read_bytes(), is_trusted=True) for path in paths)


class ShapesWithWords(ShapesGraph):
    def add(self, subject: str, predicate: str, value: str) -> None:
        super().add(subject, predicate, value)
        if predicate in WITH_WORDS:
            self.properties[subject][WITH_WORDS[predicate]] = [str(pyoxigraph.Literal(with_word_lists(text_of(value))))]


def _shapes_with(own_shapes: tuple[ShapesFile, ...]) -> ShapesGraph:
    """Return the built-in shapes, from the cache if it has them, together with a library's own."""
    files, shapes = builtin_files(), ShapesWithWords(())

    def parsed() -> list[Any]:
        graph, numbers = ShapesWithWords(files), {file: number for number, file in enumerate(files)}
        return [graph.properties, [numbers[graph.file_of[subject]] for subject in graph.properties]]

    code = [Path(name).read_bytes() for name in (__file__, shapes_graph.__file__)]
    shapes.properties, numbers = cached("shapes", [*code, *word_sources(), *(file.data for file in files)], parsed)
    shapes.file_of = {subject: files[number] for subject, number in zip(shapes.properties, numbers, strict=True)}
    for number, file in enumerate(own_shapes, len(files)):
        shapes.read(file, number)
    return shapes


@dataclass(frozen=True, slots=True)
class Rule:
    """This is a cataloguing rule. Its examples `wrong` and `right` are records in PICA3 or the Aleph notation."""

    rule: str
    group: str
    severity: Severity
    profiles: tuple[str, ...]
    source: str
    summary: str
    messages: tuple[str, ...]
    wrong: str
    right: str
    spans_records: bool
    needs_catalogue_layer: bool
    """A rule that cannot be decided on plain GND triples stays silent there."""
    fields: tuple[str, ...] = ()
    """The rule is about the fields with these PICA3 numbers."""
    reason: str = ""
    """The summary says what the rule demands, and the reason says why."""


@dataclass(frozen=True)
class Choice:
    """A choice says what to check and how. It is all that a worker needs to know."""

    rules: tuple[str, ...]
    profile: str = "rda"
    own_shapes: tuple[ShapesFile, ...] = ()
    engine: str = "compiled"
    language: str = "en"
    left_out: tuple[str, ...] = ()
    """These rules belong to the profile, but were not chosen."""


class Rulebook:
    def __init__(self, own_shapes: tuple[ShapesFile, ...]) -> None:
        self.shapes = shapes = _shapes_with(own_shapes)
        self.targeted: dict[str, list[str]] = {}
        """Each rule has these shapes with targets. The first describes the rule, and the others are `gg:partOf` it."""
        self.rule_of: dict[str, str] = {}
        """The results of each shape are reported under this rule."""
        self._sorted_rules = cache(self._sort_rules)
        in_order = sorted(shapes.targeted_shapes(), key=lambda shape: bool(shapes.all(shape, gg.partOf)))
        for shape in in_order:
            whole = shapes.one(shape, gg.partOf) or shape
            name = local_name(whole.replace(":", "/")) if is_iri(whole) else Path(shapes.file_of[whole].name).stem
            if self.is_own(shape) and not self.is_own(self.targeted.get(name, [shape])[0]):
                name = f"{_OWN_GROUP}-{name}"
            self.targeted.setdefault(name, []).append(shape)
            self._claim(shape, name)

    def _claim(self, shape: str, name: str) -> None:
        self.rule_of[shape] = name
        for nested in self.shapes.all(shape, sh.property):
            if nested not in self.rule_of:
                self._claim(nested, name)

    def is_own(self, shape: str) -> bool:
        return not self.shapes.is_trusted(shape)

    def severity(self, shape: str) -> Severity:
        levels: dict[str | None, Severity] = {None: "error", sh.Violation: "error", sh.Info: "info"}
        return levels.get(self.shapes.one(shape, sh.severity), "warning")

    def spans_records(self, name: str) -> bool:
        """Return whether a rule needs several records at once. A library's own rule does, unless it says otherwise."""
        shape = self.targeted[name][0]
        return (self.shapes.text(shape, gg.spansRecords) or str(self.is_own(shape)).lower()) == "true"

    def shapes_of(self, name: str, profile: str) -> list[str]:
        main, *parts = self.targeted[name]
        if self.is_own(main):
            return [shape for shape in (main, *parts) if not self.shapes.says(shape, sh.deactivated)]
        replacements = [part for part in parts if literal(profile) in self.shapes.all(part, gg.profile)]
        return (replacements or [main]) + [
            part
            for part in parts
            if not self.shapes.all(part, gg.profile) and self.shapes.text(part, gg.exceptInProfile) != profile
        ]

    def rules(self, language: str = "en") -> list[Rule]:
        """Return the rules group by group. In each group, the rules of the guides come before today's."""
        return list(self._sorted_rules(language))

    def _sort_rules(self, language: str) -> list[Rule]:
        names = sorted(
            self.targeted, key=lambda name: self.shapes.file_of[self.targeted[name][0]].name.startswith("current-")
        )
        rules = [self._rule(name, language) for name in names]
        return sorted(rules, key=lambda rule: GROUPS.index(rule.group) if rule.group in GROUPS else len(GROUPS))

    def _rule(self, name: str, language: str) -> Rule:
        shapes, shape = self.shapes, self.targeted[name][0]
        messages = (shapes.in_language(each, sh.message, language) for each in self.targeted[name])
        return Rule(
            rule=name,
            group=shapes.text(shape, gg.group) or _OWN_GROUP,
            severity=self.severity(shape),
            profiles=tuple(map(text_of, shapes.all(shape, gg.profile))) or PROFILES,
            source=shapes.in_language(shape, gg.source, language) or Path(shapes.file_of[shape].name).name,
            summary=shapes.in_language(shape, rdfs.comment, language) or "",
            messages=tuple(dict.fromkeys(filter(None, messages))),
            wrong=shapes.text(shape, gg.wrong) or "",
            right=shapes.text(shape, gg.right) or "",
            spans_records=self.spans_records(name),
            needs_catalogue_layer=shapes.says(shape, gg.needsCatalogueLayer),
            fields=tuple(dict.fromkeys(filter(None, (shapes.text(each, gg.field) for each in self.targeted[name])))),
            reason=shapes.in_language(shape, gg.reason, language) or "",
        )


@lru_cache(maxsize=4)
def rulebook(own_shapes: tuple[ShapesFile, ...] = ()) -> Rulebook:
    return Rulebook(own_shapes)


def choose(
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
    shapes: Paths = (),
    engine: str = "compiled",
    lang: str = "en",
    notify: Notify = log_notice,
) -> Choice:
    """Return the choice for these options. Raise UsageError for an unknown name, and InputError for broken shapes."""
    one_of(Message("shapes.profile"), profile, PROFILES)
    files: tuple[ShapesFile, ...] = ()
    if paths := [shapes] if isinstance(shapes, str | os.PathLike) else list(shapes):
        from gndgraph.validation.own_shapes import read_shapes

        files = tuple(read_shapes(path, notify) for path in paths)
    book = rulebook(files)
    rules = book.rules()
    selected, ignored = _named(select, rules), _named(ignore, rules)
    own = {rule.rule for rule in rules if book.is_own(book.targeted[rule.rule][0])}
    wanted = selected or {rule.rule for rule in rules}
    if not wanted & own:  # whoever names a file of shapes means them to run
        wanted |= own
    chosen = tuple(rule.rule for rule in rules if rule.rule in wanted - ignored and profile in rule.profiles)
    if not chosen:
        notify(Notice(Message("shapes.nothing-chosen", profile=profile)))
    left_out = tuple(rule.rule for rule in rules if profile in rule.profiles and rule.rule not in chosen)
    one_of(Message("shapes.engine"), engine, ENGINES)
    return Choice(chosen, profile, files, engine, one_of(Message("shapes.language"), lang, LANGUAGES), left_out)


def listed(names: Names) -> list[str]:
    return (names if isinstance(names, str) else ",".join(names)).replace(",", " ").split()


def _named(names: Names, rules: list[Rule]) -> set[str]:
    known = list(dict.fromkeys(name for rule in rules for name in (rule.rule, rule.group)))
    words = {one_of(Message("shapes.rule-or-group"), word, known) for word in listed(names)}
    return {rule.rule for rule in rules if rule.rule in words or rule.group in words}
