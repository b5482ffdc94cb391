"""The solver against the published worst cases of the shortest-path instances.

The folder holds `published.csv` and `instances/`, from github.com/mjposs/min-max-min (MIT):
instances by Hanasusanto, Kuhn and Wiesemann, results by Chassein, Goerigk, Kurtz and Poss.
"""

import argparse
import csv
from functools import cache
from pathlib import Path
from time import perf_counter

import numpy as np

from benchmarks.instances import random_instance, read_instance
from routeplan.robust import solve

ROUNDING = 1e-4
"""The published values have four decimals."""


def measure(folder: Path, every: int, seed: int) -> dict[str, np.ndarray]:
    """Columns of figures, with an entry for every `every`-th published row."""
    read, measured = cache(read_instance), []
    with (folder / "published.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))[::every]
    for row in rows:
        instance = read(folder / "instances" / f"{row['instance']}.txt")
        budget, k = float(row["budget"]), int(row["k"])
        figures = {"k": k, "heuristic": float(row["heuristic"])}
        figures["best"] = min(figures["heuristic"], float(row["mip"]))
        for method in ("algorithm1", "refined"):
            began = perf_counter()
            result = solve(instance.paths(), instance.costs(budget), k, method, seed=seed)
            figures |= {method: result.worst_case, f"{method}_s": perf_counter() - began}
        measured.append(figures | {"bound": result.lower_bound})
    return {name: np.array([figures[name] for figures in measured]) for name in measured[0]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every n-th row")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    warm_up = random_instance(20, 0)
    solve(warm_up.paths(), warm_up.costs(3))
    table = measure(arguments.folder, arguments.every, arguments.seed)

    print("| k | Rows | Algorithm 1 | Published heuristic | Best published | Refined ", end="")
    print("| As good or better | Better | Seconds a row |\n" + "|---" * 9 + "|")
    for k in [*np.unique(table["k"]), "all"]:
        part = {
            name: column if k == "all" else column[table["k"] == k]
            for name, column in table.items()
        }
        names = "algorithm1", "heuristic", "best", "refined"
        gaps = " | ".join(f"{np.mean(part[name] / part['bound'] - 1):.3%}" for name in names)
        ahead = part["best"] - part["refined"]
        shares = f"{np.mean(ahead >= -ROUNDING):.1%} | {np.mean(ahead > ROUNDING):.1%}"
        print(f"| {k} | {len(ahead)} | {gaps} | {shares} | {part['refined_s'].mean():.3f} |")


if __name__ == "__main__":
    main()
