"""The town plan, step by step."""

import numpy as np

from routeplan.progress import step
from routeplan.traffic.assignment.protection import Protector
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.model import TrafficModel
from routeplan.traffic.solution import Solution
from routeplan.traffic.town.fallbacks import Fallbacks
from routeplan.traffic.town.futures import plans_by_future, routes_of
from routeplan.traffic.town.main_routes import main_routes
from routeplan.traffic.town.race import Race
from routeplan.traffic.town.staging import staged
from routeplan.traffic.town.uncounted import routes_in_time


def town_plan(model: TrafficModel, unbalanced: Solution, *, fallbacks: bool = True) -> Solution:
    """From the plan of each zone's own routes. Without `fallbacks`, only the times are of use."""
    protector, needed = Protector(model.evacuation), routes_in_time(model, unbalanced.routings)
    if not model.vehicles.any():
        return Solution.without_vehicles(
            protector.including(unbalanced.routings, needed, fill=False)
        )
    graph, clock = FlowGraph.of(model), model.evacuation.clock
    if clock:
        finalists = staged(plans_by_future(graph, unbalanced))
    else:
        finalists = [main_routes(graph, Race.against(graph), unbalanced)]
    worst, prepared = finalists[0], routes_of(finalists)
    if fallbacks:
        search = Fallbacks(worst.wayfinder, worst.plan, prepared)
        prepared = search.prepared()
        if not clock:
            prepared = search.with_ties_to(prepared, unbalanced.routings)

    step("Working out the new worst cases")
    needed |= {zone: [route.segments for route in routes] for zone, routes in prepared.items()}
    # Routes chosen for a lone vehicle know nothing of the clock, and may lead into the hazard.
    fill = fallbacks and not clock
    routings = protector.including(unbalanced.routings, needed, fill=fill)
    flows = {
        finalist.plan.race.futures: Solution.of(routings, finalist.paths, finalist.flow).flows
        for finalist in finalists
    }
    return Solution(
        tuple(routings),
        flows[worst.plan.race.futures],
        np.zeros(len(routings)) if worst.ordered_s is None else worst.ordered_s,
        tuple(flows[key] for key in sorted(flows)) if len(flows) > 1 else (),
    )
