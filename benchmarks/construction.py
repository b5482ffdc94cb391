"""`routeplan construct` on real towns: time, memory and proven gap, under each rule.

Under a price, the objective is set beside that of buying every road on `build`'s routes.
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.running import run
from routeplan import Plan

EXAMPLE = {"inputs": ["--example", "coquimbo"], "price": 10, "limit": 50}


def buying_everything(plan: Plan, price_s: float) -> float:
    """The zones are polygons, so a route's segments are whole roads."""
    zones = [zone for zone in plan.zones if zone.routes]
    driven = (
        plan.segments[key] for zone in zones for route in zone.routes for key in route.segments
    )
    length_m = sum({segment.road: segment.length_m for segment in driven}.values())
    weights = [zone.vehicles or 0 for zone in zones]
    weights = weights if any(weights) else [1] * len(zones)
    total = sum(weight * zone.worst_case_s for weight, zone in zip(weights, zones, strict=True))
    return total / sum(weights) + price_s * length_m / 1000


def measure(town: str, folder: Path, inputs: list[object], price: float, limit: float) -> None:
    run("build", *inputs, "--out", folder / "build", caches=folder)
    everything = buying_everything(Plan.load(folder / "build" / "plan.json"), price)
    priced = ["--cost-per-km", f"{price}s"]
    for options in (priced, [*priced, "--method", "algorithm2"], ["--max-km", str(limit)], []):
        cost = run("construct", *inputs, *options, "--out", folder / "construct", caches=folder)
        chosen = Plan.load(folder / "construct" / "plan.json").construction
        print(
            f"| {town} | {' '.join(options) or 'the knee'} | {chosen.length_m / 1000:.1f}"
            f" | {chosen.mean_worst_case_s:.0f} s | {chosen.objective_s:.0f} s"
            f" | {f'{everything:.0f} s' if chosen.cost_per_km_s else '–'}"
            f" | {chosen.objective_s / chosen.lower_bound_s - 1:.1%}"
            f" | {cost.seconds:.0f}{' (at the limit)' * chosen.timed_out} | {cost.megabytes:.0f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--berkeley", type=Path, help="a folder with graph.graphml and fhsz.geojson"
    )
    towns = {"The example": EXAMPLE}
    if data := parser.parse_args().berkeley:
        inputs = ["--network", data / "graph.graphml", "--hazard", data / "fhsz.geojson"]
        towns["Berkeley's fire zones"] = {"inputs": inputs, "price": 30, "limit": 20}
    print(
        "| Town | Rule | km | Mean worst case | Objective | Buying all of build's routes"
        " | Proven gap | Seconds | MB |\n" + "|---" * 9 + "|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for town, case in towns.items():
            measure(town, Path(folder), **case)


if __name__ == "__main__":
    main()
