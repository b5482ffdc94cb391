import networkx as nx
import pytest
import shapely

from routeplan.progress import Notes
from routeplan.roads.network import Control
from routeplan.roads.projected import ProjectedNetwork
from routeplan.roads.reading import network_from_graph
from routeplan.roads.simplification import simplify
from routeplan.roads.snapping import snap_points
from routeplan.roads.splitting import split_roads
from tests.roads.osm import Town, lon_lat
from tests.roads.towns import network_of, segment

CENTRE, WEST, EAST, SOUTH, NORTH = (0, 0), (-300, 0), (300, 0), (0, -300), (0, 300)
NONE, GIVE_WAY, STOP, SIGNAL = Control


def crossroads():
    """A main road from west to east, and a side street drawn from south to north."""
    town = Town()
    town.way(WEST, (-150, 0), (-12, 0), CENTRE, EAST, highway="primary", lanes=4)
    town.way(SOUTH, (0, -8), CENTRE, (0, 8), NORTH)
    return town


def controls(network):
    """On the approaches from the west, east, south and north."""
    return [
        network.segments.control[segment(network, end, CENTRE)]
        for end in (WEST, EAST, SOUTH, NORTH)
    ]


@pytest.mark.parametrize(
    ("at", "tags", "expected"),
    [
        (CENTRE, {"highway": "traffic_signals"}, [SIGNAL] * 4),
        (CENTRE, {"highway": "traffic_signals", "traffic_signals": "blinker"}, [NONE] * 4),
        (CENTRE, {"highway": "stop"}, [STOP] * 4),
        (CENTRE, {"highway": "stop", "stop": "minor"}, [NONE, NONE, STOP, STOP]),
        (CENTRE, {"highway": "give_way"}, [NONE, NONE, GIVE_WAY, GIVE_WAY]),
        ((-12, 0), {"highway": "traffic_signals"}, [SIGNAL, NONE, NONE, NONE]),
        ((-150, 0), {"highway": "traffic_signals"}, [NONE] * 4),
        ((0, -8), {"highway": "stop", "direction": "forward"}, [NONE, NONE, STOP, NONE]),
        ((0, 8), {"highway": "stop", "direction": "backward"}, [NONE, NONE, NONE, STOP]),
        ((0, 8), {"highway": "stop", "direction": "forward"}, [NONE] * 4),
    ],
)
def test_a_sign_rules_the_approaches_that_it_faces(tmp_path, at, tags, expected):
    town = crossroads()
    town.node(at, **tags)
    for _ in ("read", "from the cache"):
        network = network_of(town, tmp_path)
        assert controls(network) == expected
        assert len(network.segments) == 8
        assert (network.segments.control > 0).sum() == sum(map(bool, expected))


def test_a_sign_in_a_short_block_belongs_to_the_nearer_junction(tmp_path):
    town = crossroads()
    town.ways[1]["nodes"].insert(-1, town.node((0, 30)))
    town.way((0, 30), (200, 30))
    town.node((0, 8), highway="stop")
    network = network_of(town, tmp_path)
    assert network.segments.control[segment(network, (0, 30), CENTRE)] == STOP
    assert network.segments.control[segment(network, CENTRE, (0, 30))] == NONE


def test_a_cut_segment_keeps_its_sign_at_its_end_and_its_lanes_where_they_are(tmp_path):
    town = Town()
    town.way(WEST, (-100, 0), lanes=4)
    town.way((-100, 0), CENTRE, lanes=2)
    town.way(SOUTH, CENTRE, NORTH)
    town.node(CENTRE, highway="traffic_signals")
    projected = ProjectedNetwork.of(network_of(town, tmp_path))
    place = projected.project(shapely.Point(lon_lat(-200, 0)))
    network, _ = split_roads(projected, snap_points(projected, place, projected.streets, 0), "cut")
    rows = [segment(network, WEST, (-200, 0)), segment(network, (-200, 0), CENTRE)]
    assert list(network.segments.control[rows]) == [NONE, SIGNAL]
    assert list(network.segments.lanes[rows]) == [2, 1]


def test_lanes_are_each_direction_s_and_marked_where_assumed(tmp_path):
    network = network_of(crossroads(), tmp_path)
    rows = [segment(network, WEST, CENTRE), segment(network, SOUTH, CENTRE)]
    assert list(network.segments.lanes[rows]) == [2, 1]
    assert list(network.segments.lanes_assumed[rows]) == [False, True]


@pytest.mark.parametrize(
    ("west", "middle", "east", "lanes"),
    [
        ({"lanes": 4}, {}, {"lanes": 4}, 2),
        ({"lanes": 6}, {}, {"lanes": 4}, 2),
        ({"lanes": 4}, {}, {}, 2),
        ({"lanes": 4}, {"oneway": "yes"}, {}, 2),
        ({"lanes": 4, "ref": "7"}, {"name": "High Street", "ref": "7"}, {}, 2),
        ({"lanes": 4}, {"name": "High Street"}, {"lanes": 4}, 1),
        ({"lanes": 4, "highway": "trunk"}, {}, {}, 1),
        ({"lanes": 3, "oneway": "yes"}, {}, {}, 1),
        ({"lanes": 3, "lanes__forward": 2}, {}, {}, 2),
        ({"lanes": 3, "lanes__backward": 2}, {}, {}, 1),
    ],
)
def test_missing_lanes_come_from_the_same_road(tmp_path, west, middle, east, lanes):
    town, main = Town(), {"highway": "primary", "name": "Main Street"}
    town.way(WEST, CENTRE, **main | west)
    town.way(CENTRE, EAST, **main | middle)
    town.way(EAST, (600, 0), **main | east)
    town.way(CENTRE, NORTH, highway="primary", name="Wide Avenue", lanes=8)
    town.way(EAST, (300, 300))
    network = network_of(town, tmp_path)
    found = network.segments.take([segment(network, CENTRE, EAST)])
    assert (found.lanes, found.capacity_vph, found.lanes_assumed) == (lanes, 1500 * lanes, True)


def test_one_wide_junction_does_not_widen_a_long_road(tmp_path):
    town = crossroads()
    town.ways[0]["tags"]["name"] = "Main Street"
    town.way(EAST, (9000, 0), highway="primary", name="Main Street")
    network = network_of(town, tmp_path)
    assert network.segments.lanes[segment(network, CENTRE, (9000, 0))] == 1


def test_a_graph_gives_lanes_and_signals_too():
    graph = nx.MultiDiGraph()
    for at in (CENTRE, WEST, EAST, SOUTH):
        graph.add_node(at, **dict(zip("xy", lon_lat(*at), strict=True)))
    graph.nodes[CENTRE]["highway"] = "traffic_signals"
    graph.add_edge(WEST, CENTRE, highway="primary", lanes="3", oneway=True)
    graph.add_edge(EAST, CENTRE, highway="secondary", capacity=2100)
    graph.add_edge(SOUTH, CENTRE, highway="residential")
    network = simplify(network_from_graph(graph, notes=Notes()))
    found = network.segments.take([segment(network, end, CENTRE) for end in (WEST, EAST, SOUTH)])
    assert list(found.lanes) == [3, 2, 1]
    assert list(found.lanes_assumed) == [False, False, True]
    assert list(found.control) == [SIGNAL] * 3
