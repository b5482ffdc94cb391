import pytest

from tests.report.page.reading import printed_pages, text
from tests.report.plans import busy_village, document, village

pytestmark = pytest.mark.browser


def test_the_summary_gives_the_zones_the_gain_the_roads_and_the_terms(show):
    about = {"title": "Hill fire", "agency": "County Fire", "contact": "555-0100"}
    page = show(document(village(), **about), "tab=summary")
    assert text(page, "#zone-table tbody") == (
        "1 Island No way out – – – – – 2 Canyon 2 3 min 20 s 9 min 40 s 9 min 40 s – "
        "3 Centre 2 2 min 5 min 37 s 8 min 2 min 23 s 4 Showground Already safe – – – – –"
    )
    assert text(page, "#reliance-table tbody").startswith("Marin Avenue 2 0")
    for part in (*about.values(), "2024-05-01", "checked on the ground", "give --vehicles"):
        assert part in text(page, "#summary-tab")


def test_the_summary_gives_the_clearance_time_with_its_chart_and_bottlenecks(show):
    page = show(document(busy_village()), "tab=summary")
    assert text(page, "#summary-tab .figures").startswith("2 h 2 min")
    assert text(page, "#clearance-chart figcaption") == (
        "As planned: 2 h 2 min Everyone on their fastest route: 3 h 2 min "
        "No routing can finish before 2 h"
    )
    widths = "paths => paths.map((path) => path.getBBox().width)"
    planned, fastest = page.eval_on_selector_all(
        "#clearance-chart [role=img] :is(.main, .other) path", widths
    )
    assert planned / fastest == pytest.approx(7320 / 10920, abs=0.01)
    assert text(page, "#bottleneck-table tbody") == "1 Marin Avenue 1,200 600 2 h"
    assert "Centre A 67% · B 33% to Fairground 1,500" in text(page, "#zone-clearance-table")
    assert text(page, "#one-way-out-table tbody") == "Canyon Lane Canyon Lane 560 m 150"


def test_the_summary_gives_the_chosen_roads_their_effect_the_curve_and_the_gap(show):
    page = show(document(busy_village()), "tab=summary")
    assert text(page, "#link-table tbody") == "Oak Street Centre 560 m 1 min 12 s"
    assert text(page, "#chosen-table tbody") == "Oak Street 560 m"
    assert "knee of the curve" in text(page, "#construction-terms")
    assert "within 5.3% of the best possible" in text(page, "#construction-terms")  # 500 / 475
    assert page.locator("#trade-off-chart [role=img] .main circle").count() == 2


def test_the_summary_shows_without_scripts(show):
    page = show(document(village()), java_script_enabled=False)
    assert page.locator("#zone-table").is_visible()


def test_a_card_has_a_named_map_directions_and_a_rule_of_thumb(show):
    page = show(document(village()), "tab=cards&zone=Canyon")
    assert "If Marin Avenue is closed, take B." in page.inner_text(".card .rules")
    assert text(page, ".columns section:nth-child(2) .steps") == (
        "Head north on Canyon Lane 560 m Continue on Oak Street 560 m "
        "Right on Ridge Road 1.8 km Arrive at School"
    )
    assert {"Marin Avenue", "Ridge Road"} <= set(page.locator(".card .name").all_text_contents())
    assert "one vehicle, without queues" in text(page, ".card footer")


def test_a_card_follows_the_plans_language_and_units(show):
    page = show(document(village(), language="es", units="us"), "tab=cards&zone=Centre")
    assert page.inner_text(".card .steps").split()[:8] == [
        *["Vaya", "al", "este", "por", "Marin", "Avenue"],
        *["1,1", "mi"],
    ]
    assert page.get_attribute("html", "lang") == "es"


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_each_card_of_the_example_prints_on_one_page_even_if_never_scrolled_to(
    show, example, paper
):
    page = show(example, "tab=cards")
    assert page.locator(".card").count() < len(example.zones)
    assert printed_pages(page, paper) == len(example.zones)
    assert page.locator(".card .still").count() == len(example.zones)


@pytest.mark.parametrize(
    ("fragment", "parts"),
    [
        ("", ["summary-tab", "cards-tab"]),
        ("tab=summary", ["summary-tab"]),
        ("zone=Centre", ["cards-tab"]),
        ("close=Oak+Street", ["whatif-sheet"]),
    ],
)
def test_printing_gives_what_is_in_view(show, fragment, parts):
    page = show(document(village()), fragment)
    printed_pages(page)
    page.emulate_media(media="print")
    assert [part.get_attribute("id") for part in page.locator("main > :visible").all()] == parts
    assert page.locator(".still:visible").count() > 0


def test_a_printed_what_if_has_the_changes_and_each_zones_answer(show):
    page = show(document(village()), "close=Marin+Avenue&close=Canyon+Lane")
    assert printed_pages(page) == 1
    page.emulate_media(media="print")
    for part in ("Closed: Marin Avenue", "Canyon No route left", "Centre B 3 min 10 s"):
        assert part in text(page, "#whatif-sheet")
