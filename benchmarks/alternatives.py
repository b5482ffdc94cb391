"""routeplan's worst case beside those of the usual ways to pick alternative routes."""

import argparse
from itertools import islice, pairwise
from pathlib import Path

import networkx as nx
import numpy as np

from routeplan import Scenario, ShortestPath, evaluate
from routeplan.evacuation.prepare import prepare
from routeplan.evacuation.problem import Evacuation, Origin
from routeplan.evacuation.route_graph import RouteGraph
from routeplan.routing.zone_routes import route_zones
from routeplan.scenario.loading import load_inputs

PENALTIES = (1.2, 1.5, 2.0, 4.0)  # each is tried, and the one with the best mean is reported
SAFETY = "safety"


def yen(roads: nx.DiGraph, start: Origin, k: int) -> list[list[int]]:
    paths = nx.shortest_simple_paths(roads, start.source, SAFETY, weight="time")
    return [
        [roads.edges[step]["segment"] for step in pairwise(path) if "segment" in roads.edges[step]]
        for path in islice(paths, k)
    ]


def as_networkx(graph: RouteGraph, time_s: np.ndarray) -> nx.DiGraph:
    """Routes stop at their first target. A parallel arc goes by a node of its own."""
    roads, targets = nx.DiGraph(), set(graph.targets.tolist())
    roads.add_edges_from(((target, SAFETY) for target in targets), time=0)
    for tail, head, segment in np.column_stack([graph.tails, graph.heads, graph.segment]).tolist():
        if roads.has_edge(tail, head):
            roads.add_edge((tail, segment), head, time=0)
            head = (tail, segment)
        if tail not in targets:
            roads.add_edge(tail, head, time=time_s[segment], segment=segment)
    return roads


def penalised(paths: ShortestPath, time_s: np.ndarray, k: int, penalty: float) -> list[np.ndarray]:
    """Multiply the times on each route found, until there are k different ones."""
    times, routes = time_s.copy(), {}
    for _ in range(10 * k):
        route = paths.cheapest(times)
        routes[tuple(route)] = route
        times[route] *= penalty
        if len(routes) == k:
            break
    return list(routes.values())


def mean_worst_cases(evacuation: Evacuation, k: int) -> dict[str, float]:
    graph, costs = evacuation.graph, evacuation.costs
    starts = [start for start in evacuation.origins if start.source is not None]
    routings = [routing for routing in route_zones(evacuation) if routing]
    roads = as_networkx(graph, costs.nominal)
    paths = graph.paths()
    trips = [paths.starting_at(start.source, without=start.own_road) for start in starts]

    def mean(route_sets) -> float:
        return np.mean([evaluate(routes, costs).worst_case for routes in route_sets])

    return {
        "Fastest route alone": np.mean([one.fastest_route_worst_case_s for one in routings]),
        "Yen's k shortest paths": mean(yen(roads, start, k) for start in starts),
        "Penalty method": min(
            mean(penalised(trip, costs.nominal, k, penalty) for trip in trips)
            for penalty in PENALTIES
        ),
        "routeplan": np.mean([one.worst_case_s for one in routings]),
        "Lower bound": np.mean([one.lower_bound_s for one in routings]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--berkeley", type=Path, help="a folder with graph.graphml and fhsz.geojson"
    )
    parser.add_argument("-k", type=int, default=3)
    arguments = parser.parse_args()
    scenarios = {"The example": Scenario(example="coquimbo", k=arguments.k)}
    if folder := arguments.berkeley:
        files = {"network": folder / "graph.graphml", "hazard": folder / "fhsz.geojson"}
        scenarios["Berkeley's fire zones"] = Scenario(**files, k=arguments.k)
    for number, (title, scenario) in enumerate(scenarios.items()):
        evacuation = prepare(scenario, load_inputs(scenario))
        means = mean_worst_cases(evacuation, arguments.k)
        if number == 0:
            print("| Mean worst case |", " | ".join(means), "|\n" + "|---" * (len(means) + 1) + "|")
        cells = " | ".join(f"{seconds:.0f} s" for seconds in means.values())
        print(f"| {title}, {len(evacuation.origins)} zones | {cells} |")


if __name__ == "__main__":
    main()
