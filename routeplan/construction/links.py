"""What each chosen link does for the zones."""

import numpy as np

from routeplan.construction.projects import Lots
from routeplan.errors import InfeasibleError
from routeplan.evacuation.problem import Evacuation
from routeplan.graphs.arrays import Ints
from routeplan.plan.construction import ChosenLink
from routeplan.plan.zones import segment_id
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.network import Design, SharedNetwork, Trip
from routeplan.robust.two_stage.methods import SECOND_STAGE_METHOD


def chosen_links(
    evacuation: Evacuation, lots: Lots, network: SharedNetwork, design: Design, deadline: Deadline
) -> list[ChosenLink]:
    """The most helpful first."""
    names = [start.name for start in evacuation.origins if start.source is not None]
    gainers = [
        (name, trip)
        for name, trip in zip(names, network.trips, strict=True)
        if _two_ways(network, trip, design.lots) and not _two_ways(network, trip, design.lots[:0])
    ]
    chosen = []
    for lot in design.lots.tolist():
        link, segments = evacuation.links[lot]
        others = design.lots[design.lots != lot]
        chosen.append(
            ChosenLink(
                name=link.name,
                segments=[segment_id(segment) for segment in segments],
                length_m=lots.length_m[lot],
                cost_km=link.cost,
                saving_s=_saving(evacuation, network, design, lot, deadline),
                # Two links may each be enough, or may be needed together.
                second_way_out=[
                    name
                    for name, trip in gainers
                    if _two_ways(network, trip, np.array([lot]))
                    or not _two_ways(network, trip, others)
                ],
            )
        )
    return sorted(chosen, key=lambda link: -np.inf if link.saving_s is None else -link.saving_s)


def _saving(
    evacuation: Evacuation, network: SharedNetwork, design: Design, lot: int, deadline: Deadline
) -> float | None:
    scenario, others, saving = evacuation.scenario, design.lots[design.lots != lot], 0.0
    options = SECOND_STAGE_METHOD[scenario.method], scenario.solver, scenario.seed, deadline
    for trip, routes in zip(network.trips, design.routes, strict=True):
        if lot in routes.lots:
            try:
                without = network.solve_on(others, trip, *options)
            except InfeasibleError:
                return None
            saving += trip.weight * max(0.0, without.worst_case - routes.worst_case)
    return saving


def _two_ways(network: SharedNetwork, trip: Trip, lots: Ints) -> bool:
    """Whether there is a way out on these lots, whichever one segment is closed."""
    paths, nominal = network.paths_on(lots, trip), network.costs.nominal
    route = paths.detour(nominal)
    doubtful = [] if route is None else route.tolist()
    while doubtful and (route := paths.detour(nominal, [doubtful.pop()])) is not None:
        doubtful = np.intersect1d(doubtful, route).astype(int).tolist()
    return route is not None
