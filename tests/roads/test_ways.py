from itertools import pairwise

import pytest

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.roads.network import Access, Obstacle
from tests.roads.osm import Town
from tests.roads.towns import can_go, junction_at, network_of, pieces_of, segment

WEST, MIDDLE, EAST, NORTH = (0, 0), (500, 0), (1000, 0), (500, 500)


def street(**tags):
    town = Town()
    town.way(WEST, MIDDLE, EAST, name="High Street", **tags)
    return town


def test_a_kilometre_at_sixty_takes_a_minute(tmp_path):
    segments = network_of(street(maxspeed=60), tmp_path).segments
    assert segments.length_m == pytest.approx([1000, 1000], abs=0.02)
    assert segments.time_s == pytest.approx([60, 60], abs=0.002)


def test_one_street_s_limit_does_not_set_the_speed_of_the_others(tmp_path):
    town = street(maxspeed=90)
    town.way(MIDDLE, NORTH)
    network = network_of(town, tmp_path)
    assert network.segments.time_s[segment(network, MIDDLE, NORTH)] == pytest.approx(60, abs=0.01)


def test_rivers_footpaths_and_boundaries_are_not_roads(tmp_path):
    town = street()
    town.way(MIDDLE, NORTH, highway="footway")
    town.way(WEST, NORTH, highway=None, waterway="river")
    town.way(EAST, NORTH, highway=None, boundary="administrative")
    assert len(network_of(town, tmp_path).segments) == 2
    assert len(network_of(town, tmp_path, mode="walk").segments) == 6


def test_a_street_tagged_against_its_drawing_runs_backwards(tmp_path):
    network = network_of(street(oneway=-1), tmp_path)
    assert can_go(network, EAST, WEST)
    assert not can_go(network, WEST, EAST)
    assert network.segments.shape[0].coords[0][0] > network.segments.shape[0].coords[-1][0]


def test_a_fire_road_keeps_its_name_until_it_is_simplified_away(tmp_path):
    town = street()
    town.way(MIDDLE, NORTH, highway="track", name="Ridge Fire Road")
    pieces = pieces_of(town, tmp_path).segments
    assert set(pieces.names[pieces.access == Access.BARRED]) == {("Ridge Fire Road",)}
    assert len(network_of(town, tmp_path).segments) == 2


def test_a_bollard_parts_a_street_and_each_side_keeps_its_own_half(tmp_path):
    town = street()
    town.node(MIDDLE, barrier="bollard")
    network = network_of(town, tmp_path)
    assert not can_go(network, WEST, EAST, Access.LOCAL)
    assert network.segments.length_m == pytest.approx([499] * 4, abs=0.02)
    assert len(set(network.segments.road)) == 2
    assert can_go(pieces_of(town, tmp_path), WEST, EAST, Access.BARRED)
    assert can_go(network_of(town, tmp_path, mode="walk"), WEST, EAST)


def test_a_barrier_on_a_junction_stops_all_its_roads(tmp_path):
    town = street()
    town.way(MIDDLE, NORTH)
    town.node(MIDDLE, barrier="block")
    network = network_of(town, tmp_path)
    assert not any(can_go(network, *pair) for pair in [(WEST, EAST), (WEST, NORTH), (NORTH, EAST)])


def test_a_private_gate_is_for_residents_only(tmp_path):
    town = street()
    town.node(MIDDLE, barrier="gate", access="private")
    network = network_of(town, tmp_path)
    assert can_go(network, WEST, EAST, Access.LOCAL)
    assert not can_go(network, WEST, EAST)
    assert network.segments.length_m.sum() == pytest.approx(2000, abs=0.05)


def test_an_unmarked_gate_is_open_and_adds_no_segment(tmp_path):
    town = street()
    town.node(MIDDLE, barrier="gate")
    assert list(network_of(town, tmp_path).segments.obstacles) == [Obstacle.GATE] * 2


def test_a_short_driveway_adds_no_junction(tmp_path):
    town = street()
    town.way(MIDDLE, (500, 60), highway="service", service="driveway")
    assert len(network_of(town, tmp_path).segments) == 2


def test_a_parking_aisle_between_two_streets_adds_no_junction(tmp_path):
    town = street()
    town.way(EAST, (1000, 100), (500, 100), (0, 100))
    town.way(MIDDLE, (500, 100), highway="service")
    assert len(network_of(town, tmp_path).segments) == 2


@pytest.mark.parametrize("oneway", ["no", "yes"])
def test_a_long_lane_between_two_streets_is_for_its_residents_only(tmp_path, oneway):
    town = Town()
    town.way((-100, 0), WEST, EAST, (1100, 0))
    for ends in pairwise([WEST, (50, 50), NORTH, (950, 50), EAST]):
        town.way(*ends, highway="service", oneway=oneway)
    segments = network_of(town, tmp_path).segments
    lane_m = segments.length_m[segments.access == Access.LOCAL]
    assert lane_m == pytest.approx([1414.2] * (1 + (oneway == "no")), abs=0.1)


@pytest.mark.parametrize(
    ("end", "tags"), [((500, 60), {"name": "Mews"}), (NORTH, {"access": "private"})]
)
def test_those_on_a_named_or_long_service_road_can_leave_by_it(tmp_path, end, tags):
    town = street()
    town.way(MIDDLE, end, highway="service", **tags)
    network = network_of(town, tmp_path)
    assert network.segments.access[segment(network, end, MIDDLE)] == Access.LOCAL


def test_a_service_road_is_kept_where_it_is_a_street_s_only_link(tmp_path):
    town = street()
    town.way(MIDDLE, (500, 50), highway="service")
    town.way((500, 50), NORTH, name="Hidden Close")
    assert can_go(network_of(town, tmp_path), NORTH, WEST, Access.LOCAL)


def test_an_island_is_kept_and_its_ferry_runs_only_when_asked(tmp_path):
    town = street()
    town.way((3000, 0), (3500, 0), name="Island Road")
    town.way(EAST, (3000, 0), highway=None, route="ferry", duration="00:20")
    assert not can_go(network_of(town, tmp_path), (3500, 0), WEST)
    network = network_of(town, tmp_path, ferries=True)
    time_s = network.segments.time_s[segment(network, (3500, 0), WEST)]
    assert time_s == pytest.approx(60 + 1200 + 120, abs=0.01)


def test_a_road_drawn_twice_is_not_two_ways_out(tmp_path):
    town = street()
    town.way(EAST, MIDDLE, WEST)
    segments = network_of(town, tmp_path).segments
    assert list(segments.names) == [("High Street",)] * 2


def test_a_road_ends_where_its_nodes_are_missing_and_is_not_bridged(tmp_path):
    town, notes = Town(), Notes()
    town.way(WEST, (400, 0), MIDDLE, (600, 0), EAST)
    del town.nodes[MIDDLE]
    network = network_of(town, tmp_path, notes=notes)
    assert not can_go(network, WEST, EAST)
    cut = {junction_at(network, (400, 0)), junction_at(network, (600, 0))}
    assert set(network.junctions.cut.nonzero()[0]) == cut
    assert "points that the map data lack" in notes[0]


def test_a_road_that_ends_beyond_the_bounds_leaves_the_data(tmp_path):
    network = network_of(street(), tmp_path, bounds=[(-100, -100), (400, 100)])
    assert list(network.junctions.cut.nonzero()[0]) == [junction_at(network, EAST)]
    assert len(network.segments) == 2


def test_an_end_is_real_where_the_map_says_so_or_a_trail_begins(tmp_path):
    town = street()
    town.way(MIDDLE, NORTH)
    town.way(EAST, (1500, 0), highway="path")
    town.node(NORTH, highway="turning_circle")
    network = network_of(town, tmp_path, bounds=[(-100, -100), (1100, 100)])
    assert network.true_ends == {str(town.node(EAST)), str(town.node(NORTH))}
    assert not network.junctions.cut.any()


def test_a_repeated_node_adds_no_junction(tmp_path):
    town = Town()
    town.way(WEST, MIDDLE, MIDDLE, EAST)
    town.way(NORTH)
    assert len(network_of(town, tmp_path).segments) == 2


@pytest.mark.parametrize(
    ("tags", "message"),
    [({"highway": "footway"}, "no roads to drive on"), ({"access": "no"}, "None of the")],
)
def test_a_file_with_nothing_to_drive_on_is_refused(tmp_path, tags, message):
    with pytest.raises(InputError, match=message):
        network_of(street(**tags), tmp_path)
