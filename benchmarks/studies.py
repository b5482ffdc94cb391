"""The paper's knapsack (KP) and shortest-path (SPP) studies: gap and time against k.

Prints the mean gaps and the paper's claims beside ours, and draws a figure for each size. A run
that hits the time limit counts with the best that it found.
"""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from time import perf_counter

import pandas as pd
from matplotlib.figure import Figure

from benchmarks.instances import path_instances, random_knapsack
from routeplan.robust import Budgeted, Problem, solve

SIZES = {"KP": (50, 100), "SPP": (30, 50)}
BUDGETS = (2, 5, 10)
MARKERS = {"algorithm1": "o", "variant": "s", "refined": "^", "exact": "x"}
OPTIMAL = 0.005
"""A gap, in percent, that rounds to 0.00."""

Case = tuple[dict[str, object], Problem, Budgeted]


def cases(folder: Path | None, count: int) -> Iterator[Case]:
    for size, seed, budget in product(SIZES["KP"], range(count), BUDGETS):
        knapsack, nominal, deviation = random_knapsack(size, seed)
        label = {"study": "KP", "size": size, "budget": budget}
        yield label, knapsack, Budgeted(nominal, deviation, budget)
    for size in SIZES["SPP"]:
        for instance, budget in product(path_instances(folder, size, count), BUDGETS):
            label = {"study": "SPP", "size": size, "budget": budget}
            yield label, instance.paths(), instance.costs(budget)


def measure(case: Case, arguments: argparse.Namespace) -> list[dict[str, object]]:
    label, problem, costs = case
    solve(problem, costs, 1)  # So that no clock counts the loading of kernels.
    rows = []
    for method, k in product(arguments.methods, arguments.ks):
        limit = {"variant": arguments.variant_limit, "exact": arguments.exact_limit}.get(method)
        began = perf_counter()
        result = solve(problem, costs, k, method, time_limit=limit)
        figures = {"seconds": perf_counter() - began, "gap": 100 * result.gap}
        rows.append(label | figures | {"method": method, "k": k, "limited": result.timed_out})
    return rows


def print_gaps(runs: pd.DataFrame) -> None:
    ks = sorted(runs["k"].unique())
    print("| Study | Method |", *(f"k = {k} |" for k in ks), "Mean seconds | At the time limit |")
    print("|---" * (len(ks) + 4) + "|")
    for (study, size, method), part in runs.groupby(["study", "size", "method"], sort=False):
        gaps = " | ".join(f"{gap:.2f}%" for gap in part.groupby("k")["gap"].mean())
        effort = f"{part['seconds'].mean():.2f} | {part['limited'].sum()} of {len(part)}"
        print(f"| {study} {size} | {method} | {gaps} | {effort} |")


def print_claims(runs: pd.DataFrame) -> None:
    """Like the paper's curves, a figure is a mean over instances; we show the worst curve's."""
    means = runs.groupby(["study", "size", "budget", "method", "k"])["gap"].mean().reset_index()
    methods = list(runs["method"].unique())
    print("\n| The paper | Its limit |", *(f"{method} |" for method in methods))
    print("|---" * (len(methods) + 2) + "|")
    for claim, limit, where in [
        ("KP: the gap at k = 4", 1.5, "study == 'KP' and k == 4"),
        ("KP: optimal from k = 10", OPTIMAL, "study == 'KP' and k >= 10"),
        ("SPP: the variant at k = 4, Γ = 5", 10, "study == 'SPP' and k == 4 and budget == 5"),
        ("SPP: optimal near k = 20", OPTIMAL, "study == 'SPP' and k == 20"),
    ]:
        worst = means.query(where).groupby("method")["gap"].max()
        if len(worst):
            cells = (f"{worst[m]:.3f}%{'' if worst[m] <= limit else ' (above)'} |" for m in methods)
            print(f"| {claim} | {limit}% |", *cells)


def draw(runs: pd.DataFrame, path: Path) -> None:
    figure = Figure(figsize=(11, 6), layout="constrained")
    panels = figure.subplots(2, len(BUDGETS), sharex=True, sharey="row")
    for (above, below), (budget, part) in zip(panels.T, runs.groupby("budget"), strict=True):
        for method, curve in part.groupby("method", sort=False):
            means = curve.groupby("k")[["gap", "seconds"]].mean()
            above.plot(means["gap"], marker=MARKERS.get(method, "o"), label=method)
            below.plot(means["seconds"], marker=MARKERS.get(method, "o"))
        above.set(title=f"Γ = {budget}")
        below.set(xlabel="k", xticks=means.index, yscale="log")
    panels[0, 0].set(ylabel="Mean gap to the lower bound (%)")
    panels[1, 0].set(ylabel="Mean seconds")
    panels[0, 0].legend()
    figure.suptitle(f"{runs['study'].iloc[0]}, size {runs['size'].iloc[0]}")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="SPP instances; else generated")
    parser.add_argument("--count", type=int, default=10, help="instances of each size")
    parser.add_argument("--ks", type=int, nargs="+", default=[2, 4, 6, 10, 15, 20])
    parser.add_argument("--methods", nargs="+", choices=MARKERS, default=list(MARKERS))
    parser.add_argument("--variant-limit", type=float, default=5, help="seconds")
    parser.add_argument("--exact-limit", type=float, default=2, help="seconds")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path(__file__).parent / "results")
    arguments = parser.parse_args()

    with ProcessPoolExecutor(arguments.jobs) as pool:
        work = partial(measure, arguments=arguments)
        measured = pool.map(work, cases(arguments.folder, arguments.count))
        runs = pd.DataFrame([row for rows in measured for row in rows])
    arguments.out.mkdir(parents=True, exist_ok=True)
    runs.to_csv(arguments.out / "studies.csv", index=False)
    for (study, size), part in runs.groupby(["study", "size"]):
        draw(part, arguments.out / f"{study.lower()}-{size}.png")
    print_gaps(runs)
    print_claims(runs)


if __name__ == "__main__":
    main()
