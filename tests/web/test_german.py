"""What readers say about damaged input is German on a German page."""

import pytest

from gndgraph.api.pasted_records import Draft
from gndgraph.messages import translated


def messages_on(text, language):
    result = Draft(text, "rda", language).checked()
    messages = [result.error or "", *(each.message for each in result.notices)]
    return "\n".join(translated(message, language, advice=False) for message in messages)


@pytest.mark.parametrize(
    ("text", "german"),
    [
        ("100 A, B\n54 x$4datl", "'54 x$4datl' ist kein Feld: Ein Feld hat drei Ziffern, ein Leerzeichen und"),
        ("100 A, B\n500 !118540238$4bezf", "fehlt das schließende !"),
        ("100 A, B\n670 Homepage$uwww.example", "Die Homepage 'www.example' ist keine gültige URL"),
        ('<record xmlns="http://www.loc.gov/MARC21/slim"><leader></record>', "Das XML ist nicht wohlgeformt"),
        ('{"head": {}}', "Dies ist das Ergebnis einer SPARQL-SELECT-Abfrage; verwenden Sie CONSTRUCT"),
        ("@prefix a: <urn:a> .\na:b a:c ;; 5 .", "ist fehlerhaft"),
        ("100 A, B\n123 x", "ist unbekannt und wird ausgelassen"),
    ],
)
def test_damage_is_told_in_german(text, german):
    assert german in messages_on(text, "de")


def test_quoted_input_is_not_translated():
    assert "'the record has no fields' ist kein Feld" in messages_on(
        "100 A, B\n\nthe record has no fields\n100 C", "de"
    )
