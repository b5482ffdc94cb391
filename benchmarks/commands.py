"""The quick commands' times, start-up included: `python -m benchmarks.commands PLAN.json`."""

import argparse
import statistics
import subprocess
import sys
import time

from routeplan.plan.storage import plan_file, read_plan
from routeplan.report.figures import reliance


def median_s(arguments: list[str], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "routeplan", *arguments], check=True, capture_output=True
        )
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="+", type=plan_file, help="plans, or their folders")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    commands = {"`build --help`": ["build", "--help"]}
    for path in options.plans:
        plan = read_plan(path)
        busiest, second, *_ = (row.street for row in reliance(plan))
        choose = ["choose", str(path), "--closed", busiest, "--slow", f"{second}=10min"]
        size = f"{len(plan.zones):,} zones, {path.stat().st_size / 1e6:.1f} MB"
        commands |= {f"`choose`, {size}": choose, f"`choose --json`, {size}": [*choose, "--json"]}
    print("| Command | Median time |\n|---|---|")
    for name, arguments in commands.items():
        print(f"| {name} | {median_s(arguments, options.repeats):.2f} s |")


if __name__ == "__main__":
    main()
