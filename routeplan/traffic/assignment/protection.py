"""Filling the slots that traffic leaves with the routes that protect a zone best."""

import numpy as np

from routeplan.evacuation.problem import Evacuation, Routing
from routeplan.graphs.arrays import Floats, Ints
from routeplan.graphs.reach import grouped
from routeplan.robust import Evaluation, evaluate
from routeplan.routing.zone_routes import with_routes
from routeplan.traffic.model import Routings
from routeplan.traffic.paths import Paths


class Protector:
    def __init__(self, evacuation: Evacuation) -> None:
        self._evacuation, self._paths = evacuation, evacuation.graph.paths()

    def fastest(self, zone: int) -> Ints:
        return self._quickest(zone, np.zeros(0, dtype=np.int64), np.zeros(0))

    def rerouted(self, routings: Routings, paths: Paths, flow: Floats) -> list[Routing | None]:
        """Routings that have the paths which this flow uses, and exact worst cases."""
        used = grouped(np.where(flow > 0, paths.zone, -1), len(routings))
        needed = {zone: [paths.each[i].segments for i in own] for zone, own in enumerate(used)}
        return self.including(routings, needed)

    def including(
        self, routings: Routings, needed: dict[int, list[Ints]], *, fill: bool = True
    ) -> list[Routing | None]:
        """Routings that have these routes, by zone; and others to `fill` the free slots."""
        return [
            routing and self._including(zone, routing, needed.get(zone, []), fill)
            for zone, routing in enumerate(routings)
        ]

    def _including(self, zone: int, routing: Routing, needed: list[Ints], fill: bool) -> Routing:
        if needed and not fill and _others(routing.routes, needed):
            return with_routes(self._evacuation, routing, needed)
        if not _others(needed, routing.routes):
            return routing
        scenario, nominal = self._evacuation.scenario, self._evacuation.costs.nominal
        routes, worst = list(needed), self._evaluate(needed)
        while len(routes) < scenario.max_routes:
            used = np.unique(np.concatenate(routes))
            escape = self._quickest(zone, used, (worst.scenario[used] - nominal[used]).clip(0))
            offered = _others([*routing.routes, self.fastest(zone), escape], routes)
            results = [self._evaluate([*routes, route]) for route in offered]
            if not results:
                break
            best = int(np.argmin([round(result.worst_case, 6) for result in results]))
            if results[best].worst_case > worst.worst_case - 1e-3 and (
                scenario.k == "auto" or _others([offered[best]], routing.routes)
            ):
                break
            routes.append(offered[best])
            worst = results[best]
        return with_routes(self._evacuation, routing, routes)

    def _quickest(self, zone: int, delayed: Ints, delays_s: Floats) -> Ints:
        origin = self._evacuation.origins[zone]
        assert origin.source is not None
        paths = self._paths.starting_at(origin.source, without=origin.own_road)
        route = paths.detour(self._evacuation.costs.nominal, delayed, delays_s)
        assert route is not None
        return route

    def _evaluate(self, routes: list[Ints]) -> Evaluation:
        return evaluate(routes, self._evacuation.costs, self._evacuation.scenario.solver)


def _others(routes: list[Ints], known: list[Ints]) -> list[Ints]:
    """Those that are not among the known, once each."""
    seen = {route.tobytes() for route in known}
    return [route for key, route in {r.tobytes(): r for r in routes}.items() if key not in seen]
