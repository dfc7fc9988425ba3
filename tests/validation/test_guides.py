"""The examples in the five cataloguing guides, which lie beside the corpus."""

import re
from collections import defaultdict

import pytest

from helpers import findings, headings, missing, statements, summary

MISPRINTS = {
    r"\$[I|]": "$l", r"\$Sc": "$c", r"\$n ?l\.": "$nI.", r"dat[1I!]": "datl", r"Ade/?(?=\$)": "Adel",
    r"Friedrich/": "Friedrich", r"548 1328-1398": "548 1328$b1398", r"\$p hilipp": "$P Philipp",
    r"\$P(Friedrich|Albrecht)\$lI\.": r"$P\1$nII.", r" *\[(?!1940)[^\]]*\]$": "", r"\(DE-\.\.\.\)": "(DE-588)...",
}  # fmt: skip
FIELD = re.compile(r"(\d{3}|LDR|FMT) ")
WRAPPED = re.compile(r"\$4|588\)|1490-1545|Vater \$9|Württemberg online|nachweisbar$|\[1940|- 1722")


def examples_in(text):
    text = re.sub(r"\\([$*])", r"\1", text).replace("*", "")
    text = re.sub(
        r"(?m)^(?=008|093).{40,}", lambda line: re.sub(r"(?=(100|400|500|548|550|678) [^-])", "\n", line[0]), text
    )
    examples, current = [], []
    for line in filter(None, map(str.strip, [*text.splitlines(), "end"])):
        for wrong, right in MISPRINTS.items():
            line = re.sub(wrong, right, line)
        is_named = any(each.startswith("100") for each in current)
        if not line or (current and WRAPPED.match(line)):
            current += [line] * bool(line)
            continue
        if current and (not FIELD.match(line) or (is_named and line[:3] in ("008", "093", "100"))):
            examples.append("\n".join(current))
            current = []
        current += [line] * bool(FIELD.match(line))
    # The patterns for a name are no records.
    return [each for each in examples if "JJJJ" not in each]


@pytest.fixture(scope="module")
def guides(corpus):
    paths = sorted((corpus.parent / "guides").glob("*.md")) or missing("the guides are absent")
    return {path.name: examples_in(path.read_text(encoding="utf-8")) for path in paths}


def is_aleph(example):
    return bool(re.search(r"\$[ap] |\$P \S.*\$[cd] ", example))


def test_every_example_reads(guides):
    examples = [each for found in guides.values() for each in found]
    assert len(examples) > 170
    summaries = {each: summary(each) for each in examples}
    assert [each for each, read in summaries.items() if (read.mapped, read.damaged) != (1, 0)] == []


def test_pica3_and_aleph_give_the_same(guides):
    def compared(example):
        wanted = re.compile("NameForThePerson|NameEntity|^date|^relation$|periodOf")
        found = {
            (p, re.sub(r"(; )?(statedDates|targetDates|target|unresolved) (\[.*?\]|[^;\]]*)", "", o))
            for _, p, o in statements(example)
        }
        return {
            (predicate, value.replace("Orts", "orts").replace("беру", "beru"))
            for predicate, value in found
            if wanted.search(predicate)
        }

    pairs = []
    for name in ("eh-p-01-access-points.md", "eh-p-08-rulers-nobility.md"):
        by_heading = defaultdict(lambda: ([], []))
        for example in guides[name]:
            by_heading[tuple(headings(example))][is_aleph(example)].append(example)
        pairs += [(key, *pair) for key, both in by_heading.items() if key for pair in zip(*both, strict=False)]
    assert len(pairs) > 48
    differing = {key[0] for key, pica3, aleph in pairs if compared(pica3) != compared(aleph)}
    # The guides themselves differ here: a further 550, and another remark.
    assert differing == {"Johanna, Päpstin, Fiktive Gestalt", "Iwan IV., Russland, Zar, 1530-1584"}


def test_no_correct_example_has_an_error(guides):
    errors = defaultdict(set)
    for name, examples in guides.items():
        profile = "transition" if name.startswith("transition") else "rda"
        for finding in findings("\n\n".join(examples), profile=profile):
            if finding.severity == "error":
                errors[finding.rule].add((finding.heading or "").partition(",")[0])
    left_out_by_fragments = {"preferred-name", "family-class", "family-date-in-name", "family-unique"}
    assert errors["preferred-name"] == {""}
    assert {rule: names for rule, names in errors.items() if rule not in left_out_by_fragments} == {
        "heading-dates": {"Iwan IV."}
    }


def test_the_misprints_that_are_mistakes_are_caught(guides):
    found = {(each.rule, each.value) for examples in guides.values() for each in findings("\n\n".join(examples))}
    assert {
        ("heading-dates", "1530-1548"), ("personal-name-inverted", "Grün, Anselm"),
        ("relation-code-unknown", "беру"), ("relation-code-unknown", "Orts"),
    } <= found  # fmt: skip


@pytest.mark.parametrize(
    ("fields", "access_point"),
    [
        ("100 Goethe, Johann Wolfgang$cvon\n548 1749$b1832$4datl", "Goethe, Johann Wolfgang von, 1749-1832"),
        ("100 $p Saur, Karl Otto $c Jr.", "Saur, Karl Otto, Jr."),
        ("100 $p Dumas, Alexandre $c père", "Dumas, Alexandre, père"),
        ("100 $p Hatfield, Frederick C. $c II.", "Hatfield, Frederick C., II."),
        ("100 $P Seuss $c Dr.", "Seuss, Dr."),
        ("100 $PCeawlin$lWessex, König\n548 $b593$4datl", "Ceawlin, Wessex, König, -593"),
        ("100 $PKarl XVI. Gustav$lSchweden, König\n548 1943$4datl", "Karl XVI. Gustav, Schweden, König, 1943-"),
        (
            "100 $PViktoria$lDeutsches Reich, Kaiserin\n548 1840$b1901$4datl",
            "Viktoria, Deutsches Reich, Kaiserin, 1840-1901",
        ),
        ("100 $p Marx, Reinhard\n548 $a 1953- $4 datl", "Marx, Reinhard, 1953-"),
        ("100 $p Wolf, Notker $d 1940-", "Wolf, Notker"),
        ("100 Seyff, Hans\n548 $c1493$4datw\n548 01.01.1450$4datx", "Seyff, Hans"),
        ("100 $P Kapetinger $c Dynastie : 987-1328\n548 $a 987-1328 $4 datl", "Kapetinger (Dynastie : 987-1328)"),
        ("100 $P Hahn $c Familie : 15. Jh.- : Sielmingen", "Hahn (Familie : 15. Jh.- : Sielmingen)"),
        ("100 $P Nayak $c Dynastie : 1739-1815 : Sri Lanka", "Nayak (Dynastie : 1739-1815 : Sri Lanka)"),
        ("100 $P Oxford, Earls of $c Familie", "Oxford, Earls of (Familie)"),
        (
            "100 $P Brezing $c Familie : 1871-1918 : Roßberg : Brecht, Bertolt, 1898-1956",
            "Brezing (Familie : 1871-1918 : Roßberg : Brecht, Bertolt, 1898-1956)",
        ),
    ],
)
def test_access_points_that_the_guides_spell_out(fields, access_point):
    assert headings(fields) == [access_point]
