"""The clearance time against its bound and against UXsim, and what it costs to work out.

python -m benchmarks.clearance [--berkeley FOLDER] [--county SIDE] [--no-simulation]

FOLDER holds graph.graphml, boundary.geojson, fhsz.geojson and block_groups.geojson.
"""

import argparse
import json
import tempfile
from pathlib import Path

import geopandas

from benchmarks.county import write_county
from benchmarks.running import run
from routeplan import Plan, Scenario, simulation

EXAMPLE = Path(simulation.__file__).parents[1] / "examples" / "coquimbo"
COUNTS = ("people", "households", "vehicles")


def berkeley(data: Path, folder: Path) -> Path:
    """The block groups that lie in the hills' fire hazard zones by a third or more."""
    groups = geopandas.read_file(data / "block_groups.geojson")
    hazard = geopandas.read_file(data / "fhsz.geojson").to_crs(groups.crs).union_all()
    hilly = [(group & hazard).area >= group.area / 3 for group in groups.geometry]
    groups = groups[hilly].rename(columns={"geoid": "name", "housing_units_in_city": "households"})
    groups = groups[groups.households > 0]
    groups[["name", "households", "geometry"]].to_file(folder / "hills.geojson")
    files = {"network": "graph.graphml", "boundary": "boundary.geojson", "hazard": "fhsz.geojson"}
    paths = {key: data.resolve() / name for key, name in files.items()}
    return write_scenario(folder / "berkeley.toml", paths | {"from": folder / "hills.geojson"})


def write_scenario(path: Path, files: dict[str, Path]) -> Path:
    path.write_text("".join(f"{key} = {json.dumps(str(file))}\n" for key, file in files.items()))
    return path


def without_vehicles(scenario: Path, folder: Path) -> Path:
    settings = Scenario.load(scenario)
    zones = geopandas.read_file(settings.zones[0].file)
    zones.drop(columns=list(COUNTS), errors="ignore").to_file(folder / "uncounted.geojson")
    files = {"network": settings.network, "from": folder / "uncounted.geojson"}
    for key, sources in (("hazard", settings.hazard), ("to", settings.destinations)):
        if sources:
            files[key] = sources[0].file
    if settings.boundary:
        files["boundary"] = settings.boundary.file
    return write_scenario(folder / "uncounted.toml", files)


def measure(name: str, scenario: Path, folder: Path, simulate: bool) -> list[list[str]]:
    uncounted, out = without_vehicles(scenario, folder), folder / "out"
    run("build", scenario, "--out", out, caches=folder)  # fills the caches
    rows = []
    for label, arguments in (
        ("no vehicles", [uncounted]),
        ("default", [scenario]),
        ("`--balance`", [scenario, "--balance"]),
    ):
        cost = run("build", *arguments, "--out", out, caches=folder)
        plan = Plan.load(out / "plan.json")
        worst = [zone.worst_case_s for zone in plan.zones if zone.routes]
        row = [name, label, f"{cost.seconds:.1f} s", f"{cost.megabytes:,.0f} MB"]
        rows.append([*row, f"{sum(worst) / len(worst):,.0f} s", *times(plan, simulate)])
    return rows


def times(plan: Plan, simulate: bool) -> list[str]:
    if (clearance := plan.clearance) is None:
        return []
    cells = [f"{clearance.vehicles:,.0f}", minutes(clearance.fastest_routes_time_s)]
    cells += [minutes(clearance.lower_bound_s), minutes(clearance.time_s, clearance.lower_bound_s)]
    if simulate:
        result = simulation.simulate(plan)
        unblocked = simulation.simulate(plan, spillback=False)
        cells += [
            minutes(result.simulated_s, result.estimate_s),
            minutes(result.simulated_90_s, result.estimate_90_s),
            minutes(unblocked.simulated_s, result.estimate_s),
        ]
    return cells


def minutes(seconds: float | None, against_s: float | None = None) -> str:
    if seconds is None:
        return "stuck"
    return f"{seconds / 60:.0f} min" + (f" ({seconds / against_s - 1:+.0%})" if against_s else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--berkeley", type=Path, metavar="FOLDER")
    parser.add_argument("--county", type=int, metavar="SIDE", help="316 gives 100,000 junctions")
    parser.add_argument("--no-simulation", dest="simulate", action="store_false")
    options = parser.parse_args()
    header = ["Place", "Build", "Time", "Memory", "Mean worst case", "Vehicles", "All on route A"]
    header += ["Bound", "Estimate (against the bound)", "UXsim (against the estimate)"]
    header += ["UXsim, 90% safe", "UXsim without spillback"]

    def show(*rows: list[str]) -> None:
        for row in rows:
            print("|", " | ".join(row + [""] * (len(header) - len(row))), "|", flush=True)

    show(header, ["---"] * len(header))
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        show(*measure("Coquimbo", next(EXAMPLE.glob("*.toml")), folder, options.simulate))
        if options.berkeley:
            scenario = berkeley(options.berkeley, folder)
            show(*measure("Berkeley's hills", scenario, folder, options.simulate))
        if options.county:
            scenario = write_county(folder / "county", options.county)
            show(*measure(f"{options.county**2:,} junctions", scenario, folder, simulate=False))


if __name__ == "__main__":
    main()
