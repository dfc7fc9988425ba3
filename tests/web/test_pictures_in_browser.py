"""Moving about in a picture, in headless Chromium."""

import httpx
import pytest
from playwright.sync_api import expect
from site_helpers import serving_here

from benchmarks.corpus import number
from gndgraph.messages import translated
from gndgraph.networks.pictures import panels
from helpers import GND, PATIENCE, record

FATHER, ABSENT = number(0), number(999)
NETWORK = f"/network?iri={GND}{FATHER}"
NAMES = ["WWW MMM, Wilhelmine", "Шишков, Щедрин Жан", "司馬, 遷子長太史公", "Langname" * 30]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A father of 30, each of whom has three children. They are more than a record's page draws."""
    text = record(FATHER, "Alt, Adam", f"500 !{ABSENT}!Fern, Fritz$4beza$vFreund")
    for each in range(1, 121):
        name = NAMES[each - 2] if 2 <= each < 6 else f"Jung, Nummer {each:03}"
        text += record(number(each), name, f"500 !{number(0 if each <= 30 else each % 30 + 1)}!$4bezf$vVater")
    (path := tmp_path_factory.mktemp("kin") / "kin.txt").write_text(text, encoding="utf-8")
    with serving_here(path) as (_, address):
        yield address


def size(page):
    return page.locator(".view svg").bounding_box()["width"]


def scrolled(page):
    return page.locator(".view").evaluate("view => view.scrollLeft")


def test_the_mouse_drags_zooms_and_walks_on(page):
    page.goto(NETWORK + "#network")
    start = page.locator(".start")
    expect(start).to_be_in_viewport()
    left, width, address = scrolled(page), size(page), page.url
    start.hover()
    page.mouse.down()
    place = start.bounding_box()
    page.mouse.move(place["x"] + place["width"] / 2 - 200, place["y"], steps=4)
    page.mouse.up()
    assert (scrolled(page), page.url) == (pytest.approx(left + 200, abs=2), address)
    page.get_by_role("button", name="Zoom in").click()
    assert size(page) > width
    page.get_by_role("button", name="Show all").click()
    assert size(page) <= page.viewport_size["width"]
    page.reload()
    page.get_by_role("link", name="Jung, Nummer 001", exact=True).click()
    expect(page.locator("h1")).to_have_text("Jung, Nummer 001")
    expect(page.locator(".start")).to_be_in_viewport()


def test_the_keyboard_does_the_same(page):
    page.goto(NETWORK)
    page.locator(".view").focus()
    width = size(page)
    page.keyboard.press("+")
    assert size(page) > width
    left = scrolled(page)
    page.keyboard.press("ArrowRight")
    page.locator(".view").evaluate(
        "async (view, left) => { while (view.scrollLeft <= left) await new Promise(requestAnimationFrame) }", left
    )
    for key in ("Tab", "Tab"):
        page.keyboard.press(key)
    neighbour = page.locator(":focus > title").text_content()
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text(neighbour)


def test_fingers_do_the_same_on_a_phone(browser, site):
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True, "locale": "de"}
    with browser.new_context(base_url=site, **phone) as context:
        tab = context.new_page()
        tab.goto(NETWORK + "#network")
        session = context.new_cdp_session(tab)

        def touch(*moments):
            for kind, xs in zip(
                ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"], [*moments, []], strict=True
            ):
                points = [{"x": x, "y": 400} for x in xs]
                session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

        width = size(tab)
        touch([150, 210], [130, 230], [100, 260])
        assert size(tab) > 1.5 * width
        left = scrolled(tab)
        touch([300], [250], [200], [150])
        assert scrolled(tab) > left
        assert tab.evaluate("document.documentElement.scrollWidth") == 360
        expect(tab.get_by_role("button", name="Vergrößern")).to_be_visible()
        tab.get_by_role("link", name="Jung, Nummer 001", exact=True).tap()
        expect(tab.locator("h1")).to_have_text("Jung, Nummer 001")


@pytest.mark.parametrize("language", ["en", "de"])
def test_text_stays_within_its_box(page, language):
    page.goto(f"{NETWORK}&kind=all&depth=1&lang={language}")
    spare = page.locator(".box text, .word + text").evaluate_all(
        """texts => texts.map(text => {
            const frame = text.closest(".box")?.querySelector("rect") ?? text.previousElementSibling;
            return frame.getBBox().width - text.getBBox().width;
        })"""
    )
    assert len(spare) > 60
    assert min(spare) >= 0


def test_a_record_says_that_its_picture_is_cut_and_leads_to_the_whole(page):
    page.goto(f"/gnd/{FATHER}")
    expect(page.locator("#family")).to_contain_text("too many links")
    expect(page.locator("#family .box")).to_have_count(31)
    page.locator("#family").get_by_role("link", name="Explore").click()
    expect(page.locator(".box")).to_have_count(121)
    page.get_by_label("Generations").select_option("1")
    page.get_by_role("button", name="Draw").click()
    expect(page.locator(".box")).to_have_count(31)


def test_a_branch_unfolds_and_folds_again(page):
    page.goto(f"/gnd/{FATHER}")
    page.get_by_role("link", name="Show 3 more relatives of Jung, Nummer 001").click()
    page.get_by_label("Generations").select_option("1")
    page.get_by_role("button", name="Draw").click()
    page.get_by_role("link", name="Show 3 more relatives of Jung, Nummer 030").click()
    expect(page.locator(".box")).to_have_count(34)
    expect(page.locator(".box", has_text="Jung, Nummer 030")).to_be_in_viewport()
    page.get_by_role("link", name="Hide the relatives").click()
    expect(page.locator(".box")).to_have_count(31)


def test_one_can_walk_through_somebody_without_a_record(page):
    page.goto(f"/gnd/{FATHER}")
    page.locator("#contacts").get_by_role("link", name="Fern, Fritz").click()
    expect(page.locator("main")).to_contain_text("This record is not here")
    expect(page.locator(".box")).to_have_count(2)


@pytest.mark.parametrize(
    ("address", "status", "media_type"),
    [
        (NETWORK + "&format=svg", 200, "image/svg+xml"), (NETWORK + "&kind=pseudonyms", 200, "text/html"),
        (NETWORK + "&depth=x", 400, "text/plain"), (NETWORK + "&kind=x", 400, "text/plain"),
        ("/network", 404, "text/plain"), ("/network?iri=_:x", 404, "text/plain"), ("/network?iri=x", 404, "text/plain"),
    ],
)  # fmt: skip
def test_answers(site, address, status, media_type):
    answer = httpx.get(site.rstrip("/") + address, timeout=PATIENCE, trust_env=False)
    assert (answer.status_code, answer.headers["content-type"].partition(";")[0]) == (status, media_type)


def test_each_title_has_its_german():
    titles = [text for name, text in vars(panels).items() if name.isupper()]
    assert len(titles) == 6
    assert [title for title in titles if translated(title, "de") == title] == []
