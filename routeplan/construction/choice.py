"""Choosing the roads for all zones together."""

import math
from time import monotonic

import numpy as np

from routeplan.construction.curve import trade_off
from routeplan.construction.links import chosen_links
from routeplan.construction.problem import (
    among_all_roads,
    as_design,
    at_least_as_good,
    routed,
    shared_network,
)
from routeplan.construction.projects import chosen_segments, lots_of
from routeplan.construction.rules import check, goal_of, rule_of
from routeplan.evacuation.problem import Evacuation, Routing
from routeplan.graphs.arrays import Ints
from routeplan.plan.construction import Construction
from routeplan.plan.zones import segment_id
from routeplan.progress import step
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design.designer import Designer
from routeplan.robust.two_stage.design.network import Goal, SharedNetwork
from routeplan.robust.two_stage.design.pareto import Front
from routeplan.robust.two_stage.methods import SECOND_STAGE_METHOD
from routeplan.robust.two_stage.scenarios import scenario_count
from routeplan.robust.two_stage.schedule import Schedule

WHOLE_PROGRAM_FLOWS = 20_000  # scenarios × zones × arcs, beyond which Algorithm 2 is restricted


def construct(evacuation: Evacuation) -> tuple[list[Routing | None], list[int], Construction]:
    """Each zone's routes (None if it has none), the segments to prepare or build, and why."""
    check(evacuation)
    scenario, lots = evacuation.scenario, lots_of(evacuation)
    began, whole = monotonic(), Deadline(scenario.time_limit)
    free = routed(evacuation, np.zeros(0, np.int64), "refined", scenario.time_limit / 4)
    network = shared_network(evacuation, lots, free)
    schedule = Schedule(_seconds_to_search(scenario.time_limit, spent=monotonic() - began))
    floors = np.array([routing.lower_bound_s for routing in free])
    options = scenario.solver, scenario.seed, schedule
    designer = Designer(network, as_design(network, free), floors, *options)
    designer.survey(lambda done, total: step("Weighing length against time", done, total))
    goal = goal_of(evacuation, network, designer.front)

    step("Choosing the roads")
    method = SECOND_STAGE_METHOD[scenario.method]
    if scenario.method == "refined":
        goal = _refined(designer, goal, at_knee=rule_of(scenario) == "knee")
        design = designer.front.best(goal)
        routings = routed(
            evacuation, network.items_beyond(design.lots), method, whole.seconds_left()
        )
        routings = at_least_as_good(evacuation, routings, design)
    else:
        chosen = _by_scenarios(evacuation, network, designer.front, goal, schedule)
        designer.relax(goal)
        routings = routed(evacuation, network.items_beyond(chosen), method, whole.seconds_left())
    if not evacuation.links:
        routings = [among_all_roads(*pair) for pair in zip(routings, free, strict=True)]

    design, bound = as_design(network, routings), designer.bound(goal)
    designer.front.offer(design)
    driven = np.concatenate([route for routing in routings for route in routing.routes])
    links = chosen_links(evacuation, lots, network, design, whole) if evacuation.links else None
    objective = design.mean + goal.price * design.size
    cut_short = [*schedule.limits_hit, whole.cut_short, *(r.timed_out for r in free + routings)]
    segments = [int(s) for s in chosen_segments(evacuation, lots, design.lots, driven)]
    construction = Construction(
        segments=[segment_id(segment) for segment in segments],
        length_m=lots.length_m[design.lots].sum(),
        objective_s=objective,
        lower_bound_s=min(bound.value, objective),
        bound=bound.name,
        mean_worst_case_s=design.mean,
        rule=rule_of(scenario),
        cost_per_km_s=scenario.construction.cost_per_km,
        max_length_m=goal.limit if goal.limit < math.inf else None,
        links=links,
        curve=trade_off(designer.front.designs, design, lots.length_m),
        timed_out=any(cut_short),
    )
    each = iter(routings)
    by_zone = [None if origin.source is None else next(each) for origin in evacuation.origins]
    return by_zone, segments, construction


def _seconds_to_search(limit: float, spent: float) -> float:
    """Routing the zones again at the end takes about as long as it did at the start."""
    return max(0.0, 0.95 * limit - spent - min(spent, limit / 4))


def _refined(designer: Designer, goal: Goal, *, at_knee: bool) -> Goal:
    """Work on the goal, and give it back: a knee can move as the curve improves."""
    if not at_knee:
        designer.refine(goal)
        return goal
    # The knee is the best design at the price which makes the curve's ends cost the same.
    designer.refine(Goal(price=designer.front.slope()))
    return Goal(limit=designer.front.knee().size)


def _by_scenarios(
    evacuation: Evacuation, network: SharedNetwork, front: Front, goal: Goal, schedule: Schedule
) -> Ints:
    """Algorithm 2's first stage."""
    from routeplan.robust.two_stage.algorithm2 import purchase

    scenario, count = evacuation.scenario, scenario_count(evacuation.scenario.max_routes)
    among = front.landmarks(goal) if count * network.flows > WHOLE_PROGRAM_FLOWS else []
    if among:
        evacuation.inputs.notes.add(
            "The network is too large for Algorithm 2's whole program, so it chose among the "
            "routes that were found for the curve of length against time."
        )
    with schedule.step("the scenario program", 0.6) as deadline:
        options = scenario.solver, scenario.seed, deadline
        return purchase(network, goal, count, front.best(goal).lots, *options, among=among)
