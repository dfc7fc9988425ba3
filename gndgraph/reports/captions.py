"""This module has the words that the site shows for codes, web addresses and persons."""

from dataclasses import replace
from textwrap import shorten
from urllib.parse import unquote, urlsplit

from gndgraph.identifiers import parse_number
from gndgraph.matching.code_labels import country_label, gender_label, labels_in
from gndgraph.matching.rows import PersonRow
from gndgraph.messages import topic, wording
from gndgraph.reports.persons import life_of

_SITES = {
    "viaf.org": "VIAF", "wikidata.org": "Wikidata", "isni.org": "ISNI", "orcid.org": "ORCID",
    "id.loc.gov": "Library of Congress", "bnf.fr": "Bibliothèque nationale de France", "idref.fr": "IdRef",
    "deutsche-biographie.de": "Deutsche Biographie", "filmportal.de": "filmportal.de", "dbpedia.org": "DBpedia",
    "deutsche-digitale-bibliothek.de": "Deutsche Digitale Bibliothek", "kalliope-verbund.info": "Kalliope",
    "kalliope.staatsbibliothek-berlin.de": "Kalliope", "archivportal-d.de": "Archivportal-D",
    "hls-dhs-dss.ch": "Historisches Lexikon der Schweiz", "wikipedia.org": "Wikipedia", "wikisource.org": "Wikisource",
}  # fmt: skip
_SCHEMES = {
    "viaf": "VIAF", "wikidata": "Wikidata", "isni": "ISNI", "orcid": "ORCID", "lccn": "Library of Congress",
    "gettyulan": "Getty ULAN", "oxforddnb": "Oxford DNB", "cana": "Canadiana", "libaus": "Libraries Australia",
    "kids": "IDS", "geonames": "GeoNames",
}  # fmt: skip
_NUMBERED_SITES = ("VIAF", "Wikidata", "ISNI", "ORCID", "Library of Congress")
_SUMMARY_VALUES, _SUMMARY_LETTERS = 4, 160


def caption_of(prefix: str, code: str, language: str) -> str:
    """Return the catalogue's entry for a code, such as `site.kind-` and `family`, or the code if there is none."""
    name, _, key = (prefix + code).partition(".")
    return wording(prefix + code, language) if key in topic(name) else code


def filter_label(name: str, value: str, language: str) -> str:
    if name == "kind":
        return caption_of("site.kind-", value, language)
    if name == "century":
        return _century(value, language)
    if name == "gender":
        return gender_label(value, language)
    if name == "country":
        return country_name(value, language)
    return f"GND {value}" if parse_number(value) else value


def country_name(code: str, language: str) -> str:
    return country_label(code, language).replace(" (the)", "")


def category_name(code: str, language: str) -> str:
    return labels_in("categories.ttl").get(code, {}).get(language, code)


def scheme_name(code: str) -> str:
    """Return the name of the system that a number in 024 comes from."""
    return _SCHEMES.get(code.lower(), code)


def _century(value: str, language: str) -> str:
    if not (number := value.removeprefix("v")).isdecimal():
        return value
    ending = "th" if number[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}.get(number[-1], "th")
    ordinal = number + (ending if language == "en" else ".")
    return wording("site.century" if number == value else "site.century-bc", language, ordinal=ordinal)


def site_label(address: str) -> tuple[str, str]:
    """Return the name of the site that an address leads to, and what tells its page from others there."""
    url = urlsplit(address)
    host = (url.hostname or address).removeprefix("www.")
    name = next((name for end, name in _SITES.items() if f".{host}".endswith(f".{end}")), host)
    if name in ("Wikipedia", "Wikisource"):
        return name, host.partition(".")[0]
    return name, unquote(url.path.rstrip("/").rpartition("/")[2]) if name in _NUMBERED_SITES else ""


def distinguishing(row: PersonRow, language: str) -> list[str]:
    """Return a person's time, occupations and places, without what the heading shows or what has no label."""
    life = life_of(row)
    if life and not life_of(replace(row, active=None)):
        life = wording("site.active", language, time=row.active)
    occupations, places = _labelled(row.occupations), _labelled(row.places)
    others = [each for each in places if each not in (row.birth_place, row.death_place)]
    countries = [country_name(code, language) for code in row.countries if code != "ZZ"]
    parts = [
        life * (life not in (row.heading or "")),
        ", ".join(occupations[:_SUMMARY_VALUES]) or shorten(row.biography or "", _SUMMARY_LETTERS, placeholder=" …"),
        *(f"{sign}\xa0{each}" for sign, each in (("*", row.birth_place), ("†", row.death_place)) if each in places),
        ", ".join((others if places else countries)[:_SUMMARY_VALUES]),
    ]
    return list(filter(None, parts))


def _labelled(values: tuple[str, ...]) -> list[str]:
    return [each for each in values if not parse_number(each)]
