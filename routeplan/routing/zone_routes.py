"""Each zone's routes: the solver's answer, and spares."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, compress
from typing import Any

import numpy as np

from routeplan.errors import InputError
from routeplan.evacuation.problem import Evacuation, Routing
from routeplan.evacuation.route_graph import RouteGraph
from routeplan.graphs.arrays import Ints
from routeplan.graphs.cut_arcs import Cuts
from routeplan.robust import METHODS, Budgeted, ShortestPath, evaluate, solve, solve_each_k
from routeplan.routing.in_time import LateRoads
from routeplan.workers import run_tasks

ENOUGH_GAP = 0.02  # for `-k auto`
LEAST_GAIN_S = 0.5  # that a spare must bring
NO_WEIGHT = 1e-9  # a route of less plays no part in the worst case
MILP_METHODS = ("variant", "exact")
# Below this, starting a worker takes longer than it saves.
PARALLEL_ZONES = 150


@dataclass(frozen=True)
class Request:
    source: int
    without: Ints  # the segments that it may not take
    cuts: Cuts  # the closures that lie on every route that it may take


class Router:
    """All that solving a zone needs; small enough to send to each worker once."""

    def __init__(self, evacuation: Evacuation, zones: int) -> None:
        scenario = evacuation.scenario
        self.graph, self.costs = evacuation.graph, evacuation.costs
        self.k, self.auto = scenario.max_routes, scenario.k == "auto"
        limit = scenario.time_limit
        if scenario.method in MILP_METHODS:  # these use all the time that they get
            limit = max(limit / max(zones, 1), min(limit, 1.0))
        self.options: dict[str, Any] = {
            "method": scenario.method,
            "solver": scenario.solver,
            "time_limit": limit,
            "seed": scenario.seed,
        }

    def __call__(self, request: Request) -> Routing:
        paths = _paths(self.graph).starting_at(request.source, without=request.without)
        by_k = []
        for best in solve_each_k(paths, self.costs, self.k, **self.options):
            by_k.append(best.worst_case)
            if self.auto and best.gap <= ENOUGH_GAP:
                break
        fastest = paths.detour(self.costs.nominal)
        assert fastest is not None
        routes = list(compress(best.solutions, best.weights > NO_WEIGHT))
        unavoidable = fastest[np.isin(self.graph.closure[fastest], request.cuts)].tolist()
        spares, cut_short = self._spares(paths, routes, unavoidable)
        assessed = _assessed(routes, spares, self.costs, self.options["solver"])
        return Routing(
            **assessed,
            lower_bound_s=best.lower_bound,
            fastest_route_worst_case_s=self.costs.worst_cost([fastest], np.ones(1)),
            # Spares can better an answer that was not optimal, and the curve ends at the plan's.
            worst_case_by_k_s=[*by_k[:-1], assessed["worst_case_s"]],
            timed_out=cut_short or best.timed_out,
        )

    def _spares(
        self, paths: ShortestPath, routes: list[Ints], unavoidable: list[int]
    ) -> tuple[list[Ints], bool]:
        """Routes for the free slots, and whether the time limit cut their search short.

        They are the best when the unavoidable segments are clear. Then come the best against one
        incident, since a budget that can delay every way out at once makes a second look useless.
        """
        budget = self.costs.budget
        spares: list[Ints] = []
        cut_short = False
        for incidents in [budget] * bool(unavoidable) + [1] * (budget > 1):
            if self.auto or len(routes + spares) == self.k:
                break
            milder = self.costs.without_deviation(unavoidable, incidents)
            result = solve(paths, milder, self.k, **self.options)
            spares += self._helpful(list(result.solutions), routes + spares, milder)
            cut_short |= result.timed_out
        return spares, cut_short

    def _helpful(self, offered: list[Ints], held: list[Ints], costs: Budgeted) -> list[Ints]:
        """Drop the route that is missed least, until the rest fit and each of them is missed."""
        offered = [r for r in offered if not any(np.array_equal(r, own) for own in held)]
        while offered:
            fewer = [offered[:i] + offered[i + 1 :] for i in range(len(offered))]
            without = [self._worst_case(held + rest, costs) for rest in fewer]
            least_loss = min(without) - self._worst_case(held + offered, costs)
            if len(held + offered) <= self.k and least_loss >= LEAST_GAIN_S:
                break
            offered = fewer[int(np.argmin(np.round(without, 6)))]
        return offered

    def _worst_case(self, routes: list[Ints], costs: Budgeted) -> float:
        return evaluate(routes, costs, self.options["solver"]).worst_case


def route_zones(evacuation: Evacuation) -> list[Routing | None]:
    """A routing for each zone; None for those that are safe already or have no way out."""
    scenario, graph = evacuation.scenario, evacuation.graph
    if scenario.method not in METHODS:
        raise InputError(f"--method {scenario.method} is for construct. Use {', '.join(METHODS)}.")
    requests = [
        Request(s.source, s.own_road, graph.cuts_from(s.junction, s.own_road) or ())
        for s in evacuation.origins
        if s.source is not None
    ]
    slow = scenario.method in MILP_METHODS or scenario.solver == "cbc"
    large = len(requests) * (10 if slow else 1) >= PARALLEL_ZONES
    jobs = scenario.jobs or (None if large else 1)
    router = Router(evacuation, len(requests))
    run = partial(run_tasks, router, doing="Finding routes", jobs=jobs, dask=scenario.dask)
    routings, late = list(run(requests)), LateRoads(evacuation)
    # Few zones have a route that is too late for the clock, so only those are asked what is.
    again = {
        number: replace(request, without=np.union1d(request.without, avoided))
        for number, (request, routing) in enumerate(zip(requests, routings, strict=True))
        if len(avoided := late.to_avoid(request.source, routing.routes))
    }
    for number, routing in zip(again, run(list(again.values())) if again else (), strict=True):
        routings[number] = routing
    each = iter(routings)
    return [None if origin.source is None else next(each) for origin in evacuation.origins]


def with_routes(evacuation: Evacuation, routing: Routing, routes: Sequence[Ints]) -> Routing:
    """The same zone on other routes, with their exact worst case, and that of fewer of them."""
    costs, solver = evacuation.costs, evacuation.scenario.solver
    assessed = _assessed(list(routes), [], costs, solver)
    by_k = [assessed["worst_case_s"]] * max(1, len(routing.worst_case_by_k_s) - len(routes) + 1)
    while len(routes) > 1:
        fewer = (evaluate(rest, costs, solver) for rest in combinations(routes, len(routes) - 1))
        best = min(fewer, key=lambda evaluation: evaluation.worst_case)
        routes, by_k = best.solutions, [best.worst_case, *by_k]
    return replace(routing, worst_case_by_k_s=by_k, **assessed)


def _assessed(
    routes: list[Ints], spares: list[Ints], costs: Budgeted, solver: Any
) -> dict[str, Any]:
    labelled = [(route, False) for route in routes] + [(route, True) for route in spares]
    labelled.sort(key=lambda pair: (round(costs.nominal[pair[0]].sum(), 3), pair[0].tolist()))
    ordered = [route for route, _ in labelled]
    worst = evaluate(ordered, costs, solver)
    used = np.unique(np.concatenate(ordered))
    delays = (worst.scenario[used] - costs.nominal[used]).round(3)
    return {
        "routes": ordered,
        "spare": [spare for _, spare in labelled],
        "weights": worst.weights,
        "worst_case_s": worst.worst_case,
        "delays_s": dict(zip(used[delays > 0].tolist(), delays[delays > 0].tolist(), strict=True)),
    }


_local = threading.local()


def _paths(graph: RouteGraph) -> ShortestPath:
    """One search structure for each thread: it has work arrays, and Dask's workers use threads."""
    if getattr(_local, "graph", None) is not graph:
        _local.graph, _local.paths = graph, graph.paths()
    paths: ShortestPath = _local.paths
    return paths
