import pytest

from routeplan.report.figures import Reliance, gain, reliance, worst_first
from routeplan.report.findings import assumptions, findings
from tests.report.plans import busy_village, document, planned_village, village


def said(plan, sentences=findings):
    return " ".join(sentences(document(plan)))


def test_a_zone_with_no_way_out_is_the_first_finding():
    assert findings(document(village())) == [
        "The zone Island has no way out: no route reaches safety.",
        "Every way out of the zone Canyon uses Canyon Lane: one closure there cuts it off.",
        "The slowest of the 2 zones with routes is Canyon: 3 min 20 s normally, and 9 min 40 s "
        "in the worst case.",
        "The prepared routes cut the average worst case to 7 min 38 s, from 8 min 50 s with the "
        "fastest route alone.",
        "The zone Showground is already at a safe place, and needs no route.",
    ]


def test_every_danger_is_told_by_gravity_and_then_by_the_people_affected():
    plan = busy_village()
    plan["zones"][0] |= {"timed_out": True, "cut_off_street_m": 420, "closures_to_cut": 1}
    plan["zones"][1]["routes"][1]["enters_hazard"] = True
    plan["destinations"][0]["reachable"] = False
    plan["destinations"][1]["in_hazard"] = True
    plan["construction"]["timed_out"] = True
    expected = [
        "No zone can reach the destination School",  # 1,800 vehicles have a route to it
        "Fairground lies inside the hazard",
        "Centre has no way out: 420 m of its streets",  # 1,500
        "Canyon enters the hazard",  # 300
        "Island has no way out",  # 40
        "40 vehicles are stranded",
        "no room for 25 vehicles",
        "cut all the prepared routes of the zone Centre",  # 1,500
        "cut the search short for the zone Centre",
        "uses Canyon Lane",  # 300
        "One neighbourhood has a single way out",  # 150 homes
        "cut the choice of roads short",
        "Building Oak Street (560 m)",
        "Centre gains a second way out",
        "Getting 1,800 vehicles to safety takes about 2 h 2 min",
        "bottleneck is Marin Avenue, which needs 2 h",
        "takes 2 h 2 min, against 2 h 30 min without",
        "2 zones need several routes at once",
    ]
    for part, sentence in zip(expected, findings(document(plan))[:-2], strict=True):
        assert part in sentence


def test_five_hundred_zones_give_a_few_short_sentences():
    plan = village()
    plan["zones"] = [
        zone | {"name": f"{zone['name']} {n}"} for n in range(125) for zone in plan["zones"]
    ]
    found = findings(document(plan))
    assert found[0] == "125 zones have no way out: Island 0, Island 1, Island 2 and 122 more."
    assert len(found) == 5
    assert max(map(len, found)) < 160


def test_the_parts_of_one_zone_are_named_together_and_all_are_counted():
    plan = village()
    wholes = ["North", "North", "East", "South", "West", "Hill", "Hill"]
    plan["zones"] = [
        plan["zones"][2] | {"name": f"{whole} {n}", "part_of": whole}
        for n, whole in enumerate(wholes)
    ]
    assert findings(document(plan))[0] == (
        "7 zones have no way out: 2 parts of North, East 2, South 3 and 3 more."
    )


def test_vehicles_that_are_already_safe_are_not_said_to_drive():
    plan = busy_village()
    plan["clearance"] |= {"vehicles": 2040, "already_safe": 200}
    assert "Getting 1,800 vehicles" in said(plan)


def test_a_zone_without_a_count_is_said_to_be_left_out_of_the_clearance_time():
    plan = busy_village()
    plan["zones"][1]["vehicles"] = None
    assert "The zone Canyon has no count" in said(plan)
    assert "no count" not in said(village())


def test_no_clearance_time_is_told_when_nobody_has_a_route():
    plan = busy_village()
    plan["clearance"] |= {"stranded": 1840}
    assert "Getting" not in said(plan)


@pytest.mark.parametrize(
    ("change", "part"),
    [
        ({"exits_assumed": True}, "to be confirmed"),
        ({"hazards": []}, "doesn't know where the danger is"),
        ({"about": {"illustrative": True}}, "illustrative"),
        ({"streets": [{"name": "Elm", "kind": "road", "closed": True, "lines": []}]}, "parts: Elm"),
    ],
)
def test_an_assumption_is_stated_only_where_it_holds(change, part):
    assert part in said(village() | change, assumptions)
    assert part not in said(village(), assumptions)


@pytest.mark.parametrize(
    ("settings", "part"),
    [
        ({}, "one vehicle, without queues"),
        ({}, "planning aid"),
        ({}, "To get one, give --vehicles"),
        ({}, "hold no turn restrictions"),
        ({"turn_rules": "lifted"}, "police control"),
        ({"mode": "walk"}, "one person walking"),
        ({"budget": 1.4, "delay_s": 90}, "1.4 incidents at once"),
        ({"slowdown": 0.5, "delay_s": 90}, "adds 1 min 30 s to a stretch"),
        ({"budget": 0}, "No incidents"),
    ],
)
def test_the_assumptions_follow_the_settings(settings, part):
    plan = village()
    plan["settings"] |= settings
    assert part in said(plan, assumptions)


def test_a_spanish_plan_is_told_in_spanish():
    plan = document(busy_village(), language="es")
    assert findings(plan)[0].startswith("La zona Island no tiene salida")
    assert "un solo vehículo" in " ".join(assumptions(plan))


def test_zones_are_ranked_and_summed_up():
    plan = document(village())
    assert [zone.name for zone in worst_first(plan)] == ["Island", "Canyon", "Centre", "Showground"]
    assert gain(plan).fastest_alone_s == (480 + 580) / 2
    assert reliance(plan)[0] == Reliance("Marin Avenue", zones=2, cut_zones=0)
    assert reliance(plan)[-1] == Reliance("Canyon Lane", zones=1, cut_zones=1)


def test_the_zone_with_most_caught_is_named_first():
    plan = planned_village()
    plan["clearance"]["caught"] = 210
    for zone, caught in zip(plan["zones"], (10, 200), strict=True):
        zone["caught"] = caught
    assert "Those caught are from 2 zones: Canyon and Centre." in said(plan)


def test_a_count_just_under_a_half_is_rounded_once():
    plan = planned_village()
    plan["clearance"] |= {"vehicles": 337.499, "stranded": 0, "already_safe": 0}
    assert "Getting 337 vehicles" in said(plan)


def test_an_unnamed_road_that_a_zone_depends_on_is_given_a_position():
    plan = village()
    for key in plan["zones"][1]["unavoidable_segments"]:
        plan["segments"][key]["name"] = ""
    assert "the zone Canyon uses an unnamed road (" in said(plan)
