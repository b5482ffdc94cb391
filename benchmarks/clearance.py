"""The clearance time against SUMO's, what a loading costs, and Berkeley beside its own study.

python -m benchmarks.clearance [--data FOLDER]

FOLDER holds the public data sets berkeley/, osm/ and roxborough/. It needs the extra `sumo`.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import geopandas
import numpy as np
import pandas

import routeplan
from benchmarks.sumo_reference import sumo_times
from routeplan import Plan, Scenario, build_plan
from routeplan.evacuation.prepare import prepare
from routeplan.scenario.loading import load_inputs
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.loading import load
from routeplan.traffic.loading.unguided import load_unguided
from routeplan.traffic.model import TrafficModel
from routeplan.traffic.paths import Path as TrafficPath
from routeplan.traffic.paths import Paths

EXAMPLE = Path(routeplan.__file__).parent / "examples" / "coquimbo"
# The study's groups that are in the city, each with the departure curve that it is given here.
GROUPS = {
    "C_await_commuter": ["hh_with_commuter"],
    "D_no_commuter": ["hh_without", "special", "transit_buses"],
    "A_employees_visitors": ["employees", "tourists", "on_campus"],
}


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


def towns(data: Path | None, folder: Path) -> Iterator[tuple[str, Scenario]]:
    yield "The example", Scenario.load(EXAMPLE / "scenario.toml")
    if data:
        yield "Berkeley's hills", Scenario.load(berkeley(data / "berkeley", folder))
        yield "Andorra", Scenario(network=data / "osm" / "andorra.osm.pbf", vehicles=20_000)
        park = data / "roxborough"
        drill = pandas.read_csv(park / "Observed_average.csv").to_numpy()[1:].tolist()
        settings = {"vehicles": 1500, "traffic": {"departures": drill}}
        roads, exits = park / "roads.osm.pbf", park / "exits.csv"
        yield "Roxborough", Scenario(network=roads, destinations=exits, **settings)


def model_of(scenario: Scenario) -> TrafficModel:
    return TrafficModel(prepare(scenario, load_inputs(scenario)))


def loading_s(scenario: Scenario, plan: Plan) -> float:
    """The CPU seconds that one loading of the plan's routes takes."""
    model, paths, flow = model_of(scenario), [], []
    for number, zone in enumerate(plan.zones):
        for route in zone.routes:
            segments = np.array([int(key.removeprefix("s")) for key in route.segments])
            paths.append(TrafficPath.along(model, number, segments))
            flow.append(zone.vehicles * route.share)
    started = time.process_time()
    time_s = load(Paths(model, paths), np.array(flow)).time_s
    took_s = time.process_time() - started
    assert abs(time_s / plan.clearance.time_s - 1) < 0.01, "this is not the plan's loading"
    return took_s


def against_sumo(data: Path | None, folder: Path) -> None:
    print("Target: SUMO's 90% is from a third below ours to 20% above. Minutes, for 90% and all.")
    print("| | Ours | SUMO | SUMO against ours | Target | Unguided | Bound |\n" + "|---" * 7 + "|")
    speeds = []
    for name, scenario in towns(data, folder):
        for balance in (False, True):
            plan = build_plan(scenario.replace(balance=balance))
            ours, (most_s, all_s, sumo_s) = plan.clearance, sumo_times(plan)
            ratio = most_s / ours.time_90_s
            cells = [
                "with `--balance`" if balance else name,
                f"{ours.time_90_s / 60:.0f}, {ours.time_s / 60:.0f}",
                f"{most_s / 60:.0f}, {all_s / 60:.0f}",
                f"{ratio - 1:+.0%}, {all_s / ours.time_s - 1:+.0%}",
                "met" if 2 / 3 <= ratio <= 1.2 else "missed",
                f"{ours.unguided_time_90_s / 60:.0f}, {ours.unguided_time_s / 60:.0f}",
                f"{ours.lower_bound_s / 60:.0f}",
            ]
            print("|", " | ".join(cells), "|", flush=True)
            if name == "The example":
                speeds.append((loading_s(scenario, plan), sumo_s))
    print("\nTarget: one loading of the example takes under 1 s, and SUMO 30 times as long.")
    for ours_s, sumo_s in speeds:
        print(f"{ours_s:.3f} s against {sumo_s:.1f} s: {sumo_s / ours_s:.0f} times")


def against_the_study(data: Path, folder: Path) -> None:
    """The whole city on an autumn night, which is the study's scenario 6."""
    counts = pandas.read_csv(data / "study-vehicles.csv", index_col="scenario").loc[6]
    curves = pandas.read_csv(data / "study-departures.csv", index_col="period_end_min")
    leaving = sum(curves[curve] * counts[groups].sum() / 100 for curve, groups in GROUPS.items())
    leaving = leaving[leaving > 0].cumsum()
    vehicles = leaving.iloc[-1]
    zones = geopandas.read_file(data / "block_groups.geojson").rename(columns={"geoid": "name"})
    zones["vehicles"] = vehicles * zones.housing_units_in_city / zones.housing_units_in_city.sum()
    zones[["name", "vehicles", "geometry"]].to_file(folder / "city.geojson")
    scenario = Scenario(
        network=data / "graph.graphml",
        boundary=data / "boundary.geojson",
        zones=folder / "city.geojson",
        traffic={"departures": [(60 * end, gone / vehicles) for end, gone in leaving.items()]},
    )
    unguided = load_unguided(FlowGraph.of(model_of(scenario)))
    times_s = unguided.arrivals.time_for(0.9), unguided.arrivals.time_s
    most, last = ("{}:{:02}".format(*divmod(round(time_s / 60), 60)) for time_s in times_s)
    print(
        f"\nBerkeley at night, unguided: 90% in {most} and all in {last}, for "
        f"{unguided.arrivals.vehicles.sum():,.0f} of the {vehicles:,.0f} vehicles in the city"
        f"{', with gridlock' if unguided.gridlock_s else ''}. The study has 2:30 and 3:25, with "
        f"{counts.shadow:,} more from nearby and {counts.external:,} on the freeways."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, metavar="FOLDER")
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as folder:
        against_sumo(data, Path(folder))
        if data:
            against_the_study(data / "berkeley", Path(folder))


if __name__ == "__main__":
    main()
