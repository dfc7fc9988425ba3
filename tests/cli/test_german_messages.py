"""What --lang de translates, and what it leaves for scripts."""

from typer.testing import CliRunner

from gndgraph.cli import app

DRAFTS = "043 XA-DE\n100 Humboldt, Alexander von\n548 1769$b1859$4datl\n584 x\n\n043 DE\n100 Muster, Anna\n"


def in_german(line):
    return CliRunner().invoke(app, [*line.split(), "--lang", "de"], input=DRAFTS, catch_exceptions=False)


def test_validate_tells_corrections_and_notices_in_german():
    done = in_german("validate - --select prefix-position --jobs 1")
    assert "\n  Korrektur: 100 Humboldt, Alexander$cvon\n" in done.stdout
    first, *_, last = done.stderr.splitlines()
    assert first.endswith(":4: 584 ist unbekannt und wird ausgelassen. Ist es ein Tippfehler?")
    assert last == "2 records read = 2 mapped + 0 skipped + 0 damaged"


def test_fix_counts_in_german():
    assert in_german("fix - --diff --select prefix-position,country-code-value --jobs 1").stderr.splitlines()[1:3] == [
        "Vorschau auf 2 Korrekturen in 2 Datensätzen: country-code-value (1), prefix-position (1)",
        "0 Befunde bleiben von Hand zu bearbeiten",
    ]


def test_an_error_is_german():
    assert in_german("validate - --against -").stderr.startswith("gndgraph: die Standardeingabe lässt sich nur einmal")


def test_a_rule_has_its_severity_in_both_languages():
    lines = in_german("rules possible-duplicate").stdout.splitlines()
    assert lines[0] == "possible-duplicate  warning"
    assert {"Schweregrad: Warnung", "Quelle: Plausibilität"} <= set(lines)
