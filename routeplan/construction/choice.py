"""Choosing the roads for all zones together."""

import math
from time import monotonic
from typing import NamedTuple

import numpy as np

from routeplan.construction.curve import trade_off
from routeplan.construction.links import chosen_links
from routeplan.construction.problem import (
    among_all_roads,
    as_design,
    at_least_as_good,
    network_design,
    routed,
)
from routeplan.construction.projects import chosen_segments, projects_of
from routeplan.construction.rules import check, goal_of, notes_on, rule_of
from routeplan.evacuation.problem import Evacuation, Routing
from routeplan.graphs.arrays import Ints
from routeplan.plan.construction import Construction
from routeplan.plan.zones import segment_id
from routeplan.progress import Notes, step
from routeplan.robust.two_stage import Deadline, Designer


class RoadChoice(NamedTuple):
    routings: list[Routing | None]  # for each zone; None if it has no routes
    segments: list[int]  # to prepare or build
    construction: Construction
    notes: Notes


def construct(evacuation: Evacuation) -> RoadChoice:
    check(evacuation)
    scenario, projects = evacuation.scenario, projects_of(evacuation)
    began, overall = monotonic(), Deadline(scenario.time_limit)
    free = routed(evacuation, np.zeros(0, np.int64), "refined", scenario.time_limit / 4)
    network, notes = network_design(evacuation, projects, free), Notes()
    for note in notes_on(evacuation, network):
        notes.add(note)
    search = Deadline(_seconds_to_search(scenario.time_limit, spent=monotonic() - began))
    floors = np.array([routing.lower_bound_s for routing in free])
    options = scenario.solver, scenario.seed, search
    designer = Designer(network, as_design(network, free), floors, *options)
    designer.survey(lambda done, total: step("Weighing length against time", done, total))
    goal = goal_of(evacuation, network, designer.front)

    def routed_on(chosen: Ints, method: str) -> list[Routing]:
        return routed(evacuation, network.items_beyond(chosen), method, overall.seconds_left())

    step("Choosing the roads")
    if scenario.method == "refined":
        if rule_of(scenario) == "knee":
            goal = designer.refine_knee()
        else:
            designer.refine(goal)
        design = designer.front.best(goal)
        routings = at_least_as_good(evacuation, routed_on(design.projects, "refined"), design)
    else:
        k, method = scenario.max_routes, scenario.method
        routings, restricted = designer.by_algorithm2(goal, k, method, routed_on)
        if restricted:
            notes.add(
                "The network is too large for Algorithm 2's whole program, so it chose among the "
                "routes that were found for the curve of length against time."
            )
    if not evacuation.links:
        routings = [among_all_roads(*pair) for pair in zip(routings, free, strict=True)]

    design, bound = as_design(network, routings), designer.bound(goal)
    designer.front.offer(design)
    driven = np.concatenate([route for routing in routings for route in routing.routes])
    segments = chosen_segments(evacuation, projects, design.projects, driven).tolist()
    links = chosen_links(evacuation, projects, designer, design, overall)
    objective = design.mean + goal.price * design.size
    construction = Construction(
        segments=[segment_id(segment) for segment in segments],
        length_m=projects.length_m[design.projects].sum(),
        objective_s=objective,
        lower_bound_s=min(bound.value, objective),
        bound=bound.name,
        mean_worst_case_s=design.mean,
        rule=rule_of(scenario),
        cost_per_km_s=scenario.construction.cost_per_km,
        max_length_m=goal.limit if goal.limit < math.inf else None,
        links=links,
        curve=trade_off(designer.front.designs, design, projects.length_m),
        timed_out=any(
            [search.cut_short, overall.cut_short, *(r.timed_out for r in free + routings)]
        ),
    )
    each = iter(routings)
    by_zone = [None if origin.source is None else next(each) for origin in evacuation.origins]
    return RoadChoice(by_zone, segments, construction, notes)


def _seconds_to_search(limit: float, spent: float) -> float:
    """Routing the zones again at the end takes about as long as it did at first."""
    return max(0.0, 0.95 * limit - spent - min(spent, limit / 4))
