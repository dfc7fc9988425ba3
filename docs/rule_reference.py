"""Prints rule-reference.md from the shapes. `make docs` runs it, and a test fails when the page is stale."""

import sys
from itertools import groupby

import gndgraph
from gndgraph.corrections.remedies import has_correction
from gndgraph.formats.rdf.terms import gg
from gndgraph.validation.rulebook import rulebook

USAGE = "what the person's own resources and reference works have most often"
SECTIONS = [
    ("9.2.2.2 to 9.2.2.7", "Sources, choice, fullness, language and change of name", f"Depends on {USAGE}."),
    ("9.2.2", "A preferred name", "preferred-name name-structure name-punctuation personal-name-inverted "
        "name-direct-order title-position preferred-name-latin sorting-mark name-capitals name-marks name-characters"),
    ("9.2.2.8", "Several identities", "pseudonyms"),
    ("9.2.2.9", "A surname alone", "forename-ellipsis"),
    ("9.2.2.9.3", "A surname with a word", "surname-only-variant"),
    ("9.2.2.9.4", "A spouse's name", "Whether the person's own name is known is not in the record."),
    ("9.2.2.9.5", "Words for kinship", "kinship-term-position transition-kinship-term"),
    ("9.2.2.11.1", "Prefixes", "prefix-position prefix-form"),
    ("9.2.2.13", "Members of former ruling houses", "former-ruling-house"),
    ("9.2.2.14", "Titles of nobility", "noble-class noble-title-relation transition-noble-title noble-title-form "
        "noble-title-german noble-title-code"),
    ("9.2.2.14 to 9.2.2.17", "Whether a title belongs in the name", "Depends on whether its bearer used it."),
    ("9.2.2.18", "Epithets", "epithet-position"),
    ("9.2.2.18", "Personal names", f"Which name or epithet is meant depends on {USAGE}."),
    ("9.2.2.20", "Royal names", "ruler-name-form ruler-name-german numbering-position"),
    ("9.2.2.24", "Pseudo-names", "pseudo-name-variant"),
    ("9.2.3, 9.5", "Variant and fuller names", "variant-code fuller-name fuller-name-code variant-same script-code "
        "script-language other-file-name"),
    ("9.3.2, 9.3.3", "Birth and death", "life-dates-once life-dates-form exact-date-form exact-dates-need-years "
        "exact-dates-agree living-exact-date birth-placeholder lifespan death-year-missing date-future"),
    ("9.3.4", "Period of activity", "exact-date-form date-order activity-date-code activity-dates-form "
        "active-before-birth active-after-death"),
    ("9.4.1.3", "Titles as relations", "title-relation class-code"),
    ("9.4.1.4", "Rulers", "ruler-name-form ruler-title-german numbering-form ruler-relation-in-name ruler-code "
        "title-missing kinship-code"),
    ("9.4.1.5", "Nobles", "noble-prefix-in-title noble-class"),
    ("9.4.1.6", "Popes", "pope-form title-missing"),
    ("9.4.1.7", "Bishops", "bishop-see prince-bishop-title religious-title-modern"),
    ("9.4.1.8", "Other religious persons", "religious-title-modern order-after-title"),
    ("9.4.1.9", "Rank, honour, office", "rank-in-name"),
    ("9.6.1.4", "Saints and the blessed", "saint-in-name saint-exception saint-order saint-class blessed-in-name "
        "transition-saint designation-german"),
    ("9.6.1.5", "Spirits", "spirit-designation spirit-class"),
    ("9.6.1.6", "Persons of scripture", "scripture-designation scripture-dates designation-order addition-relation"),
    ("9.6.1.7", "Gods and fictional persons", "god-designation fictional-designation designation-code "
        "designation-variant designation-class"),
    ("9.6.1.8", "Real non-human entities", "animal-designation addition-relation"),
    ("9.6.1.9, 9.17", "Other designations, biography", "Free text in 678."),
    ("9.7", "Gender", "gender-code designation-gender family-gender role-gender forename-gender"),
    ("9.8, 9.9, 9.11, 9.13, 9.15", "Places, affiliation, field", "relation-code-missing relation-code-unknown "
        "characteristic-place link-target-type relation-code-entity relation-code-obsolete study-subject"),
    ("9.10", "Country", "country-code country-code-value country-code-state"),
    ("9.12", "Address", "living-address email-address"),
    ("9.14, 10.8", "Language", "language-code"),
    ("9.16", "Occupation", "occupation-once occupation-code occupation-gender"),
    ("9.16, 9.19.1.1", "Occupation in the name", "Depends on whether the name suggests a person."),
    ("9.18, 10.10", "Identifier", "identifier external-identifier external-identifier-shared retired-number"),
    ("9.19", "Access points of persons", "individualized name-record dates-in-name heading-dates person-unique "
        "addition-not-allowed individualized-level"),
    ("10.2", "Name of a family", "family-name-form"),
    ("10.2.2", "Choice of a family's name", "Depends on the name by which it is best known."),
    ("10.3", "Type of family", "family-type family-class"),
    ("10.4", "Date", "family-date-in-name family-date-relation family-date-agrees family-no-life-dates"),
    ("10.5", "Place", "family-place-once family-place-relation"),
    ("10.5", "A place for every family", "The guides' own examples lack it where none is known."),
    ("10.6", "Prominent member", "family-member-relation family-place-or-member member-link-target "
        "family-member-code"),
    ("10.7", "Hereditary title", "family-hereditary-title"),
    ("10.9", "Family history", "Free text in 678."),
    ("10.11", "Access points of families", "family-qualifier-order family-unique"),
    ("19.2.1.1", "Siblings are no family", "family-not-siblings"),
    ("19.2.1.1", "A family as creator", "Depends on how the work presents itself."),
]  # fmt: skip


def why_not_on_triples(name):
    book = rulebook()
    if not (reason := book.shapes.text(book.targeted[name][0], gg.whyNotOnTriples)):
        raise SystemExit(f"{name} needs the catalogue layer, but has no gg:whyNotOnTriples")
    return reason


def lines():
    rules = list(gndgraph.rules())
    yield (
        "# Rule reference\n\nGenerated from `shapes/` by `make docs`. [Checking records](rules.md) says how "
        "to run them.\n"
    )
    for group, members in groupby(rules, lambda rule: rule.group):
        yield f"## {group}\n"
        for rule in members:
            notes = [f"**{rule.severity}**", f"profiles: {', '.join(rule.profiles)}", f"source: {rule.source}"]
            notes += ["spans records"] * rule.spans_records
            notes += ["has a [correction](corrections.md)"] * has_correction(rule.rule)
            summary = f"{rule.summary} {rule.reason}".replace("$", r"\$")
            yield f"### {rule.rule}\n\n{summary}\n\n{' · '.join(notes)}\n"
            if rule.needs_catalogue_layer:
                yield f"Plain GND triples cannot decide it. {why_not_on_triples(rule.rule)}\n"
            yield f"```text\n# wrong\n{rule.wrong}\n\n# right\n{rule.right}\n```\n"
    yield "## From RDA to the rules\n\n| RDA | Subject | Rules, or why data cannot decide |\n|---|---|---|"
    known = {name for rule in rules for name in (rule.rule, rule.group)}
    for section, subject, text in SECTIONS:
        if not text.endswith("."):
            if unknown := set(text.split()) - known:
                raise SystemExit(f"there is no rule {', '.join(unknown)}")
            text = ", ".join(f"[{name}](#{name})" for name in text.split())
        yield f"| {section} | {subject} | {text} |"


if __name__ == "__main__":
    sys.stdout.buffer.write("".join(f"{line}\n" for line in lines()).encode())
