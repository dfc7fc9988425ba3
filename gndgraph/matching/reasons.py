"""Why two persons are taken for one, or not, in words."""

from typing import NamedTuple

_TEXTS = {
    "number": ("GND number", "GND-Nummer"),
    "name": ("same name", "gleicher Name"),
    "variant": ("variant name {1}", "abweichender Name {1}"),
    "spelling": ("spelling {0} / {1}", "Schreibweise {0} / {1}"),
    "similar": ("similar word {0} / {1}", "ähnliches Wort {0} / {1}"),
    "initial": ("abbreviation {0} / {1}", "Abkürzung {0} / {1}"),
    "order": ("names in another order", "Namen in anderer Reihenfolge"),
    "further": ("only one name has {0}", "nur ein Name hat {0}"),
    "forename": ("forename differs: {0} / {1}", "Vorname weicht ab: {0} / {1}"),
    "surname": ("surname differs: {0} / {1}", "Nachname weicht ab: {0} / {1}"),
    "bare": ("only the surname agrees", "nur der Nachname stimmt überein"),
    "numbering": ("numbering differs: {0} / {1}", "Zählung weicht ab: {0} / {1}"),
    "addition": ("{0} fits", "{0} passt"),
    "born": ("same year of birth {1}", "gleiches Geburtsjahr {1}"),
    "born day": ("same day of birth {1}", "gleicher Geburtstag {1}"),
    "born near": ("birth is close: {0} / {1}", "Geburt liegt nahe: {0} / {1}"),
    "born differs": ("birth differs: {0} / {1}", "Geburt weicht ab: {0} / {1}"),
    "died": ("same year of death {1}", "gleiches Todesjahr {1}"),
    "died day": ("same day of death {1}", "gleicher Todestag {1}"),
    "died near": ("death is close: {0} / {1}", "Tod liegt nahe: {0} / {1}"),
    "died differs": ("death differs: {0} / {1}", "Tod weicht ab: {0} / {1}"),
    "time": ("the time fits: {0} / {1}", "die Zeit passt: {0} / {1}"),
    "time differs": ("the time differs: {0} / {1}", "die Zeit weicht ab: {0} / {1}"),
    "undated": ("no dates to compare", "keine Daten zum Vergleich"),
    "place": ("same place {1}", "gleicher Ort {1}"),
    "place differs": ("other place: {0} / {1}", "anderer Ort: {0} / {1}"),
    "occupation": ("same occupation {1}", "gleicher Beruf {1}"),
    "occupation differs": ("other occupation: {0} / {1}", "anderer Beruf: {0} / {1}"),
    "country": ("same country {1}", "gleiches Land {1}"),
    "country differs": ("other country: {0} / {1}", "anderes Land: {0} / {1}"),
    "gender differs": ("gender differs", "Geschlecht weicht ab"),
    "family": ("one is a family", "eines ist eine Familie"),
    "undifferentiated": ("the record stands for a name, not for one person", "der Satz ist nicht individualisiert"),
    "rival": ("{1} fits about as well", "{1} passt etwa ebenso gut"),
    "weak": ("too little to be sure", "zu wenig für eine sichere Zuordnung"),
}

NO_DOUBT, DOUBT, CONTRADICTION = range(3)
"""A doubt gives way to a day, or to both years, that agree. A contradiction gives way to nothing."""


class Reason(NamedTuple):
    code: str
    bits: float = 0
    """How much likelier it makes one person than two: each bit doubles the odds."""
    asked: str = ""
    found: str = ""
    doubt: int = NO_DOUBT

    def text(self, language: str = "en") -> str:
        return _TEXTS[self.code][language == "de"].format(self.asked, self.found)
