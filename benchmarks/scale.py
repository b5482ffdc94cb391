"""The whole command, from file to map, beside its targets: a first run, a county, and growth.

At full size this takes some minutes. `--side 60` tries it quickly.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.county import write_county, write_fire, write_graphml_county
from benchmarks.running import run

VEHICLES_A_JUNCTION = 1.5
LOAD_GRAPHML = """
import sys, time, osmnx
began = time.perf_counter()
osmnx.load_graphml(sys.argv[1])
print(time.perf_counter() - began)
"""


def row(work: str, seconds: float, yardstick: str, yardstick_s: float, target: str) -> None:
    against = f"{yardstick}, {yardstick_s:.1f} s | {seconds / yardstick_s:.2f}"
    print(f"| {work} | {seconds:.1f} s | {against} | {target} |", flush=True)


def first_run(folder: Path) -> None:
    command = "build", "--example", "coquimbo", "--out", folder / "out"
    first, later = (run(*command, caches=folder).seconds for _ in range(2))
    row("The example's first run", first, "A later run", later, "At most 2")


def county(folder: Path, side: int) -> None:
    """The kernels are compiled by now, but the roads are in no cache."""
    file = write_graphml_county(folder / "county", side)
    roads = file.with_name("roads.graphml")
    osmnx_s = float(subprocess.check_output([sys.executable, "-c", LOAD_GRAPHML, roads]))
    command = "build", file, "--out", folder / "out"
    plain = run(*command, caches=folder)
    size = f"{side**2:,} junctions, {roads.stat().st_size / 1e6:.0f} MB"
    row(f"A county of {size}", plain.seconds, "`osmnx.load_graphml`", osmnx_s, "At most 1")
    vehicles = round(VEHICLES_A_JUNCTION * side**2)
    town = run(*command, "--vehicles", vehicles, "--balance", caches=folder)
    work = f"Its town plan for {vehicles:,} vehicles, roads cached, in {town.megabytes:,.0f} MB"
    row(work, town.seconds, "The plain build", plain.seconds, "At most 3, in 3 GB")


def growth(folder: Path, side: int) -> None:
    def seconds(side: int) -> float:
        file = write_county(folder / str(side), side)
        features = "--divide", "--arrival", write_fire(file.parent, side)
        vehicles = "--vehicles", round(VEHICLES_A_JUNCTION * side**2)
        return run(
            "build", file, *features, *vehicles, "--out", folder / "out", caches=folder
        ).seconds

    small = round(side / 10**0.5)
    small_s, work = seconds(small), f"{side**2:,} junctions, with `--divide` and `--arrival`"
    row(work, seconds(side), f"{small**2:,} junctions", small_s, "At most 12")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=320, help="of the county, in junctions")
    parser.add_argument("--only", choices=["county", "growth"])
    options = parser.parse_args()
    print("| Work | Time | Against | Ratio | Target |\n" + "|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        first_run(folder)
        # The town plan has kernels of its own, which should not count against the county.
        village = write_county(folder / "village", 20)
        run("build", village, "--balance", "--out", folder / "out", caches=folder)
        for measure in (county, growth):
            if options.only in (None, measure.__name__):
                measure(folder, options.side)


if __name__ == "__main__":
    main()
