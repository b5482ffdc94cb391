"""The way in: `solve_two_stage`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from routeplan.errors import InputError
from routeplan.robust.arrays import Floats, Indices, Solution, checked_whole, require_same_length
from routeplan.robust.backends.linear_program import checked_solver
from routeplan.robust.evaluation import evaluate
from routeplan.robust.methods import solve
from routeplan.robust.sets.budgeted import Budgeted
from routeplan.robust.two_stage.convex_hull import Cheapest, convex_hull_bound
from routeplan.robust.two_stage.design.designer import Designer
from routeplan.robust.two_stage.design.network import Goal
from routeplan.robust.two_stage.linear import LinearTwoStage, SecondStage
from routeplan.robust.two_stage.network import NetworkConstruction
from routeplan.robust.two_stage.result import Bound, TwoStageResult
from routeplan.robust.two_stage.scenarios import random_vertices, scenario_count
from routeplan.robust.two_stage.schedule import Schedule

SECOND_STAGE_METHOD = {"refined": "refined", "algorithm2": "algorithm1", "variant": "variant"}
TWO_STAGE_METHODS = tuple(SECOND_STAGE_METHOD)


@dataclass(frozen=True)
class _Run:
    costs: Budgeted
    k: int
    method: str
    solver: str
    scenarios: int
    seed: int
    schedule: Schedule


class _Answer(NamedTuple):
    first_stage: Indices | Floats
    first_cost: float
    solutions: tuple[Solution, ...]
    hull: float
    bounds: tuple[Bound, ...] = ()


def solve_two_stage(
    problem: NetworkConstruction | LinearTwoStage,
    uncertainty: Budgeted,
    k: int = 4,
    method: str | None = None,
    solver: str = "highs",
    *,
    scenarios: int | None = None,
    time_limit: float | None = 60.0,
    seed: int = 0,
) -> TwoStageResult:
    """A first stage and at most k solutions that it allows, of least cost in the worst case.

    The default method is refined for network construction, and otherwise algorithm2.
    `scenarios` is Algorithm 2's t: by default 20, or k if that is more. `time_limit` is in
    seconds, and is shared among all the steps.
    """
    k, seed = checked_whole("k", k, least=1), checked_whole("seed", seed, least=0)
    if method is None:
        method = "algorithm2" if isinstance(problem, LinearTwoStage) else "refined"
    if method not in TWO_STAGE_METHODS:
        raise InputError(f"unknown method {method!r}: choose one of {', '.join(TWO_STAGE_METHODS)}")
    if not isinstance(uncertainty, Budgeted):
        raise InputError("two stages need budgeted uncertainty: give a Budgeted")
    count = (
        scenario_count(k) if scenarios is None else checked_whole("scenarios", scenarios, least=k)
    )
    run = _Run(uncertainty, k, method, checked_solver(solver), count, seed, Schedule(time_limit))
    if isinstance(problem, NetworkConstruction):
        answer = _construct(problem, run)
    elif isinstance(problem, LinearTwoStage):
        answer = _solve_linear(problem, run)
    else:
        raise InputError("problem must be a NetworkConstruction or a LinearTwoStage")

    final = evaluate(answer.solutions, uncertainty, solver)
    order = np.argsort(-final.weights, kind="stable")
    objective = answer.first_cost + final.worst_case
    bound = max([Bound(answer.hull, "convex hull"), *answer.bounds])
    return TwoStageResult(
        solutions=tuple(final.solutions[i] for i in order),
        weights=final.weights[order],
        worst_case=final.worst_case,
        scenario=final.scenario,
        first_stage=answer.first_stage,
        objective=objective,
        lower_bound=min(bound.value, objective),
        bound=bound.name,
        convex_hull_bound=min(answer.hull, objective),
        limits_hit=tuple(run.schedule.limits_hit),
    )


def _construct(problem: NetworkConstruction, run: _Run) -> _Answer:
    def cheapest(costs: Floats) -> Cheapest:
        path = problem.paths.cheapest(problem.build_cost + costs)
        first_cost = float(problem.build_cost[path].sum())
        return Cheapest(first_cost, path, first_cost + float(costs[path].sum()))

    require_same_length(tails=len(problem.build_cost), nominal=len(run.costs.nominal))
    network, goal = problem.shared(run.costs, run.k), Goal(price=1.0)
    (trip,), nominal_path = network.trips, cheapest(run.costs.nominal).solution
    with run.schedule.step("the bound", 0.2) as deadline:
        hull = convex_hull_bound(cheapest, run.costs, run.solver, deadline)
    if not len(nominal_path):
        return _Answer(nominal_path, 0.0, (nominal_path,), hull)

    lots = network.items
    if run.method != "refined":
        from routeplan.robust.two_stage.algorithm2 import purchase

        with run.schedule.step("the scenario program", 0.8) as deadline:
            lots = purchase(
                network, goal, run.scenarios, nominal_path, run.solver, run.seed, deadline
            )
    with run.schedule.step("the second stage", 0.3 if run.method == "refined" else 1) as deadline:
        method = SECOND_STAGE_METHOD[run.method]
        result = network.solve_on(lots, trip, method, run.solver, run.seed, deadline)
    design = network.design([network.useful(result)])
    bounds: tuple[Bound, ...] = ()
    if run.method == "refined":
        floors = np.array([result.lower_bound])
        designer = Designer(network, design, floors, run.solver, run.seed, run.schedule)
        designer.refine(goal)
        design, bounds = designer.front.best(goal), (designer.bound(goal),)
    return _Answer(design.lots, design.size, design.routes[0].solutions, hull, bounds)


def _solve_linear(problem: LinearTwoStage, run: _Run) -> _Answer:
    def cheapest(costs: Floats) -> Cheapest:
        first_stage, (solution,), bound = problem.any_for(costs, run.solver, deadline)
        return Cheapest(float(problem.first_cost @ first_stage), solution, bound)

    size = len(run.costs.nominal)
    require_same_length(**{"a row of second": problem.second.shape[1], "nominal": size})
    rng = np.random.default_rng(run.seed)
    scenarios = list(random_vertices(run.costs, np.arange(size), run.scenarios, rng))
    with run.schedule.step("the scenario program", 0.4) as deadline:
        # A program cut short is then no worse than the choice for nominal costs.
        nominal = problem.any_for(run.costs.nominal, run.solver, deadline)
        choice = problem.best_for(scenarios, run.solver, deadline, start=nominal)
        first_stage = (choice or nominal).first_stage
    with run.schedule.step("the second stage", 0.7) as deadline:
        rest = SecondStage(problem.given(first_stage), run.solver, deadline)
        method, left = SECOND_STAGE_METHOD[run.method], deadline.seconds_left()
        result = solve(rest, run.costs, run.k, method, run.solver, time_limit=left, seed=run.seed)
        deadline.cut_short |= result.timed_out
    with run.schedule.step("the bound", 1.0) as deadline:
        hull = convex_hull_bound(cheapest, run.costs, run.solver, deadline)
    return _Answer(first_stage, float(problem.first_cost @ first_stage), result.solutions, hull)
