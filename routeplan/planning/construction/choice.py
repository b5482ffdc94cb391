"""Choosing the roads for all zones together."""

import math
from time import monotonic

import numpy as np

from routeplan.errors import InputError
from routeplan.plan.construction import Construction
from routeplan.planning.assembly import segment_id
from routeplan.planning.construction.curve import trade_off
from routeplan.planning.construction.links import chosen_links, note_zones_that_need_links
from routeplan.planning.construction.lots import chosen_segments, lots_of
from routeplan.planning.construction.problem import (
    among_all_roads,
    at_least_as_good,
    priced_by_cost,
    routed,
    shared_network,
)
from routeplan.planning.evacuation import Evacuation, Routing
from routeplan.progress import step
from routeplan.roads.network import Ints
from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.designer import Designer
from routeplan.robust.two_stage.methods import SECOND_STAGE_METHOD, TWO_STAGE_METHODS
from routeplan.robust.two_stage.scenarios import scenario_count
from routeplan.robust.two_stage.schedule import Schedule
from routeplan.robust.two_stage.shared import Design, Goal, SharedNetwork

WHOLE_PROGRAM_FLOWS = 20_000  # scenarios x zones x arcs, beyond which Algorithm 2 is restricted


def construct(evacuation: Evacuation) -> tuple[list[Routing | None], Construction]:
    """The roads to prepare or build, and each start's routes on them (None if it has none)."""
    scenario, asked = evacuation.scenario, evacuation.scenario.construction
    _check(evacuation)
    began, whole = monotonic(), Deadline(scenario.time_limit)
    lots = lots_of(evacuation)
    free = routed(evacuation, np.zeros(0, np.int64), "refined", scenario.time_limit / 4)
    network = shared_network(evacuation, lots, free)
    stranded = note_zones_that_need_links(evacuation, network) if evacuation.links else []

    # Routing the zones again at the end takes about as long as it did just now.
    spent = monotonic() - began
    reserve = min(spent, scenario.time_limit / 4) + scenario.time_limit / 20
    schedule = Schedule(max(0.0, scenario.time_limit - spent - reserve))
    design, floors = _design(network, free), np.array([own.lower_bound_s for own in free])
    designer = Designer(network, design, floors, scenario.solver, scenario.seed, schedule)
    designer.survey(lambda done, total: step("Weighing length against time", done, total))
    at_knee = asked.cost_per_km is None and asked.max_km is None
    goal = _goal(evacuation, designer, stranded)

    step("Choosing the roads")
    if scenario.method == "refined":
        if at_knee:
            # The knee is the best design at the price which makes the curve's ends cost the same.
            designer.refine(Goal(price=designer.front.slope()))
            goal = Goal(limit=designer.front.knee().size)
        else:
            designer.refine(goal)
        design = designer.front.best(goal)
        chosen = design.lots
    else:
        chosen = _by_scenarios(evacuation, network, designer, goal, schedule)
        designer.relax(goal)
    bound = designer.bound(goal)
    method, left = SECOND_STAGE_METHOD[scenario.method], whole.seconds_left() or 0.0
    routings = routed(evacuation, network.items_beyond(chosen), method, left)
    if scenario.method == "refined":
        routings = at_least_as_good(evacuation, routings, design)
    if not evacuation.links:
        routings = [among_all_roads(*pair) for pair in zip(routings, free, strict=True)]

    design = _design(network, routings)
    designer.front.offer(design)
    driven = np.concatenate([route for routing in routings for route in routing.routes])
    links = chosen_links(evacuation, lots, network, design, whole) if evacuation.links else None
    objective = design.mean + goal.price * design.size
    construction = Construction(
        segments=[segment_id(s) for s in chosen_segments(evacuation, lots, design.lots, driven)],
        length_m=lots.length_m[design.lots].sum(),
        objective_s=objective,
        lower_bound_s=min(bound.value, objective),
        bound=bound.name,
        mean_worst_case_s=design.mean,
        rule="max_km"
        if asked.max_km is not None
        else "knee"
        if asked.cost_per_km is None
        else "cost_per_km",
        cost_per_km_s=asked.cost_per_km,
        max_length_m=goal.limit if goal.limit < math.inf else None,
        links=links,
        curve=trade_off(designer.front.designs, design, lots.length_m),
        timed_out=bool(schedule.limits_hit)
        or whole.cut_short
        or any(routing.timed_out for routing in free + routings),
    )
    each = iter(routings)
    return [None if s.source is None else next(each) for s in evacuation.starts], construction


def _check(evacuation: Evacuation) -> None:
    scenario, notes = evacuation.scenario, evacuation.inputs.notes
    if scenario.method not in TWO_STAGE_METHODS:
        raise InputError(
            f"--method {scenario.method} is for build. Use {', '.join(TWO_STAGE_METHODS)}."
        )
    if scenario.balance:
        raise InputError(
            "--balance is for build: it would move routes off the chosen roads. Leave it out."
        )
    if all(start.source is None for start in evacuation.starts):
        raise InputError(
            "There are no roads to choose, since every zone is safe already or has no way out. "
            "Run build to see which, and check --from, --to and --closed."
        )
    if any(refuge.capacity is not None for refuge in evacuation.refuges):
        notes.add("The roads were chosen for travel times alone, whatever room the shelters have.")
    if not priced_by_cost(evacuation) and any(
        link.cost is not None for link, _ in evacuation.links
    ):
        notes.add(
            "The links were weighed by their lengths. Their own costs count only under a price "
            "per kilometre with no limit on the length."
        )


def _design(network: SharedNetwork, routings: list[Routing]) -> Design:
    return network.design([network.routes(own.routes, own.worst_case_s) for own in routings])


def _goal(evacuation: Evacuation, designer: Designer, stranded: list[str]) -> Goal:
    asked = evacuation.scenario.construction
    if asked.cost_per_km is None and asked.max_km is None:
        return Goal(limit=designer.front.knee().size)
    limit = math.inf if asked.max_km is None else 1000 * asked.max_km
    goal, shortest = Goal((asked.cost_per_km or 0.0) / 1000, limit), designer.front.designs[0].size
    if not goal.allows(shortest):
        why = f" ({', '.join(stranded)} can leave only by a new link)" if stranded else ""
        raise InputError(
            f"--max-km {asked.max_km:g} is too little to connect every zone{why}. The shortest "
            f"choice found that does is {math.ceil(shortest / 10) / 100:.2f} km: allow that or more."
        )
    return goal


def _by_scenarios(
    evacuation: Evacuation,
    network: SharedNetwork,
    designer: Designer,
    goal: Goal,
    schedule: Schedule,
) -> Ints:
    """Algorithm 2's first stage."""
    from routeplan.robust.two_stage.algorithm2 import purchase

    scenario, count = evacuation.scenario, scenario_count(evacuation.scenario.max_routes)
    among: list[Design] = []
    if count * network.flows > WHOLE_PROGRAM_FLOWS:
        among = designer.front.landmarks(goal)
        evacuation.inputs.notes.add(
            "The network is too large for Algorithm 2's whole program, so it chose among the "
            "routes that were found for the curve of length against time."
        )
    smallest = designer.front.designs[0].lots
    with schedule.step("the scenario program", 0.6) as deadline:
        options = scenario.solver, scenario.seed, deadline
        return purchase(network, goal, count, smallest, *options, among=among)
