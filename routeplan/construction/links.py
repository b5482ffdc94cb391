"""What each chosen link does for the zones."""

import numpy as np

from routeplan.construction.projects import Projects
from routeplan.evacuation.problem import Evacuation
from routeplan.graphs.arrays import Flags, Ints
from routeplan.plan.construction import ChosenLink
from routeplan.plan.zones import segment_id
from routeplan.robust.two_stage import Deadline, Design, Designer, NetworkDesign


def chosen_links(
    evacuation: Evacuation,
    projects: Projects,
    designer: Designer,
    design: Design,
    deadline: Deadline,
) -> list[ChosenLink] | None:
    """The most helpful first. None without candidates."""
    if not evacuation.links:
        return None
    network = designer.network
    helped = _with_two_ways(evacuation, network, design.projects)
    helped &= ~_with_two_ways(evacuation, network, design.projects[:0])
    chosen = []
    for project in design.projects.tolist():
        link, segments = evacuation.links[project]
        others = design.projects[design.projects != project]
        # Two links may each be enough, or may be needed together.
        enough = _with_two_ways(evacuation, network, np.array([project]))
        needed = ~_with_two_ways(evacuation, network, others)
        gainers = np.flatnonzero(helped & (enough | needed))
        chosen.append(
            ChosenLink(
                name=link.name,
                segments=[segment_id(segment) for segment in segments],
                length_m=projects.length_m[project],
                cost_km=link.cost,
                saving_s=designer.saving(design, project, evacuation.scenario.method, deadline),
                second_way_out=[evacuation.origins[zone].name for zone in gainers],
            )
        )
    return sorted(chosen, key=lambda link: -np.inf if link.saving_s is None else -link.saving_s)


def _with_two_ways(evacuation: Evacuation, network: NetworkDesign, projects: Ints) -> Flags:
    """The zones that no one closure cuts off, once these links are built."""
    graph = evacuation.lawful
    graph = graph.with_arcs(~np.isin(graph.segment, network.items_beyond(projects)))
    return np.array([graph.cuts_from(o.junction, o.own_road) == () for o in evacuation.origins])
