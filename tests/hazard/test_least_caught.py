"""The bound on those caught, against a flow over time that is laid out minute by minute."""

import networkx as nx
import numpy as np
import pytest

from routeplan import Scenario
from routeplan.evacuation.prepare import prepare
from routeplan.scenario.loading import load_inputs
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.least_caught import least_caught
from routeplan.traffic.model import TrafficModel
from tests.traffic.sketches import node, random_grid, zone

MINUTES = 40  # by which every road has closed


def most_saved(graph, closes_min, homes, shelters, leaving_min):
    """The roads take whole minutes, so steps of a minute lose nothing."""
    network = nx.DiGraph()
    for minute in range(MINUTES):
        network.add_edges_from(((place, minute), (place, minute + 1)) for place in graph)
        for tail, head, road in graph.edges(data=True):
            if (end := minute + round(road["travel_time"] / 60)) < closes_min[road["name"]]:
                network.add_edge((tail, minute), (head, end), capacity=road["capacity"] // 60)
    for place, vehicles in homes.items():
        for minute in range(leaving_min):
            network.add_edge("home", (node(place), minute), capacity=vehicles // leaving_min)
    network.add_edges_from(((node(place), MINUTES), "safe") for place in shelters)
    return nx.maximum_flow_value(network, "home", "safe")


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_is_never_too_high_and_hardly_too_low(seed):
    random = np.random.default_rng(seed)
    sketch, places = random_grid(random, gaps=0.1, one_way=0.1)
    names = sorted({name for *_, name in sketch.graph.edges(data="name")})
    closes_min = dict(zip(names, random.integers(5, MINUTES, len(names)).tolist(), strict=True))
    homes, shelters = dict(zip(places, (600, 300, 120), strict=False)), places[3:5]
    leaving_min = [1, 20][seed % 2]
    scenario = Scenario(
        zones=[zone(place, vehicles=count) for place, count in homes.items()],
        destinations=[zone(place) for place in shelters],
        closed=[{"street": name, "at": 60 * minute} for name, minute in closes_min.items()],
        traffic={"departures": [(60 * leaving_min, 1)]},
    )
    model = TrafficModel(prepare(scenario, load_inputs(scenario, sketch.graph)))
    fewest = model.vehicles.sum() - most_saved(
        sketch.graph, closes_min, homes, shelters, leaving_min
    )
    assert fewest - 10 <= least_caught(FlowGraph.of(model), 0) <= fewest + 1e-6
