"""The quick model, against single cars."""

import heapq
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from routeplan.traffic.loading.point_queue import run_queues
from tests.traffic.loading.drives import paths_along
from tests.traffic.sketches import node, random_grid


def car_by_car(graph, routes):
    """Each route's last arrival, with single cars that wait their turn at each segment's end."""
    cars, free, last = [], defaultdict(float), [0] * len(routes)
    for row, (route, count) in enumerate(routes.items()):
        path = [node(place) for place in route]
        first_s = graph.edges[*path[:2], 0]["travel_time"]
        cars += [(first_s, n / count, row, path) for n in range(count)]
    heapq.heapify(cars)
    while cars:
        time, turn, row, (tail, *rest) = heapq.heappop(cars)
        time = max(time, free[tail, rest[0]])
        free[tail, rest[0]] = time + 3600 / graph.edges[tail, rest[0], 0]["capacity"]
        last[row] = max(time, last[row])
        if len(rest) > 1:
            heapq.heappush(cars, (time + graph.edges[*rest[:2], 0]["travel_time"], turn, row, rest))
    return last


@pytest.mark.parametrize("seed", range(6))
def test_the_queues_agree_with_single_cars(seed):
    random = np.random.default_rng(seed)
    sketch, places = random_grid(random, gaps=0, one_way=0)
    place = {node(one): one for one in places}
    routes = {}
    for row, start in enumerate(places[2:8]):
        route = nx.shortest_path(sketch.graph, node(start), node(places[row % 2]), "travel_time")
        routes[tuple(map(place.get, route))] = int(random.integers(50, 400))
    arrivals = run_queues(*paths_along(sketch, routes))
    expected_s = car_by_car(sketch.graph, routes)
    assert arrivals.by_path_s(len(routes)).tolist() == approx(expected_s, rel=0.02, abs=30)
