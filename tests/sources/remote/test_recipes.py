"""The manual's recipes that ask the DNB. oai-repo, Zebra and a small dump stand in for it."""

import gzip
from datetime import UTC, datetime
from pathlib import Path

import pytest
from loopback import serving
from manual import FETCHING, GETTING, KEEPING, UPDATING, beside_the_examples, follow, recipes
from test_update import START, Catalogue
from zebra import zebra

from helpers import A, B, C, converted, record, stub

RECIPES = recipes()


def person(own, name, years):
    """Today's rules find nothing in it, unless the years are wrong."""
    fields = "005 Tp1", "008 piz", "011 f", "043 XA-DE", "550 Schriftsteller$4berc", "551 Weimar$4orts", "670 Lexikon"
    return record(own, name, *fields, f"548 {years}$4datl")


GOETHE = person("118540238", "Goethe, Johann Wolfgang$cvon", "1749$b1832")


@pytest.fixture(autouse=True)
def folder(tmp_path):
    with beside_the_examples(tmp_path):
        yield


@pytest.fixture
def dump():
    """In place of the download."""
    records = [GOETHE, person(A, "Muster, Anna", "1801$b1870"), person(B, "Muster, A.", "1801$b1870")]
    dated = "".join(f"002 0001:01-03-26 12:00:00\n{each}" for each in records)
    Path("authorities-gnd-person_dnbmarc.mrc.gz").write_bytes(gzip.compress(converted(dated, to="marc")))


@pytest.mark.parametrize("recipe", [UPDATING, pytest.param(KEEPING, marks=pytest.mark.slow)])
def test_a_dump_is_loaded_and_kept_current(dump, monkeypatch, recipe):
    dnb, day = Catalogue(), (datetime(2026, 3, 2, 12, tzinfo=UTC) - START).days
    dnb.now = datetime(2026, 3, 3, 3, tzinfo=UTC)
    dnb.change(day, A, person(A, "Muster, Anna", "1801$b1780"))
    dnb.change(day, B, stub(B, A))
    dnb.change(day, C, person(C, "Muster, Clara", "1850$b1921"))
    with serving(dnb.answer) as (url, _):
        monkeypatch.setenv("LOCAL_OAI", url)
        follow(RECIPES[GETTING] + RECIPES[recipe])


@pytest.mark.slow
def test_a_record_is_fetched_and_checked(tmp_path_factory, monkeypatch):
    with zebra(tmp_path_factory.mktemp("zebra"), converted(GOETHE, to="marcxml")) as url:
        monkeypatch.setenv("LOCAL_SRU", url)
        follow(RECIPES[FETCHING])
