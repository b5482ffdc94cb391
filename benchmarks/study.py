"""A whole study of Berkeley's hills, from its block groups, beside its targets."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.running import run

SCENARIO = """
network = "{folder}/graph.graphml"
hazard = "{folder}/fhsz.geojson"
boundary = "{folder}/boundary.geojson"
[[population]]
file = "{folder}/block_groups.geojson"
columns = {{ households = "housing_units_in_city" }}
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("berkeley", type=Path, metavar="BERKELEY")
    parser.add_argument("--out", type=Path, help="where to keep the study")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        file = folder / "berkeley.toml"
        file.write_text(SCENARIO.format(folder=options.berkeley.resolve().as_posix()), "utf-8")
        cost = run(
            "study", file, "--rebuild", "--out", options.out or folder / "out", caches=folder
        )
    print(f"With no cache: {cost.seconds:.0f} s (at most 300), {cost.megabytes:,.0f} MB (2,048)")


if __name__ == "__main__":
    main()
