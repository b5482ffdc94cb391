"""What each chosen link does for the zones."""

import numpy as np

from routeplan.construction.projects import Lots
from routeplan.errors import InfeasibleError
from routeplan.evacuation.problem import Evacuation
from routeplan.graphs.arrays import Flags, Ints
from routeplan.plan.construction import ChosenLink
from routeplan.plan.zones import segment_id
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.network import Design, SharedNetwork
from routeplan.robust.two_stage.methods import SECOND_STAGE_METHOD


def chosen_links(
    evacuation: Evacuation, lots: Lots, network: SharedNetwork, design: Design, deadline: Deadline
) -> list[ChosenLink]:
    """The most helpful first."""
    helped = _with_two_ways(evacuation, network, design.lots)
    helped &= ~_with_two_ways(evacuation, network, design.lots[:0])
    chosen = []
    for lot in design.lots.tolist():
        link, segments = evacuation.links[lot]
        others = design.lots[design.lots != lot]
        # Two links may each be enough, or may be needed together.
        enough = _with_two_ways(evacuation, network, np.array([lot]))
        needed = ~_with_two_ways(evacuation, network, others)
        gainers = np.flatnonzero(helped & (enough | needed))
        chosen.append(
            ChosenLink(
                name=link.name,
                segments=[segment_id(segment) for segment in segments],
                length_m=lots.length_m[lot],
                cost_km=link.cost,
                saving_s=_saving(evacuation, network, design, lot, deadline),
                second_way_out=[evacuation.origins[zone].name for zone in gainers],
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


def _with_two_ways(evacuation: Evacuation, network: SharedNetwork, lots: Ints) -> Flags:
    """The zones that no one closure cuts off, once these links are built."""
    graph = evacuation.lawful
    graph = graph.with_arcs(~np.isin(graph.segment, network.items_beyond(lots)))
    return np.array([graph.cuts_from(o.junction, o.own_road) == () for o in evacuation.origins])
