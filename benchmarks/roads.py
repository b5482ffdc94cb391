"""How long a road network takes to read and simplify, cold and from the cache."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import osmium

BENDS = 5  # points between two junctions
BLOCKS_A_WAY = 2

_MEASURE = """
import gc, json, pathlib, resource, sys, time
gc.set_threshold(500_000)  # as the command does
from routeplan.progress import Notes
from routeplan.roads.reading import read_network
from routeplan.roads.simplification import simplify
start = time.process_time()
network = simplify(read_network(pathlib.Path(sys.argv[1]), notes=Notes()))
peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
print(json.dumps([len(network.junctions), time.process_time() - start, peak_mb]))
"""


_MEASURE_OSMNX = """
import osmnx, sys, time
start = time.process_time()
osmnx.load_graphml(sys.argv[1])
print(time.process_time() - start)
"""


def grid(junctions):
    """Points by id, and ways as their tags and their blocks' ids."""
    side, rng = round(junctions**0.5), np.random.default_rng(0)
    corners = np.indices((side, side)).reshape(2, -1).T * 0.0015 + (-100, 35)
    points = dict(enumerate((corners + rng.normal(0, 1e-4, corners.shape)).tolist(), 1))
    ids = np.arange(1, side**2 + 1).reshape(side, side)
    ways = []
    for number, line in enumerate([*ids.tolist(), *ids.T.tolist()]):
        blocks = []
        for start, end in pairwise(line):
            bends = np.linspace(points[start], points[end], BENDS + 2)[1:-1]
            new = range(len(points) + 1, len(points) + 1 + BENDS)
            points.update(
                zip(new, (bends + rng.normal(0, 2e-5, bends.shape)).tolist(), strict=True)
            )
            blocks.append([start, *new, end])
        for first in range(0, len(blocks), BLOCKS_A_WAY):
            kind = "residential" if number % 10 else "secondary"
            tags = {"highway": kind, "name": f"Street {number}-{first // 10}", "maxspeed": "25 mph"}
            ways.append((tags, blocks[first : first + BLOCKS_A_WAY]))
    return points, ways


def write_extract(path, points, ways):
    with osmium.SimpleWriter(str(path)) as writer:
        for node, place in points.items():
            writer.add_node(osmium.osm.mutable.Node(id=node, location=tuple(place)))
        for way, (tags, blocks) in enumerate(ways, 1):
            nodes = [blocks[0][0], *(node for block in blocks for node in block[1:])]
            writer.add_way(osmium.osm.mutable.Way(id=way, nodes=nodes, tags=tags))


def write_graphml(path, points, ways):
    def data(**values):
        return "".join(f'<data key="{key}">{value}</data>' for key, value in values.items())

    with path.open("w") as file:
        keys = ["x", "y", "osmid", "oneway", "reversed", "length", "geometry", *ways[0][0]]
        declared = "".join(
            f'<key id="{key}" attr.name="{key}" attr.type="string"/>' for key in keys
        )
        file.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">')
        file.write(f'{declared}<graph edgedefault="directed">\n')
        for node in sorted(
            {block[end] for _, blocks in ways for block in blocks for end in (0, -1)}
        ):
            file.write(f'<node id="{node}">{data(x=points[node][0], y=points[node][1])}</node>\n')
        for way, (tags, blocks) in enumerate(ways, 1):
            for block in blocks:
                for nodes in (block, block[::-1]):
                    line = ", ".join("{:.7f} {:.7f}".format(*points[node]) for node in nodes)
                    own = data(osmid=way, oneway=False, reversed=nodes is not block, length=150)
                    own += data(geometry=f"LINESTRING ({line})", **tags)
                    file.write(f'<edge source="{nodes[0]}" target="{nodes[-1]}">{own}</edge>\n')
        file.write("</graph></graphml>")


def measure(path, cache):
    environment = os.environ | {"ROUTEPLAN_CACHE_DIR": str(cache)}
    return json.loads(
        subprocess.check_output([sys.executable, "-c", _MEASURE, path], env=environment)
    )


def share_of_osmnx(path, cold_s):
    """The whole build should take half of what OSMnx takes to open the file, so this far less."""
    if path.suffix != ".graphml":
        return ""
    osmnx_s = float(subprocess.check_output([sys.executable, "-c", _MEASURE_OSMNX, path]))
    return f"{cold_s / osmnx_s:.0%} of {osmnx_s:.1f} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="networks to measure as well")
    parser.add_argument("--junctions", type=int, nargs="+", default=[10_000, 100_000])
    arguments = parser.parse_args()
    print(
        "| Network | Junctions | Cold (CPU s) | Peak (MB) | Cached (CPU s) "
        "| Cold, against OSMnx's load (a whole build's target: 50%) |\n|---|--:|--:|--:|--:|--:|"
    )
    with tempfile.TemporaryDirectory() as name:
        folder, files = Path(name), arguments.files
        for junctions in arguments.junctions:
            made = [folder / f"grid-{junctions}.{suffix}" for suffix in ("osm.pbf", "graphml")]
            drawn = grid(junctions)
            write_extract(made[0], *drawn)
            write_graphml(made[1], *drawn)
            files += made
            del drawn
        for path in files:
            (junctions, cold_s, peak_mb), (_, cached_s, _) = (
                measure(path, folder) for _ in range(2)
            )
            print(
                f"| {path.name} | {junctions:,} | {cold_s:.1f} | {peak_mb:,.0f} | {cached_s:.1f} "
                f"| {share_of_osmnx(path, cold_s)} |"
            )


if __name__ == "__main__":
    main()
