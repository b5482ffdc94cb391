"""The default method on a million junctions, in SciPy Dijkstra runs on the same graph.

k = 3 and Γ = 2. The solver's time includes all its set-up from the arrays. The peak memory is the
whole process's, generating the network included; it needs Linux or macOS.
"""

import argparse
import resource
import sys
from functools import partial
from statistics import median
from time import perf_counter
from timeit import repeat

from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.instances import PathInstance, road_network
from routeplan.robust import solve


def dijkstra_seconds(town: PathInstance) -> float:
    graph = csr_array((town.nominal, (town.tails, town.heads)))
    return median(repeat(partial(dijkstra, graph, indices=town.source), repeat=3, number=1))


def peak_gigabytes() -> float:
    bytes_a_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_a_unit / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    warm_up = road_network(16, 0)
    solve(warm_up.paths(), warm_up.costs(2))

    print("| Junctions | Seed | One Dijkstra | Refined | In Dijkstra runs | Gap | Peak memory |")
    print("|---" * 7 + "|")
    for seed in range(arguments.seeds):
        town = road_network(arguments.side, seed)
        unit, began = dijkstra_seconds(town), perf_counter()
        result = solve(town.paths(), town.costs(2))
        seconds = perf_counter() - began
        print(
            f"| {arguments.side**2:,} | {seed} | {unit:.2f} s | {seconds:.2f} s "
            f"| {seconds / unit:.1f} | {result.gap:.2%} | {peak_gigabytes():.2f} GB |"
        )


if __name__ == "__main__":
    main()
