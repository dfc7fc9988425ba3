"""The pages in headless Chromium."""

import re
from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.corpus import number
from helpers import EXAMPLES, GND, PATIENCE, A, C, csv_rows, record, run
from samples import HOSTILE_NAME

PAGES = [
    "/",
    "/search?q=goethe&kind=person",
    "/gnd/118540238",
    f"/gnd/{A}",
    "/check?record=043+xa-de%0A100+Wood,+John",
    f"/network?iri={GND}118540238&kind=all",
    "/new?name=Ludwig+van+Beethoven",
    "/check?record=100+Kabiram%0A550+!...!Heiliger$4obin%0A%0A100+Gut,+Gerd",
    f"/gnd/{C}",
    "/gnd/118540239",
    "/rules?q=548",
    "/rules/country-code",
    "/quality",
    "/duplicates",
    "/sparql",
    "/nowhere",
]


def test_search_and_kin_by_keyboard_alone(page):
    page.goto("/")
    page.keyboard.type("elisab")
    expect(page.get_by_role("option").first).to_contain_text("Elisabeth II.")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Elisabeth II.")
    page.locator("svg a", has_text="Charles").focus()
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Charles, Wales, Prinz, 1948-")


def test_a_cluster_is_a_clickable_picture(page):
    page.goto("/search?q=redfern")
    page.get_by_role("link", name="Redfern, John").click()
    page.locator("svg a", has_text="Basic Heading").click()
    expect(page.locator("h1")).to_have_text("Peters, Ellis, 1913-1995")


def test_findings_stand_beside_their_lines(page):
    page.goto("/check")
    page.get_by_label("Record").fill("100 Müller, Anna\n548 1801$4datl\n548 1802$4datl\n043 ZZ")
    page.get_by_role("button", name="Check").click()
    expect(page.locator("tr", has_text="548 1802")).to_contain_text("life-dates-once")
    expect(page.locator(".authorized")).to_have_text("Müller, Anna, 1801-")


def test_the_query_page_runs_a_view(page):
    page.goto("/sparql")
    page.get_by_label("Example").select_option("access-points")
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#answer")).to_contain_text(HOSTILE_NAME)


def test_a_draft_survives_reload_back_and_the_other_language(page):
    page.goto("/check")
    draft = page.locator("#record")
    draft.fill("043 xa-de\n100 Neu, Nora")
    page.reload()
    expect(draft).to_have_value("043 xa-de\n100 Neu, Nora")
    page.get_by_role("button", name="Check").click()
    page.get_by_role("link", name="country-code-value").click()
    expect(page.locator(".reason")).to_be_visible()
    page.go_back()
    page.get_by_role("button", name="Take this correction").click()
    expect(draft).to_have_value("043 XA-DE\n100 Neu, Nora")
    page.go_back()
    expect(draft).to_have_value("043 xa-de\n100 Neu, Nora")
    page.get_by_role("button", name="Deutsch").click()
    expect(page.get_by_role("button", name="Korrektur übernehmen")).to_be_visible()
    expect(draft).to_have_value("043 xa-de\n100 Neu, Nora")


def test_too_long_a_text_is_refused_and_stays(page):
    page.goto("/check")
    page.locator("#record").evaluate("box => { box.value = `670 ${'x'.repeat(995)}\\n`.repeat(1001) }")
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_role("alert")).to_contain_text("limit of 1 MB")
    page.reload()
    assert page.locator("#record").evaluate("box => box.value.length") == 1_001_000


def test_a_file_is_opened_or_dropped_and_back_returns_to_the_text(page):
    page.goto("/check")
    page.locator("#record").fill("100 Getippt, Gerda")
    with page.expect_file_chooser() as opening:
        page.get_by_role("button", name="Open a file").click()
    opening.value.set_files({"name": "a.txt", "mimeType": "text/plain", "buffer": "100 Müller, Änne".encode("utf-16")})
    expect(page.locator(".authorized")).to_have_text("Müller, Änne")
    page.go_back()
    expect(page.locator("#record")).to_have_value("100 Getippt, Gerda")
    dropped = "() => { const t = new DataTransfer(); t.items.add(new File(['100 Fall, Fritz'], 'b')); return t }"
    page.dispatch_event("#record", "drop", {"dataTransfer": page.evaluate_handle(dropped)})
    expect(page.locator("#record")).to_have_value("100 Fall, Fritz")


ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


def test_a_query_is_cancelled_and_an_earlier_one_never_answers_a_later(page):
    page.goto("/sparql?" + urlencode({"query": ENDLESS}))
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("status")).to_contain_text("cancelled")
    page.get_by_role("button", name="Run").click()
    page.get_by_label("Query").fill("SELECT (7 AS ?later) {}")
    with page.expect_event("requestfailed"):
        page.get_by_role("button", name="Run").click()
    expect(page.locator("#answer")).to_have_text("later7")
    page.get_by_label("Query").fill("ASK {}")
    expect(page.locator("#outdated")).to_be_visible()
    page.get_by_role("link", name="Deutsch").click()
    expect(page.get_by_label("Abfrage")).to_have_text("ASK {}")


def test_a_result_is_sorted_paged_shared_and_downloaded(page):
    query = "SELECT ?n { VALUES ?n { " + " ".join(map(str, range(150))) + " } }"
    page.goto("/sparql?" + urlencode({"query": query}))
    for _ in range(2):
        page.get_by_role("button", name="n", exact=True).click()
    page.get_by_role("button", name="Next page").click()
    (other := page.context.new_page()).goto(page.url)
    expect(other.locator("#answer td").first).to_have_text("49")
    with page.expect_download() as downloading:
        page.get_by_role("button", name="CSV").click()
    rows = csv_rows(downloading.value.path().read_text(encoding="utf-8"))
    assert (len(rows), rows[0]) == (150, {"n": "0", "decision": "", "note": ""})


def test_the_editor_completes_terms_marks_a_mistake_and_keeps_its_text(page):
    page.goto("/sparql?lang=de")
    (editor := page.get_by_label("Abfrage")).fill("SELECT * { ?s\n")
    page.keyboard.type("gndo:dateOfBi")
    page.get_by_role("option", name="dateOfBirth", exact=True).click()
    page.keyboard.type(" ?o . ?o gnod:x 1 }")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("ist nicht deklariert")
    expect(page.locator(".cm-lintRange-error")).to_have_text("gnod:x")
    assert editor.evaluate("each => getComputedStyle(each).whiteSpace") == "break-spaces"  # its styles were let in
    page.reload()
    expect(editor).to_contain_text("gndo:dateOfBirth ?o")


def test_filters_are_in_the_address(page):
    page.goto("/rules")
    page.get_by_label("Word or tag").fill("060R")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="The code datl occurs at most once.").click()
    page.go_back()
    expect(page.get_by_label("Word or tag")).to_have_value("060R")
    expect(page.locator("tbody", has_text="country-code")).to_have_count(0)


def test_a_hostile_name_stays_text(page):
    page.goto("/")
    page.keyboard.type("script")
    expect(page.get_by_role("option")).to_have_text(HOSTILE_NAME)
    page.get_by_role("option").click()
    expect(page.locator("h1")).to_have_text(HOSTILE_NAME)
    expect(page.locator("main script, main b, a[href^=javascript]")).to_have_count(0)


def test_a_correction_is_taken_and_the_record_copied(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto("/check?record=043+xa-de%0A100+Neu,+Nora")
    page.get_by_role("button", name="Take this correction").click()
    expect(page.locator("ins")).to_have_text("043 XA-DE")
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == "043 XA-DE\n100 Neu, Nora"


def test_draft_and_profile_survive_a_change_of_language_without_scripts(browser, site):
    with browser.new_context(base_url=site, java_script_enabled=False) as context:
        context.set_default_timeout(PATIENCE * 1000)
        (page := context.new_page()).goto("/check")
        page.locator("#record").fill("100 Neu, Nora")
        page.get_by_label("Profile").select_option("current")
        page.get_by_role("button", name="Deutsch").click()
        expect(page.locator("h1")).to_have_text("Datensatz prüfen")
        expect(page.locator("#record")).to_have_value("100 Neu, Nora")
        expect(page.get_by_label("Profil")).to_have_value("current")


def luminance(colour):
    parts = [int(each) / 255 for each in re.findall(r"\d+", colour)[:3]]
    linear = [each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in parts]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def test_the_focus_ring_stands_out_from_what_is_behind_it(page):
    page.goto(f"/gnd/{A}")
    colours = page.evaluate("""[...document.querySelectorAll("header :is(a, input, button), main a")].map((each) => {
        each.focus({ focusVisible: true });
        let behind = each.parentElement;
        while (getComputedStyle(behind).backgroundColor === "rgba(0, 0, 0, 0)") behind = behind.parentElement;
        return [getComputedStyle(each).outlineColor, getComputedStyle(behind).backgroundColor];
    })""")
    pairs = [sorted(map(luminance, pair)) for pair in colours]
    assert min((light + 0.05) / (dark + 0.05) for dark, light in pairs) >= 3


def test_no_page_violates_a_rule_of_accessibility(page):
    for address in PAGES:
        page.goto(address)
        violations = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in violations] == [], address


@pytest.mark.parametrize("language", ["en", "de"])
def test_every_page_fits_a_phone(page, language):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto(f"/?lang={language}")
    for address in PAGES:
        page.goto(address)
        assert page.evaluate("[document.documentElement.scrollWidth, document.documentElement.lang]") == [
            340,
            language,
        ], address


def test_the_report_can_be_filtered(page, tmp_path):
    run("validate", EXAMPLES, "-o", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    rows = page.locator("#findings tbody tr:visible")
    expect(rows).to_have_count(4)
    page.get_by_label("Filter").fill("pius")
    expect(rows).to_contain_text(["saint-exception"])
    expect(page.locator(".chart tbody tr:visible")).to_have_count(1)
    expect(page.locator(".figures [class] dd")).to_have_text(["1", "0", "0"])
    page.reload()
    expect(rows).to_contain_text(["saint-exception"])
    page.get_by_label("Filter").fill("")
    page.locator("a[href='#rank-in-name']").click()
    expect(rows).to_have_count(1)


def test_a_long_report_is_paged_and_links_its_records(page, tmp_path):
    records = "".join(record(number(n), f"Muster, Anna {n}", "550 Maler$4xxxx") for n in range(120))
    run("validate", "-", "--select", "relation-code-unknown", "-o", tmp_path / "report.html", stdin=records)
    page.goto((tmp_path / "report.html").as_uri())
    rows = page.locator("#findings tbody tr:visible")
    expect(rows).to_have_count(50)
    for _ in range(2):
        page.get_by_role("button", name="Next").click()
    expect(page.get_by_role("status")).to_have_text("101 to 120 of 120")
    expect(rows.last.get_by_role("link")).to_have_attribute("href", GND + number(119))
