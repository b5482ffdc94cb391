import random
import re

import pytest

from routeplan.plan.choosing.incidents import choose
from tests.report.page.reading import text
from tests.report.plans import (
    busy_village,
    document,
    planned_village,
    route,
    threatened_village,
    village,
)

pytestmark = pytest.mark.browser


@pytest.fixture
def rules(show):
    def read(plan, zone="Centre"):
        page = show(document(plan), f"tab=cards&zone={zone}")
        page.wait_for_selector(".card")
        return page.locator(".card .rules li").all_inner_texts()

    return read


def with_routes(*segments):
    plan = village()
    plan["zones"][0]["routes"] = [route(*pair) for pair in zip("ABC", segments, strict=False)]
    return plan


def test_a_card_leads_with_the_main_route_though_it_is_not_the_fastest(show):
    page = show(document(planned_village()), "tab=cards&zone=Centre")
    page.wait_for_selector(".card")
    assert text(page, ".card .rules") == (
        "Take route B, to School. If Oak Street or Ridge Road is closed, take A."
    )
    assert text(page, ".card .columns :is(.role, .badge)") == "Take this route B Fallback A"
    assert "Homes on Elm Court." in text(page, ".card")


def test_a_route_that_shares_the_closed_street_is_passed_over(rules):
    found = rules(with_routes(["s1", "s2"], ["s1", "s7", "s5"], ["s3", "s4", "s5"]))
    assert found == [
        "Take route A, to Fairground.",
        "If Marin Avenue is closed, take C.",
        "If that way is closed too, try B.",
    ]


def test_another_part_of_the_same_street_is_not_called_keeping_off_it(rules):
    plan = village()
    plan["segments"]["s4"]["other_names"] = ["Marin Avenue"]
    assert rules(plan)[1] == "If route A is closed on Marin Avenue, take B."


def test_a_route_that_leaves_the_street_halfway_is_offered_for_that_part_alone(rules):
    found = rules(with_routes(["s1", "s2"], ["s1", "s7", "s5"]))
    assert found[1] == "B goes around part of Marin Avenue: take it if A is closed there."
    assert found[2].startswith("All routes share part of Marin Avenue.")


def test_a_road_on_every_route_is_named_and_no_route_is_offered_for_it(rules):
    found = rules(village(), "Canyon")
    assert found[1] == "If Marin Avenue is closed, take B."
    assert found[2].startswith("All routes share part of Canyon Lane.")


def test_a_single_route_is_said_to_be_the_only_one(rules):
    assert rules(with_routes(["s1", "s2"]))[1].startswith("This is the only prepared route.")


def test_the_planned_split_is_on_the_card(rules):
    assert "the plan sends 67% by A and 33% by B" in rules(busy_village())[1]


def test_a_card_says_when_to_leave_and_where_to_go_if_it_is_too_late(show):
    page = show(document(threatened_village()), "tab=cards")
    page.wait_for_selector(".card")
    page.locator("#cards .sheet").last.scroll_into_view_if_needed()
    page.locator(".card").nth(1).wait_for()
    canyon, centre = page.locator(".card .when").all_inner_texts()
    assert centre.startswith("Leave by 25 min after the order")  # 25 min 50 s, rounded down
    assert "about 100 vehicles" in canyon and "Quarry (37.89500, -122.26300), 610 m" in canyon
    assert text(page, ".card .tag.caution").startswith(
        "Part of this route may be lost 20 min after"
    )
    assert "as in “east wind”, take B." in text(page, ".card .rules")


def test_every_rule_on_the_examples_cards_is_what_choose_says(show, example):
    page, checked = show(example, "tab=cards"), set()
    for zone in random.Random(0).sample(example.zones, 8):
        page.select_option("#card-zone", zone.name)
        page.wait_for_selector(".card")
        first, *rest = page.locator(".card .rules li").all_inner_texts()
        number = example.zones.index(zone)
        assert first.startswith(f"Take route {choose(example).choices[number].route},")
        own = {example.segments[key].name for key in zone.main_route.segments}
        for rule in filter(
            None, (re.match(r"If (?!route)(.+) is closed, take (.)", r) for r in rest)
        ):
            for street in own.intersection(re.split(", | or ", rule[1])):
                assert choose(example, [street]).choices[number].route == rule[2], street
                checked.add(rule[2])
    assert len(checked) > 1
