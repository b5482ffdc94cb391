from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from shapely import Point

from routeplan.roads.network import Access
from routeplan.roads.simplification import simplify
from tests.roads.osm import Town, lon_lat
from tests.roads.random_towns import random_town, redrawn
from tests.roads.towns import described, junction_at, network_of, pieces_of, segment

START, END = (0, 0), (1000, 0)


@pytest.fixture
def changing_street():
    town = Town()
    town.way(START, (300, 0), name="Short Street", maxspeed=36, highway="secondary")
    town.way((300, 0), (650, 0), name="Long Street", maxspeed=18)
    town.way(END, (650, 0), name="Long Street", maxspeed=36)
    return town


def test_merged_pieces_add_their_times_and_keep_the_least_capacity(changing_street, tmp_path):
    network = network_of(changing_street, tmp_path)
    segments = network.segments
    assert segments.time_s == pytest.approx([30 + 70 + 35] * 2, abs=0.01)
    assert list(segments.capacity_vph) == [600, 600]
    assert list(segments.names) == [("Long Street", "Short Street")] * 2
    assert list(segments.kind) == ["residential"] * 2
    assert list(segments.road) == [0, 0]
    shape = segments.shape[segment(network, START, END)]
    assert list(shape.coords) == [lon_lat(east, 0) for east in (0, 300, 650, 1000)]


def test_a_part_of_a_segment_has_its_own_time_capacity_and_name(changing_street, tmp_path):
    network = network_of(changing_street, tmp_path)
    east, west = segment(network, START, END), segment(network, END, START)
    short = (("Short Street",), pytest.approx(300, abs=0.1), pytest.approx(30, abs=0.01), 1000)
    assert network.part(east, 0, 0.3)[:4] == short
    assert network.part(west, 0.7, 1)[:4] == short
    assert network.part(east, 0.2, 0.5)[:4] == (
        ("Long Street", "Short Street"),
        pytest.approx(300, abs=0.1),
        pytest.approx(50, abs=0.01),
        600,
    )


def test_the_largest_delay_of_its_pieces_is_a_segment_s(changing_street, tmp_path):
    network = pieces_of(changing_street, tmp_path)
    pieces = replace(network.segments, delay_s=np.array([60, np.nan, np.nan, np.nan, 90, np.nan]))
    delays = simplify(replace(network, segments=pieces)).segments.delay_s
    assert np.sort(delays) == pytest.approx([60, 90])


def test_a_closed_piece_does_not_close_its_neighbours(changing_street, tmp_path):
    network = pieces_of(changing_street, tmp_path)
    pieces = network.segments
    access = np.where(pieces.kind == "secondary", Access.CLOSED, pieces.access)
    merged = simplify(replace(network, segments=replace(pieces, access=access))).segments
    assert merged.length_m[merged.access == Access.OPEN] == pytest.approx([700, 700], abs=0.02)
    assert merged.length_m[merged.access == Access.CLOSED] == pytest.approx([300, 300], abs=0.02)


@pytest.mark.parametrize(
    ("first", "second", "count"), [("yes", "yes", 1), ("yes", "no", 3), ("yes", "-1", 2)]
)
def test_pieces_merge_only_if_they_run_the_same_ways(tmp_path, first, second, count):
    town = Town()
    town.way(START, (500, 0), oneway=first)
    town.way((500, 0), END, oneway=second)
    assert len(network_of(town, tmp_path).segments) == count


@pytest.mark.parametrize("oneway", ["yes", "no"])
def test_a_ring_with_no_junction_survives(tmp_path, oneway):
    town = Town()
    town.way(START, (300, 0), (300, 400), oneway=oneway)
    town.way((300, 400), START, oneway=oneway)
    network = simplify(pieces_of(town, tmp_path), near=Point(lon_lat(290, 390)))
    assert network.segments.length_m == pytest.approx([1200] * (1 + (oneway == "no")), abs=0.05)
    assert (
        set(network.segments.tail)
        == set(network.segments.head)
        == {junction_at(network, (300, 400))}
    )


@pytest.mark.parametrize("mode", ["drive", "walk"])
@pytest.mark.parametrize("seed", range(15))
def test_how_ways_are_split_and_ordered_changes_nothing(tmp_path, seed, mode):
    town = random_town(seed)
    one, other = (network_of(t, tmp_path, mode=mode) for t in (town, redrawn(town, seed)))
    assert described(one) == described(other)


def legal_times(network):
    """Between junctions, by NetworkX on the graph of permitted turns."""
    ids, segments, graph = network.junctions.id, network.segments, nx.DiGraph()
    usable = np.flatnonzero(segments.access != Access.BARRED).tolist()
    for one in usable:
        graph.add_edge(("from", ids[segments.tail[one]]), one, weight=segments.time_s[one])
        graph.add_edge(one, ("to", ids[segments.head[one]]), weight=0)
        for other in usable:
            onward = (
                segments.head[one] == segments.tail[other]
                and segments.road[one] != segments.road[other]
            )
            if onward and (one, other) not in (network.banned_turns or ()):
                graph.add_edge(one, other, weight=segments.time_s[other])
    return dict(nx.all_pairs_dijkstra_path_length(graph))


@pytest.mark.parametrize("seed", range(6))
def test_simplifying_keeps_every_legal_travel_time(tmp_path, seed):
    pieces = pieces_of(redrawn(random_town(seed, size=4), seed), tmp_path)
    network = simplify(pieces)
    assert len(network.segments) < len(pieces.segments)
    before, after = legal_times(pieces), legal_times(network)
    for start in network.junctions.id:
        for end in network.junctions.id:
            times = [
                found.get(("from", start), {}).get(("to", end), np.inf) for found in (before, after)
            ]
            assert times[0] == pytest.approx(times[1])
