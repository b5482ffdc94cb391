"""The paper's generic (GP) and network construction (2SP) studies: gap and time against k.

Gaps are to the paper's bound, over conv(Z). The paper took t = n scenarios, and Gurobi. A run that
hits the time limit counts with the best that it found.
"""

import argparse
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from benchmarks.instances import PathInstance, path_instances
from benchmarks.studies import BUDGETS, draw, print_gaps
from routeplan.robust import Budgeted, LinearTwoStage, NetworkConstruction, solve_two_stage

METHODS = {"GP": ("algorithm2", "variant"), "2SP": ("algorithm2", "variant", "refined")}


def generic_problem(size: int, seed: int, budget: float) -> tuple[LinearTwoStage, Budgeted]:
    """Take ten x, and then enough y to cover their weight."""
    rng = np.random.default_rng([size, seed])
    cost, weight, cover, nominal = (
        rng.uniform(*ends, size) for ends in [(8, 12), (50, 100), (80, 90), (8, 12)]
    )
    first, second = [np.ones(size), -weight], [np.zeros(size), cover]
    problem = LinearTwoStage(cost, first, second, lower=[10, 0], upper=[10, np.inf])
    return problem, Budgeted(nominal, nominal / 4, budget)


def construction_problem(instance: PathInstance) -> NetworkConstruction:
    return NetworkConstruction(instance.paths(), instance.nominal.min() / 2)


def cases(arguments: argparse.Namespace) -> Iterator[tuple]:
    for size, budget in product(arguments.sizes, BUDGETS):
        for seed, instance in enumerate(path_instances(arguments.folder, size, arguments.count)):
            yield "GP", size, *generic_problem(size, seed, budget)
            yield "2SP", size, construction_problem(instance), instance.costs(budget)


def measure(arguments: argparse.Namespace) -> Iterator[dict[str, object]]:
    for study, size, problem, costs in cases(arguments):
        # The bound does not depend on k, so one run gives it all the time that it needs.
        bound = solve_two_stage(
            problem, costs, 1, "algorithm2", scenarios=1, time_limit=arguments.bound_limit
        ).convex_hull_bound
        for method, k in product(METHODS[study], arguments.ks):
            t = len(costs.nominal) if arguments.t == "n" else max(int(arguments.t), k)
            began = perf_counter()
            result = solve_two_stage(
                problem, costs, k, method, scenarios=t, time_limit=arguments.time_limit
            )
            yield {
                "study": study,
                "size": size,
                "budget": costs.budget,
                "method": method,
                "k": k,
                "t": t,
                "seconds": perf_counter() - began,
                "gap": 100 * (result.objective / max(bound, result.convex_hull_bound) - 1),
                "limited": result.timed_out,
                "limits": result.limits_hit,
            }


def print_claims(runs: pd.DataFrame) -> None:
    """Like the paper's curves, a figure is a mean over instances; we show the worst curve's."""
    curves = ["study", "size", "budget", "method", "k"]
    means = runs.groupby(curves)[["gap", "seconds"]].mean().reset_index()
    variant = "study == 'GP' and method == 'variant' and k == 4"
    print("\n| The paper | Its limit | Here |\n|---|---|---|")
    for claim, column, limit, where in [
        ("GP: the gap at small k", "gap", 5, "study == 'GP'"),
        ("GP: the variant's gap at k = 4", "gap", 2, variant),
        ("GP: the variant's time at k = 4", "seconds", 1000, variant),
        ("2SP: the time", "seconds", 600, "study == '2SP'"),
    ]:
        worst, unit = means.query(where)[column].max(), "%" if column == "gap" else " s"
        print(f"| {claim} | {limit}{unit} | {worst:.2f}{unit}{' (above)' * int(worst > limit)} |")


def print_limits(runs: pd.DataFrame, arguments: argparse.Namespace) -> None:
    print(f"\nt = {', '.join(map(str, sorted(runs['t'].unique())))}.")
    print(f"{arguments.time_limit:g} s a run, and {arguments.bound_limit:g} s more for each bound.")
    hit = runs.explode("limits").groupby(["study", "size", "method", "limits"]).size()
    if len(hit):
        print("\n| Study | Method | Step that hit its limit | Runs |\n|---|---|---|---|")
    for (study, size, method, step), count in hit.items():
        print(f"| {study} {size} | {method} | {step} | {count} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="path instances; else generated")
    parser.add_argument("--count", type=int, default=1, help="instances of each size (paper: 10)")
    parser.add_argument("--sizes", type=int, nargs="+", default=[30, 50])
    parser.add_argument("--ks", type=int, nargs="+", default=[2, 4, 10])
    parser.add_argument("-t", default="20", help="scenarios: a number, or n as in the paper")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--bound-limit", type=float, default=30, help="seconds for each bound")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent / "results")
    arguments = parser.parse_args()

    runs = pd.DataFrame(measure(arguments))
    arguments.out.mkdir(parents=True, exist_ok=True)
    runs.to_csv(arguments.out / "two-stage-studies.csv", index=False)
    for (study, size), part in runs.groupby(["study", "size"]):
        draw(part, arguments.out / f"{study.lower()}-{size}.png")
    print_gaps(runs)
    print_claims(runs)
    print_limits(runs, arguments)


if __name__ == "__main__":
    main()
