"""The solver's speed against Algorithm 1 on NetworkX and PuLP/CBC, at k = 3 and Γ = 2.

The solver's time includes all its set-up from the arrays, but not imports or compilation. The
baseline's graph is built before its clock starts.
"""

import argparse
from functools import partial
from statistics import geometric_mean, median
from timeit import repeat

from benchmarks import baseline
from benchmarks.instances import PathInstance, road_network
from routeplan.robust import solve

K, BUDGET = 3, 2


def solve_from_arrays(town: PathInstance, method: str) -> None:
    solve(town.paths(), town.costs(BUDGET), K, method)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sides", type=int, nargs="+", default=[48, 128])
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    solve_from_arrays(road_network(16, 0), "refined")

    times = {}
    for side in arguments.sides:
        for seed in range(arguments.seeds):
            town = road_network(side, seed)
            slow = partial(baseline.algorithm1, baseline.as_networkx(town), town.source, BUDGET, K)
            times[side, seed] = repeat(slow, repeat=1, number=1) + [
                median(repeat(partial(solve_from_arrays, town, method), repeat=5, number=1))
                for method in ("algorithm1", "refined")
            ]

    print("| Junctions | Baseline | Algorithm 1 | Times faster | Refined | Times faster |")
    print("|---" * 6 + "|")
    for label, sides in [*((f"{s * s:,}", [s]) for s in arguments.sides), ("all", arguments.sides)]:
        runs = [seconds for (side, _), seconds in times.items() if side in sides]
        slow, *fast = (geometric_mean(column) for column in zip(*runs, strict=True))
        cells = " | ".join(f"{1000 * seconds:.1f} ms | {slow / seconds:.0f}" for seconds in fast)
        print(f"| {label} | {slow:.2f} s | {cells} |")
    print("| Target | | | 150 | | 100 |")


if __name__ == "__main__":
    main()
