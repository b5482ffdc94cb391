"""The way in: `solve_two_stage`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from routeplan.errors import InputError
from routeplan.robust.algorithm2 import SCENARIOS, STEP_3, algorithm2
from routeplan.robust.arrays import Floats, Indices, Solution, checked_whole, require_same_length
from routeplan.robust.backends.linear_program import checked_solver
from routeplan.robust.deadline import Deadline
from routeplan.robust.evaluation import evaluate
from routeplan.robust.sets.budgeted import Budgeted
from routeplan.robust.two_stage.convex_hull import Cheapest, convex_hull_bound
from routeplan.robust.two_stage.design.designer import Designer
from routeplan.robust.two_stage.design.network import Design, Goal
from routeplan.robust.two_stage.design.stages import NetworkStages
from routeplan.robust.two_stage.linear import LinearStages, LinearTwoStage
from routeplan.robust.two_stage.network_construction import NetworkConstruction
from routeplan.robust.two_stage.result import Bound, TwoStageResult

TWO_STAGE_METHODS = tuple(STEP_3)


@dataclass(frozen=True)
class _Run:
    costs: Budgeted
    k: int
    method: str
    solver: str
    scenarios: int
    seed: int
    schedule: Deadline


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
        max(SCENARIOS, k) if scenarios is None else checked_whole("scenarios", scenarios, least=k)
    )
    run = _Run(uncertainty, k, method, checked_solver(solver), count, seed, Deadline(time_limit))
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
        limits_hit=tuple(run.schedule.steps_cut_short),
    )


def _construct(problem: NetworkConstruction, run: _Run) -> _Answer:
    def cheapest(costs: Floats) -> Cheapest:
        path = problem.paths.cheapest(problem.build_cost + costs)
        first_cost = float(problem.build_cost[path].sum())
        return Cheapest(first_cost, path, first_cost + float(costs[path].sum()))

    require_same_length(tails=len(problem.build_cost), nominal=len(run.costs.nominal))
    network, goal = problem.as_design_problem(run.costs, run.k), Goal(price=1.0)
    (commodity,), nominal_path = network.commodities, cheapest(run.costs.nominal).solution
    with run.schedule.step("the bound", 0.2) as deadline:
        hull = convex_hull_bound(cheapest, run.costs, run.solver, deadline)
    if not len(nominal_path):
        return _Answer(nominal_path, 0.0, (nominal_path,), hull)

    def routed(projects: Indices, method: str, share: float = 1.0) -> tuple[Design, float]:
        with run.schedule.step("the second stage", share) as deadline:
            result = network.solve_on(projects, commodity, method, run.solver, run.seed, deadline)
        return network.design([network.useful(result)]), result.lower_bound

    bounds: tuple[Bound, ...] = ()
    if run.method == "refined":
        free, floor = routed(network.items, "refined", share=0.3)
        designer = Designer(network, free, np.array([floor]), run.solver, run.seed, run.schedule)
        designer.refine(goal)
        design, bounds = designer.front.best(goal), (designer.bound(goal),)
    else:
        stages = NetworkStages(network, goal, routed, nominal_path, run.solver, run.schedule, 0.8)
        _, (design, _) = algorithm2(stages, run.costs, run.scenarios, run.method, run.seed)
    return _Answer(design.projects, design.size, design.routes[0].solutions, hull, bounds)


def _solve_linear(problem: LinearTwoStage, run: _Run) -> _Answer:
    def cheapest(costs: Floats) -> Cheapest:
        first_stage, (solution,), bound = problem.any_for(costs, run.solver, deadline)
        return Cheapest(float(problem.first_cost @ first_stage), solution, bound)

    size = len(run.costs.nominal)
    require_same_length(**{"a row of second": problem.second.shape[1], "nominal": size})
    stages = LinearStages(problem, run.costs, run.k, run.solver, run.seed, run.schedule)
    first_stage, solutions = algorithm2(stages, run.costs, run.scenarios, run.method, run.seed)
    with run.schedule.step("the bound", 1.0) as deadline:
        hull = convex_hull_bound(cheapest, run.costs, run.solver, deadline)
    return _Answer(first_stage, float(problem.first_cost @ first_stage), solutions, hull)
