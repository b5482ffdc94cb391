import pytest
from pytest import approx

from tests.towns import Town, at, box, plan_for, street, streets_of, with_stubs


def shortcut_town(**shortcut):
    town = Town()
    street(town, "Shortcut", (0, 0), (1000, 0), **shortcut)
    street(town, "Long Way", (0, 0), (0, 2000), (1000, 2000), (1000, 0))
    return with_stubs(town, (0, 0), (1000, 0))


def all_streets(plan):
    return [streets_of(plan, route) for route in plan.zones[0].routes]


@pytest.mark.parametrize("access", ["private", "destination"])
def test_nobody_is_routed_through_a_private_road(tmp_path, access):
    town = shortcut_town(access=access)
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=at(1000, 0))
    assert all_streets(plan) == [["Long Way"]]


def test_a_closure_does_not_open_a_private_road(tmp_path):
    town = shortcut_town(access="private")
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=at(1000, 0), closed="Long Way")
    assert plan.zones[0].status == "no_route"


def test_residents_leave_by_their_private_road(tmp_path):
    town = shortcut_town(access="private")
    plan = plan_for(town, tmp_path, zones=at(400, 0), destinations=at(1000, 0))
    assert all_streets(plan)[0] == ["Shortcut"]
    assert plan.zones[0].routes[0].private_m == approx(600, abs=1)


def test_leaving_one_private_road_gives_no_right_to_another(tmp_path):
    town = shortcut_town(access="private")
    street(town, "Estate", (-500, 0), (0, 0), access="private")
    plan = plan_for(town, tmp_path, zones=at(-400, 0), destinations=at(1000, 0))
    assert all_streets(plan) == [["Estate", "Long Way"]]


def test_a_gated_community_leaves_by_its_gate(tmp_path):
    town = shortcut_town()
    street(town, "Inside", (-500, 0), (-100, 0), (0, 0))
    town.node((-100, 0), barrier="gate", access="private")
    plan = plan_for(town, tmp_path, zones=at(-500, 0), destinations=at(1000, 0))
    assert all_streets(plan)[0] == ["Inside", "Shortcut"]


def test_a_shelter_on_a_private_road_can_be_reached(tmp_path):
    town = shortcut_town(access="private")
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=at(400, 0))
    assert plan.zones[0].routes[0].time_s == approx(40, abs=0.1)


def test_a_via_way_restriction_shares_its_segments_delay(tmp_path):
    town = Town()
    first = street(town, "First", (0, 0), (100, 0), oneway="yes")
    street(town, "Second", (0, 0), (0, 100), (100, 100), (100, 0), oneway="yes")
    via = street(town, "Bridge", (100, 0), (200, 0), oneway="yes")
    banned = street(town, "Banned", (200, 0), (300, 0), oneway="yes")
    street(town, "Allowed", (200, 0), (200, -100), (300, -100), (300, 0), oneway="yes")
    town.restrict("no_straight_on", first, [via], banned)
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=at(300, 0), budget=1, k=4)
    (zone,) = plan.zones
    assert ["First", "Bridge", "Banned"] not in all_streets(plan)
    assert [plan.segments[s].name for s in zone.unavoidable_segments] == ["Bridge"]
    assert zone.lower_bound_s >= 50 + 310 - 0.2


def test_a_route_from_outside_keeps_out_of_the_hazard(tmp_path):
    trip = {"zones": at(0, 0), "destinations": at(1000, 0), "hazard": box(400, -50, 600, 50)}
    plan = plan_for(shortcut_town(), tmp_path, **trip)
    assert all_streets(plan) == [["Long Way"]]
    assert not plan.zones[0].routes[0].enters_hazard


def test_a_route_with_no_other_way_enters_the_hazard_and_is_flagged(tmp_path):
    trip = {"zones": at(0, 0), "destinations": at(1000, 0), "hazard": box(400, -50, 600, 50)}
    plan = plan_for(shortcut_town(), tmp_path, closed="Long Way", **trip)
    (route,) = plan.zones[0].routes
    assert route.enters_hazard
    assert route.hazard_time_s == approx(20, abs=0.1)
    assert plan.segments[route.segments[0]].max_delay_s == approx(2 * (100 + 300), abs=0.3)


@pytest.mark.parametrize(("home", "expected"), [(-2000, "Long Way"), (-200, "Shortcut")])
def test_a_route_that_is_well_clear_does_not_go_back_in(tmp_path, home, expected):
    town = shortcut_town()
    street(town, "Home", (home, 0), (0, 0))
    hazard = box(home - 50, -50, home + 50, 50) | box(600, -50, 700, 50)
    trip = {"zones": at(home, 0), "destinations": at(1000, 0), "hazard": hazard}
    plan = plan_for(town, tmp_path, **trip)
    assert all_streets(plan)[0] == ["Home", expected]
    assert not any(route.enters_hazard for route in plan.zones[0].routes)


def test_having_to_cross_one_hazard_is_no_licence_for_a_second(tmp_path):
    town = shortcut_town()
    street(town, "Home", (-3000, 0), (0, 0))
    hazard = box(-2000, -50, -1900, 50) | box(600, -50, 700, 50)
    plan = plan_for(town, tmp_path, zones=at(-3000, 0), destinations=at(1000, 0), hazard=hazard)
    assert all_streets(plan) == [["Home", "Long Way"]]
    assert plan.zones[0].routes[0].enters_hazard


@pytest.mark.parametrize(("start", "inside_s"), [(0, 200), (400, 120)])
def test_the_time_in_the_hazard_is_at_the_speed_of_the_part_inside(tmp_path, start, inside_s):
    town = Town()
    street(town, "Slow Lane", (0, 0), (1000, 0), maxspeed=18)
    street(town, "Fast Road", (1000, 0), (3000, 0), maxspeed=72)
    places = {"zones": at(start, 0), "destinations": at(3000, 0)}
    plan = plan_for(town, tmp_path, hazard=box(-99, -99, 1000, 99), **places)
    assert plan.zones[0].routes[0].hazard_time_s == approx(inside_s, abs=0.5)


def test_two_u_turns_do_not_get_round_a_via_way_restriction(tmp_path):
    town = shortcut_town(oneway="-1")
    first = street(town, "First", (0, 0), (0, -50), (490, -50), oneway="yes")
    via = street(town, "Median", (490, -50), (510, -50))
    last = street(town, "Last", (510, -50), (1000, -50), (1000, 0), oneway="yes")
    town.restrict("no_straight_on", first, [via], last)
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=at(1000, 0))
    assert all_streets(plan) == [["Long Way"]]


@pytest.mark.parametrize(("second_fire", "expected"), [(500, "Shortcut"), (800, "Long Way")])
def test_getting_well_clear_counts_between_junctions_too(tmp_path, second_fire, expected):
    """Both ends of Shortcut are near a fire. Its middle is 250 m or 400 m from them."""
    hazard = box(-50, -50, 0, 50) | box(second_fire, -50, 900, 50)
    trip = {"zones": at(0, 0), "destinations": at(1000, 0), "safe_distance_m": 300}
    town = shortcut_town()
    street(town, "Home", (-40, 0), (0, 0))
    plan = plan_for(town, tmp_path, hazard=hazard, **trip | {"zones": at(-40, 0)})
    assert all_streets(plan)[0] == ["Home", expected]
    assert not any(route.enters_hazard for route in plan.zones[0].routes)


def test_two_fires_on_one_segment_are_two_entries(tmp_path):
    hazard = box(100, -50, 120, 50) | box(880, -50, 900, 50) | box(400, 1950, 600, 2050)
    trip = {"zones": at(0, 0), "destinations": at(1000, 0), "safe_distance_m": 50}
    assert all_streets(plan_for(shortcut_town(), tmp_path, hazard=hazard, **trip)) == [["Long Way"]]


def test_a_road_that_only_the_hazard_makes_necessary_is_not_the_only_way_out(tmp_path):
    trip = {"zones": at(0, 0), "destinations": at(1000, 0), "hazard": box(400, -50, 600, 50)}
    (zone,) = plan_for(shortcut_town(), tmp_path, **trip).zones
    assert (zone.unavoidable_segments, zone.closures_to_cut) == ([], 1)
