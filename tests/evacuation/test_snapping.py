import pytest
from pytest import approx

from routeplan import InputError
from tests.roads.osm import lon_lat
from tests.towns import Town, at, box, plan_for, street, streets_of, with_stubs


def long_road():
    town = Town()
    street(town, "Long Road", (0, 0), (1000, 0))
    return town


def test_a_point_joins_the_nearest_road_not_the_nearest_junction(tmp_path):
    town = long_road()
    street(town, "Far Bank", (500, 60), (500, 900))
    plan = plan_for(town, tmp_path, zones=at(500, 20), destinations=at(1000, 0))
    (route,) = plan.zones[0].routes
    assert streets_of(plan, route) == ["Long Road"]
    assert route.time_s == approx(50, abs=0.1)


def test_a_point_does_not_join_a_motorway(tmp_path):
    town = long_road()
    street(town, "Freeway", (0, 100), (1000, 100), (1000, 0), highway="motorway")
    plan = plan_for(town, tmp_path, zones=at(300, 90), destinations=at(1000, 0))
    assert streets_of(plan, plan.zones[0].routes[0]) == ["Long Road"]


def test_a_point_over_a_tunnel_joins_the_street_above(tmp_path):
    town = long_road()
    street(town, "Tunnel", (0, 0), (0, 100), (1000, 100), (1000, 0), tunnel="yes")
    with_stubs(town, (0, 0), (1000, 0))
    for _ in ("read", "cached"):
        plan = plan_for(town, tmp_path, zones=at(700, 98), destinations=at(1000, 0))
        assert streets_of(plan, plan.zones[0].routes[0]) == ["Long Road"]
        assert plan.zones[0].routes[0].time_s == approx(30, abs=0.1)


def test_joining_adds_no_delay_for_those_who_pass_by(tmp_path):
    zones = [at(0, 0), at(300, 5), at(600, 5)]
    plan = plan_for(long_road(), tmp_path, zones=zones, destinations=at(1000, 0))
    # One segment each: its time twice, and five minutes.
    assert sorted(zone.worst_case_s for zone in plan.zones) == approx([380, 440, 500], abs=0.2)


def test_turning_round_does_not_dodge_a_delay_on_ones_own_road(tmp_path):
    plan = plan_for(long_road(), tmp_path, zones=at(100, 5), destinations=at(1000, 0))
    (zone,) = plan.zones
    assert len(zone.routes) == zone.closures_to_cut == 1
    assert zone.worst_case_s == zone.lower_bound_s == approx(480, abs=0.2)
    assert zone.unavoidable_segments == zone.routes[0].segments


def test_turning_round_does_not_dodge_a_delay_on_the_shelters_road(tmp_path):
    plan = plan_for(long_road(), tmp_path, zones=at(0, 0), destinations=at(900, 5))
    assert plan.zones[0].lower_bound_s == approx(480, abs=0.2)


@pytest.mark.parametrize(("start", "end"), [(200, 700), (700, 200)])
def test_a_zone_and_its_destination_may_share_a_road(tmp_path, start, end):
    plan = plan_for(long_road(), tmp_path, zones=at(start, 5), destinations=at(end, -5))
    assert plan.zones[0].routes[0].time_s == approx(50, abs=0.1)


def test_a_part_of_a_segment_has_its_own_speed_and_name(tmp_path):
    town = Town()
    street(town, "Slow Lane", (0, 0), (500, 0), maxspeed=18)
    street(town, "Fast Road", (500, 0), (1000, 0))
    plan = plan_for(town, tmp_path, zones=[at(400, 5), at(600, 5)], destinations=at(900, 5))
    routes = sorted((zone.routes[0] for zone in plan.zones), key=lambda route: route.time_s)
    assert [route.time_s for route in routes] == approx([30, 20 + 40], abs=0.2)
    assert streets_of(plan, routes[0]) == ["Fast Road"]


def test_a_point_on_a_one_way_street_leaves_the_right_way(tmp_path):
    town = Town()
    street(town, "One Way", (0, 0), (1000, 0), oneway="yes")
    street(town, "Way Round", (1000, 0), (1000, 100), (0, 100), (0, 0))
    plan = plan_for(town, tmp_path, zones=at(100, -5), destinations=at(0, 0))
    assert plan.zones[0].routes[0].time_s == approx(90 + 120, abs=0.2)


@pytest.mark.parametrize(("start", "end"), [((50, 0), (500, 400)), ((0, 0), (500, 200))])
def test_a_turn_restriction_holds_on_roads_joined_midway(tmp_path, start, end):
    town = Town()
    west = street(town, "West", (0, 0), (500, 0), oneway="yes")
    north = street(town, "North", (500, 0), (500, 400))
    street(town, "Round", (500, 0), (900, 0), (900, 400), (500, 400), oneway="yes")
    town.restrict("no_left_turn", west, (500, 0), north)
    trip = {"zones": at(*start), "destinations": at(*end), "k": 1, "budget": 0}
    plan = plan_for(town, tmp_path, **trip)
    assert streets_of(plan, plan.zones[0].routes[0])[:2] == ["West", "Round"]
    lifted = plan_for(town, tmp_path, turn_rules=False, **trip)
    assert streets_of(lifted, lifted.zones[0].routes[0]) == ["West", "North"]
    assert (plan.settings.turn_rules, lifted.settings.turn_rules) == ("respected", "lifted")


def test_a_destination_joins_the_carriageway_that_can_be_reached(tmp_path):
    town = long_road()
    street(town, "Highway", (1000, 0), (1100, -10), (2000, -10), oneway="yes")
    street(town, "Highway", (2000, 10), (1100, 10), (1000, 0), oneway="yes")
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=at(1800, 12))
    assert plan.zones[0].routes[0].time_s == approx(180, abs=0.3)


def test_a_shelter_beside_a_motorway_is_reached_by_its_street(tmp_path):
    town = long_road()
    street(town, "Freeway", (0, 0), (0, 100), (1000, 100), highway="motorway")
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=at(800, 70))
    assert streets_of(plan, plan.zones[0].routes[0]) == ["Long Road"]


def test_destinations_that_cannot_be_reached_or_lie_in_the_hazard_are_marked(tmp_path):
    town = long_road()
    street(town, "Island Road", (0, 900), (1000, 900))
    to = [{"place": at(1000, 0), "name": "School"}, {"place": at(500, 900), "name": "Island"}]
    plan = plan_for(town, tmp_path, zones=at(0, 0), destinations=to, hazard=box(-50, -50, 1050, 50))
    marks = {d.name: (d.reachable, d.in_hazard) for d in plan.destinations}
    assert marks == {"School": (True, True), "Island": (False, False)}


def test_two_shelters_at_one_junction_pool_their_room(tmp_path):
    to = [
        {"place": at(1010, 10), "name": "School", "capacity": 100},
        {"place": at(1010, -10), "name": "Church", "capacity": 50},
    ]
    (both,) = plan_for(long_road(), tmp_path, zones=at(0, 0), destinations=to).destinations
    assert (set(both.name.split(" / ")), both.capacity) == ({"School", "Church"}, 150)


def test_a_route_ends_at_the_first_junction_in_a_safe_area(tmp_path):
    town = with_stubs(long_road(), (0, 0))
    street(town, "On", (1000, 0), (2000, 0))
    with_stubs(town, (1000, 0))
    zones = [{"place": at(0, 0), "name": "Out"}, {"place": at(1500, 0), "name": "In"}]
    plan = plan_for(town, tmp_path, zones=zones, destinations=box(900, -50, 2100, 50))
    by_name = {zone.name: zone for zone in plan.zones}
    assert by_name["Out"].routes[0].time_s == approx(100, abs=0.1)
    assert by_name["In"].status == "already_safe"


def test_a_point_far_from_any_road_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"more than 2 km from any road\. Check"):
        plan_for(long_road(), tmp_path, zones=at(0, 5000), destinations=at(1000, 0))


def test_swapped_coordinates_get_the_suggestion(tmp_path):
    lon, lat = lon_lat(0, 0)
    with pytest.raises(InputError, match=r"swapped\? 10,-30 would fit"):
        plan_for(long_road(), tmp_path, zones=f"{lon},{lat}", destinations=at(1000, 0))


def test_a_place_some_way_from_its_road_gets_a_note(tmp_path):
    plan = plan_for(long_road(), tmp_path, zones=at(500, 400), destinations=at(1000, 0))
    assert any("m from Long Road" in note for note in plan.notes)


def test_a_destination_on_the_inbound_side_joins_an_outbound_side_that_ends_sooner(tmp_path):
    town = Town()
    street(town, "Home", (-300, 0), (0, 0))
    street(town, "Parkway", (0, 0), (1600, 0), highway="trunk", oneway="yes")
    street(town, "Parkway", (2000, 30), (0, 30), (0, 0), highway="trunk", oneway="yes")
    plan = plan_for(town, tmp_path, zones=at(-300, 0), destinations=at(2000, 30))
    assert plan.zones[0].routes[0].length_m == approx(1900, abs=2)
    assert any("end 402 m from it" in note for note in plan.notes)
