import pytest

from tests.report.page.reading import answers, tap, text
from tests.report.plans import busy_village, document, threatened_village, village

pytestmark = pytest.mark.browser
VIEWS = [
    "close=Canyon+Lane&slow=60:Marin+Avenue",
    "zone=Centre&worst=1&close=Oak+Street",
    "time=1200",
    "tab=summary",
    "tab=cards&zone=Canyon",
]


def violations(page):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page).response["violations"]
    return [(fault["id"], [node["html"] for node in fault["nodes"]]) for fault in found]


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(("size", "language"), [((1400, 860), "en"), ((390, 800), "es")])
def test_axe_finds_nothing_and_nothing_runs_off_the_side(show, view, size, language):
    page = show(
        document(
            threatened_village() | {"construction": busy_village()["construction"]},
            language=language,
        ),
        view,
        size=size,
    )
    if "cards" in view:
        page.wait_for_selector(".card")
    assert violations(page) == []
    overflow = "parts => parts.map((part) => part.scrollWidth - part.clientWidth)"
    assert page.eval_on_selector_all("html, #panel", overflow) == [0, 0]


def test_axe_finds_nothing_in_the_road_menu(show):
    page = show(document(village()))
    tap(page, -122.255, 37.9)
    page.wait_for_function("document.querySelector('.leaflet-popup').style.opacity === '1'")
    page.evaluate("Promise.all(document.getAnimations().map((fade) => fade.finished))")
    assert violations(page) == []


def tab_to(page, selector):
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"the keyboard never reached {selector}")


def test_the_keyboard_alone_closes_a_street_and_shows_a_worst_case(show):
    page = show(document(village()))
    tab_to(page, "#street")
    page.keyboard.type("Marin\n")
    assert answers(page)["Centre"] == "B 3 min 10 s"
    tab_to(page, "#undo")
    page.keyboard.press("Enter")
    tab_to(page, "#zone-list [data-rank='3']")
    page.keyboard.press("Enter")
    tab_to(page, "#worst-switch")
    page.keyboard.press("Space")
    assert "5 min 37 s" in text(page, "#worst-case")
    assert page.evaluate("document.activeElement.id") == "worst-switch"
