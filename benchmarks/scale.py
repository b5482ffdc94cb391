"""The whole command, from file to map: the example, a town and a county; and what workers gain."""

import argparse
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.county import write_county
from benchmarks.running import run
from routeplan import Scenario
from routeplan.evacuation.prepare import prepare
from routeplan.routing.zone_routes import route_zones
from routeplan.scenario.loading import load_inputs


def cold_and_warm(title: str, folder: Path, *source: object) -> None:
    out = folder / "out"
    cold = run("build", *source, "--out", out, caches=folder)
    warm = run("build", *source, "--out", out, "--budget", 2.5, caches=folder)
    size = (out / "map.html").stat().st_size / 1e6
    peak = max(cold.megabytes, warm.megabytes)
    times = f"{cold.seconds:.1f} s | {warm.seconds:.1f} s"
    print(f"| {title} | {times} | {peak:,.0f} MB | {size:.1f} MB |")


def workers(file: Path) -> None:
    scenario = Scenario.load(file)
    began = time.perf_counter()
    inputs = load_inputs(scenario)
    read = time.perf_counter()
    inputs = load_inputs(scenario)
    print(f"\nReading the inputs: {read - began:.1f} s, then {time.perf_counter() - read:.1f} s.")
    evacuation = prepare(scenario, inputs)
    route_zones(replace(evacuation, origins=evacuation.origins[:3]))  # loads the kernels

    def solving_s(jobs: int) -> float:
        began = time.perf_counter()
        route_zones(replace(evacuation, scenario=scenario.replace(jobs=jobs)))
        return time.perf_counter() - began

    for one, two in [(solving_s(1), solving_s(2)) for _ in range(3)]:
        print(f"Solving: {one:.1f} s with one job, {two:.1f} s with two: {one / two:.2f} times.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sides", type=int, nargs="*", default=[100, 320], help="in junctions")
    sides = parser.parse_args().sides
    print("| Job | First run | Another scenario | Peak memory | map.html |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        cold_and_warm("The example", Path(scratch, "example"), "--example", "coquimbo")
        for side in sides:
            file = write_county(Path(scratch, str(side)), side)
            cold_and_warm(f"{side**2:,} junctions, {(side // 10) ** 2:,} zones", file.parent, file)
        if sides:
            workers(file)


if __name__ == "__main__":
    main()
