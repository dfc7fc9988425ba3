"""What --lang de translates, and what it leaves for scripts."""

import typer.main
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
    assert last == "2 Datensätze gelesen = 2 abgebildet + 0 übersprungen + 0 beschädigt"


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


def test_every_command_takes_a_language_and_opens_its_help_with_an_example():
    for name in typer.main.get_command(app).commands:
        text = CliRunner().invoke(app, [name, "--help"]).stdout
        assert (text.startswith(f"Example:\n  gndgraph {name}"), "--lang" in text) == (True, True), name


def test_the_environment_sets_language_and_profile_and_an_option_overrides_it():
    def validated(*options):
        environment = {"GNDGRAPH_LANG": "de", "GNDGRAPH_PROFILE": "current"}
        return CliRunner().invoke(app, ["validate", "-", *options], "005 Tn3\n100 Muster, Anna\n", environment).stdout

    assert "Warnung  name-record-obsolete" in validated()
    assert "warning  name-record-obsolete" in validated("--lang", "en")
    assert "name-record-obsolete" not in validated("--profile", "rda")
