"""The form "New record", without a script and in headless Chromium."""

from urllib.parse import urlencode
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from samples import HOSTILE_NAME


@pytest.mark.slow
def test_the_form_works_without_a_script_and_keeps_text_as_text(site):
    cells = urlencode({"name": "Marion Dönhoff", "title": "Gräfin", "biography": HOSTILE_NAME}).encode()
    with urlopen(f"{site.rstrip('/')}/new?lang=de", cells) as response:
        page = response.read().decode()
    assert "100 Dönhoff, Marion$lGräfin" in page and "Adelstitel steht" in page and HOSTILE_NAME not in page


def test_the_record_follows_the_typing_and_a_form_can_be_chosen(page):
    page.goto("/new")
    page.get_by_label("Name", exact=True).fill("Ludwig van Muster")
    expect(page.locator("#heading")).to_contain_text("Which language or country")
    page.get_by_label("100 Van Muster, Ludwig").check()
    page.get_by_label("Born").fill("1801")
    expect(page.locator(".authorized")).to_contain_text("Van Muster, Ludwig, 1801-")
    assert "548 1801$4datl" in page.locator("#record").input_value()
    expect(page.locator(".passages")).to_contain_text("RDA 9.2.2.11.1")
    page.reload()
    expect(page.locator(".authorized")).to_contain_text("Van Muster, Ludwig, 1801-")


def test_an_existing_record_is_offered_and_the_facts_survive_a_change_of_language(page):
    page.goto("/new")
    page.get_by_label("Name", exact=True).fill("Johann Wolfgang von Goethe")
    page.get_by_role("button", name="Deutsch").click()
    expect(page.locator("h1")).to_have_text("Neuer Datensatz")
    expect(page.locator("#heading a[href='/gnd/118540238']")).to_be_visible()
