"""The refined method against Algorithm 2 and the exact two-stage optimum, at k = 4 and d = ½ min c.

The optimum, for any number of paths, comes from a plain compact program in SciPy that shares no
code with the solver. Where that runs out of time, the better of its bound and ours stands in,
which can only overstate our distance from the optimum.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import LinearConstraint, OptimizeResult, milp

from benchmarks.instances import PathInstance, path_instances
from benchmarks.two_stage_studies import construction_problem
from routeplan.robust import solve_two_stage

BUDGETS = {20: (2, 5), 30: (2, 5), 50: (2, 5, 10)}
EXACT_UP_TO = 30


def exact_optimum(instance: PathInstance, budget: float, seconds: float) -> OptimizeResult:
    """Min d·x + c·y + Γθ + Σπ, with y a unit flow, y ≤ x and π ≥ Δy − θ."""
    arcs = len(instance.tails)
    nodes = np.setdiff1d(np.r_[instance.tails, instance.heads], instance.targets)[:, None]
    balance = (instance.tails == nodes) * 1.0 - (instance.heads == nodes)
    one, supply = sparse.eye_array(arcs), 1.0 * (nodes.ravel() == instance.source)
    delay = sparse.diags_array(instance.deviation)
    rows = [[-one, one, None, None], [None, delay, -one, -np.ones((arcs, 1))]]
    matrix = sparse.block_array([*rows, [None, balance, None, None]])
    limits = np.r_[np.full(2 * arcs, -np.inf), supply], np.r_[np.zeros(2 * arcs), supply]
    return milp(
        np.r_[np.full(arcs, instance.nominal.min() / 2), instance.nominal, np.ones(arcs), budget],
        constraints=LinearConstraint(matrix, *limits),
        integrality=np.arange(3 * arcs + 1) < arcs,
        bounds=(0, np.where(np.arange(3 * arcs + 1) < arcs, 1, np.inf)),
        options={"time_limit": seconds, "mip_rel_gap": 1e-6},
    )


def measure(arguments: argparse.Namespace) -> Iterator[dict[str, float]]:
    for nodes in arguments.sizes:
        small = nodes <= EXACT_UP_TO
        count = arguments.count if small else arguments.large_count
        for instance in path_instances(arguments.folder, nodes, count):
            for budget in BUDGETS[nodes]:
                row, results = {"nodes": nodes, "budget": budget}, {}
                problem, costs = construction_problem(instance), instance.costs(budget)
                for method in ("refined", "algorithm2"):
                    began = perf_counter()
                    result = solve_two_stage(problem, costs, 4, method, time_limit=arguments.limit)
                    results[method] = result
                    row |= {
                        f"{method} own": 100 * result.gap,
                        f"{method} hull": 100 * (result.objective / result.convex_hull_bound - 1),
                        f"{method} seconds": perf_counter() - began,
                        f"{method} limited": result.timed_out,
                    }
                ours = results["refined"]
                row["behind"] = ours.objective > results["algorithm2"].objective * (1 + 1e-7)
                if small:
                    exact = exact_optimum(instance, budget, arguments.exact_limit)
                    if ours.lower_bound > exact.fun * (1 + 1e-6):
                        raise SystemExit(f"A lower bound is above the optimum: {row}")
                    optimum = max(exact.mip_dual_bound, ours.lower_bound)
                    row |= {
                        "above": 100 * (ours.objective / optimum - 1),
                        "open": not exact.success,
                    }
                yield row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="path instances; else generated")
    parser.add_argument("--sizes", type=int, nargs="+", choices=BUDGETS, default=list(BUDGETS))
    parser.add_argument("--count", type=int, default=5, help="instances of 20 and of 30 nodes")
    parser.add_argument("--large-count", type=int, default=3, help="instances of 50 nodes")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each run")
    parser.add_argument("--exact-limit", type=float, default=30, help="seconds for the optimum")
    runs = pd.DataFrame(measure(parser.parse_args()))

    print(
        "| Nodes | Γ | Runs | Refined above the optimum | Behind Algorithm 2 | Gap to its own bound"
        " | Gap to the paper's bound | Algorithm 2's gap (t = 20) | Seconds: refined, Algorithm 2"
        " | At the limit: refined, Algorithm 2 |\n" + "|---" * 10 + "|"
    )
    for (nodes, budget), part in runs.groupby(["nodes", "budget"]):
        mean, total, above = part.astype(float).mean(), part.astype(float).sum(), "–"
        if nodes <= EXACT_UP_TO:
            above = f"{mean['above']:.3f}%" + f" ({total['open']:.0f} unproven)" * any(part["open"])
        print(
            f"| {nodes} | {budget} | {len(part)} | {above} | {total['behind']:.0f}"
            f" | {mean['refined own']:.2f}% | {mean['refined hull']:.2f}%"
            f" | {mean['algorithm2 own']:.2f}%"
            f" | {mean['refined seconds']:.1f}, {mean['algorithm2 seconds']:.1f}"
            f" | {total['refined limited']:.0f}, {total['algorithm2 limited']:.0f} |"
        )


if __name__ == "__main__":
    main()
