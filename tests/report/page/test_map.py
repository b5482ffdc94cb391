import json

import folium
import pytest

from routeplan.report.page import build_map, render_page
from routeplan.report.wording import Words
from tests.report.page.reading import answers, change_street, choose_zone, printed_pages, tap, text
from tests.report.plans import NODES, busy_village, document, village

pytestmark = pytest.mark.browser


def test_it_opens_on_the_findings_and_the_zones_worst_first(show):
    page = show(document(village()))
    assert text(page, "#overview .findings").startswith("The zone Island has no way out")
    assert list(answers(page).items()) == [
        ("Island", "No way out"),
        ("Canyon", "A 3 min 20 s"),
        ("Centre", "A 2 min"),
        ("Showground", "Already safe"),
    ]
    assert "one vehicle, without queues" in text(page, "#overview")
    assert "OpenStreetMap" in text(page, ".leaflet-control-attribution")
    assert "Hazard" in text(page, "#legend")
    assert text(page, ".leaflet-control-scale").endswith(" m")
    assert "Marin Avenue" in page.locator("#stage .name.street").all_text_contents()


def test_choosing_a_zone_and_its_worst_case_shows_the_figures_worked_by_hand(show):
    page = show(document(village()))
    choose_zone(page, "Centre")
    assert text(page, "#zone .route-time") == "2 min 3 min 10 s"
    assert "30 s inside the hazard" in text(page, "#zone")
    page.get_by_role("switch", name="Show the worst case").check()
    assert text(page, ".delays") == "Marin Avenue A +3 min 37 s Ridge Road B +2 min 27 s"
    assert "Routes A and B are then equally good, at 5 min 37 s." in text(page, "#worst-case")
    assert text(page, "#zone .route-time strong") == "5 min 37 s 5 min 37 s"
    drawn = page.locator("#stage .name.delay").all_text_contents()
    assert sorted(drawn) == ["+2 min 27 s", "+3 min 37 s"]


def test_every_zone_of_the_example_shows_its_own_worst_case(show, example):
    assert len(render_page(example).encode()) < 5e6
    page, words = show(example, "worst=1"), Words.of(example)
    for zone in (zone for zone in example.zones if zone.routes):
        page.get_by_text(zone.name, exact=True).and_(page.locator(".zone-title")).click()
        best = page.locator(".route-time:has(.good) strong").first.inner_text()
        assert best == words.duration(zone.worst_case_s)


def test_a_zone_is_chosen_on_the_map_by_its_marker_or_its_area(show):
    page = show(document(village()))
    tap(page, *NODES["n7"])
    assert text(page, "#zone h2") == "Canyon"
    assert "Every way out uses Canyon Lane" in text(page, "#zone")
    page.go_back()
    page.wait_for_selector("#overview")
    tap(page, -122.267, 37.9015)
    assert text(page, "#zone h2") == "Centre"


def test_routes_on_the_same_road_lie_apart_and_differ_in_more_than_colour(show):
    page = show(document(village()), "zone=Canyon")
    look = """paths => paths.map((path) =>
        [path.getPointAtLength(40).x, getComputedStyle(path).strokeDasharray])"""
    (x, dashes), (other_x, other_dashes) = page.eval_on_selector_all(".route .dashes", look)
    assert abs(x - other_x) > 5
    assert dashes != other_dashes
    assert set(page.locator("#stage .letter").all_text_contents()) == {"A", "B"}


def test_a_zone_charts_its_worst_case_by_number_of_routes_against_the_bound(show):
    page = show(document(village()), "zone=Centre")
    assert text(page, "#enough figcaption") == (
        "One route: 8 min · 2 routes: 5 min 37 s "
        "Best possible with any number of routes: 5 min 37 s"
    )
    one, two = (dot.bounding_box() for dot in page.locator("#enough [role=img] circle").all())
    assert one["x"] < two["x"] and one["y"] < two["y"]


def test_a_routes_dangers_are_flagged_beside_it(show):
    plan = village() | {"exits_assumed": True}
    plan["zones"][0]["routes"][1] |= {"enters_hazard": True, "private_m": 120}
    page = show(document(plan), "zone=Centre")
    flagged = text(page, "#zone [data-route=B]")
    for part in ("Enters the hazard", "120 m on private", "School (to be confirmed)"):
        assert part in flagged
    assert "Enters" not in text(page, "#zone [data-route=A]")


@pytest.mark.parametrize("layer", ["chosen", "load", "one_way_out"])
def test_a_layer_is_drawn_while_its_switch_is_on(show, layer):
    page = show(document(busy_village()))
    drawn = page.locator(f"#stage [data-layer={layer}] path[d^=M]")
    page.check(f"#layers [value={layer}]")
    assert drawn.count() > 0
    page.uncheck(f"#layers [value={layer}]")
    assert drawn.count() == 0


def test_a_busier_road_is_drawn_wider(show):
    page = show(document(busy_village() | {"construction": None}))
    widths = "paths => paths.map((path) => Number(path.getAttribute('stroke-width')))"
    # 300, 600 and 1,200 vehicles, on a line that is never under a pixel wide
    assert page.eval_on_selector_all("#stage [data-layer=load] .line", widths) == [2.5, 4, 7]


def test_tiles_are_asked_for_only_on_request_and_their_failure_is_told(show):
    page = show(document(village()))
    assert page.asked == []
    page.get_by_label("Online map").check()
    page.wait_for_selector("#tile-warning")
    page.goto("about:blank")
    assert page.asked and all("//server.arcgisonline.com/" in url for url in page.asked)
    page.asked.clear()


def test_another_providers_tiles_are_asked_for_and_credited_as_text(show):
    about = {"tiles": "https://tiles.invalid/{z}/{x}/{y}.png", "tiles_credit": "<b>County</b>"}
    page = show(document(village(), **about))
    page.get_by_label("Online map").check()
    page.wait_for_selector("#tile-warning")
    assert "<b>County</b>" in text(page, ".leaflet-control-attribution")
    page.goto("about:blank")
    assert page.asked and all(url.startswith("https://tiles.invalid/1") for url in page.asked)
    page.asked.clear()


def test_names_stay_text_in_every_view(show):
    name = "`${ran=1}` {{7*7}} {% x %} </script><img src=x onerror=ran=1> <!-- \\ \"' $& {name}"
    source = json.dumps(busy_village())
    for old in ("Centre", "Marin Avenue", "Fairground"):
        source = source.replace(json.dumps(old), json.dumps(name))
    plan = json.loads(source.replace("Ridge Road", "constructor"))
    plan["hazards"][0]["level"] = name
    about = dict.fromkeys(("title", "agency", "contact", "credit", "place"), name)
    page = show(document(plan | {"notes": [name]}, **about))
    assert page.title() == text(page, "h1") == name
    choose_zone(page, name)
    change_street(page, name)
    change_street(page, "constructor", minutes=1)
    page.reload()
    assert text(page, "#zone h2") == name
    assert answers(page)[name] == "B 4 min 10 s"
    printed_pages(page)
    page.click("[data-tab=summary]")
    assert name in text(page, "#bottleneck-table")
    page.click("[data-tab=cards]")
    assert f"If {name} is closed, take B." in page.inner_text(".card .rules")
    assert page.evaluate("window.ran") is None
    assert page.locator("img").count() == 0


def test_a_plan_with_nothing_but_a_trapped_zone_still_opens(show):
    plan = village()
    plan |= {"zones": plan["zones"][2:3], "segments": {}, "streets": [], "destinations": []}
    page = show(document(plan | {"hazards": []}))
    assert printed_pages(page) >= 2
    choose_zone(page, "Island")
    assert "No route leads from this zone to safety." in text(page, "#zone")


def test_it_works_in_a_notebooks_frame_with_a_layer_of_the_users_own(show):
    plan_map = build_map(document(village()))
    folium.CircleMarker([37.9, -122.26], color="#123456").add_to(plan_map)
    frame = show(plan_map._repr_html_()).frames[1]
    change_street(frame, "Marin Avenue")
    assert answers(frame)["Centre"] == "B 3 min 10 s"
    assert frame.locator("path[stroke='#123456']").is_visible()
