"""A plan in SUMO, on a network whose junctions SUMO's own netconvert works out.

It gets the plan's routes, lanes, speeds, classes and signals, and none of its capacities.
"""

import math
import os
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import sumo

from routeplan.plan.document import PlanDocument
from routeplan.simulation.streams import departures, traffic_of

CLASSES = ("residential", "link", "tertiary", "secondary", "primary", "trunk", "motorway")


def sumo_times(plan: PlanDocument) -> tuple[float, float, float]:
    """Seconds until 90% and until all are out, and the mesoscopic run's CPU seconds."""
    links, streams = traffic_of(plan)
    lon0, lat0 = next(iter(links.values())).coordinates[0]

    def flat(lon: float, lat: float) -> tuple[float, float]:
        return (lon - lon0) * 111_320 * math.cos(math.radians(lat0)), (lat - lat0) * 111_320

    places = {link.start: link.coordinates[0] for link in links.values()}
    places |= {link.end: link.coordinates[-1] for link in links.values()}
    number = {node: row for row, node in enumerate(places)}
    lit = {link.end for link in links.values() if link.control == "signal"}
    nodes = [
        '<node id="{}" x="{}" y="{}" type="{}"/>'.format(
            number[node], *flat(*place), "traffic_light" if node in lit else "priority"
        )
        for node, place in places.items()
    ]
    edges = []
    for key, link in links.items():
        kind, length_m = "link" if "_link" in link.kind else link.kind, max(link.length_m, 1)
        shape = " ".join("{},{}".format(*flat(*point)) for point in link.coordinates)
        edges.append(
            f'<edge id="{key}" from="{number[link.start]}" to="{number[link.end]}" '
            f'priority="{CLASSES.index(kind) if kind in CLASSES else 0}" numLanes="{link.lanes}" '
            f'speed="{length_m / max(link.time_s, 0.1)}" length="{length_m}" shape="{shape}"/>'
        )
    leaving = sorted(departures(plan, streams), key=lambda one: one[0])
    routes = [f'<route id="r{n}" edges="{" ".join(s.links)}"/>' for n, s in enumerate(streams)]
    routes += [
        f'<vehicle id="{n}" route="r{row}" depart="{time_s:.1f}" departLane="best"/>'
        for n, (time_s, row) in enumerate(leaving)
    ]

    with tempfile.TemporaryDirectory() as folder:

        def run(program: str, arguments: str) -> None:
            command = [Path(sumo.SUMO_HOME, "bin", program), *arguments.split(), "-X", "never"]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

        for name, rows in (("nodes", nodes), ("edges", edges), ("routes", routes)):
            Path(folder, f"{name}.xml").write_text("\n".join([f"<{name}>", *rows, f"</{name}>"]))
        run("netconvert", "-n nodes.xml -e edges.xml -o net.xml --no-internal-links")
        started = os.times().children_user
        run(
            "sumo",
            "-n net.xml -r routes.xml --mesosim --meso-junction-control --time-to-teleport -1 "
            f"--tripinfo-output trips.xml --no-step-log -W --end {4 * plan.clearance.time_s:.0f}",
        )
        took_s = os.times().children_user - started
        trips = ElementTree.parse(Path(folder, "trips.xml")).getroot()
    times_s = sorted(float(trip.get("arrival")) for trip in trips)
    times_s += [math.inf] * (len(leaving) - len(times_s))
    return times_s[math.ceil(0.9 * len(times_s)) - 1], times_s[-1], took_s
