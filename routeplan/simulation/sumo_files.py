"""A network, routes and a configuration that the traffic simulator SUMO opens as they are."""

import re
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from routeplan.errors import InputError
from routeplan.plan.document import PlanDocument
from routeplan.progress import log
from routeplan.simulation.streams import Stream, check_driven, departures, streams_of
from routeplan.simulation.sumo_network import capacities, network, printable

CONFIGURATION, NETWORK, ROUTES = "plan.sumocfg", "plan.net.xml", "plan.rou.xml"
CAPACITIES = "plan.add.xml"
MOST_VEHICLES = 1_000_000


def write_sumo(plan: PlanDocument, folder: Path) -> None:
    """Every route is there, whether or not the plan sends vehicles along it."""
    check_driven(plan.settings.mode)
    links, streams = streams_of(plan)
    vehicles = sum(stream.vehicles for stream in streams)
    if vehicles > MOST_VEHICLES:
        raise InputError(
            f"The plan is too large for SUMO: {vehicles:,.0f} vehicles, and the limit is "
            f"{MOST_VEHICLES:,}. Make a plan for a part of the area."
        )
    if not streams:
        log.warning("The plan has no routes, so there is nothing to export for SUMO.")
        return
    if not vehicles:
        log.warning("The plan has no vehicles, so SUMO gets its roads and routes alone.")
    ids = {key: key if re.fullmatch(r"s[0-9]+", key) else f"e{n}" for n, key in enumerate(links)}
    turns = (turn for stream in streams for turn in pairwise(map(ids.__getitem__, stream.links)))
    edges = {ids[key]: link for key, link in links.items()}
    weather = plan.settings.capacity_factor
    files = {
        NETWORK: network(edges, dict.fromkeys(turns), weather),
        CAPACITIES: capacities(edges.values(), weather),
        ROUTES: _routes(plan, streams, ids),
        CONFIGURATION: _configuration(plan),
    }
    for name, root in files.items():
        indent(root, space=" ")
        ElementTree(root).write(folder / name, encoding="utf-8", xml_declaration=True)


def _routes(plan: PlanDocument, streams: list[Stream], ids: dict[str, str]) -> Element:
    root = Element("routes")
    # No driver is slower than the road, as in the plan: one who is would hold up a whole queue.
    SubElement(root, "vType", id="car", speedDev="0")
    for number, stream in enumerate(streams):
        edges = " ".join(ids[key] for key in stream.links)
        route = SubElement(root, "route", id=f"r{number}", edges=edges)
        SubElement(route, "param", key="zone", value=printable(stream.zone))
        SubElement(route, "param", key="label", value=printable(stream.label))
    leaving = sorted(departures(plan, streams), key=lambda one: one[0])
    for number, (time_s, stream_number) in enumerate(leaving):
        SubElement(
            root,
            "vehicle",
            id=f"v{number}",
            type="car",
            route=f"r{stream_number}",
            depart=f"{time_s:.1f}",
            departLane="best",
        )
    return root


def _configuration(plan: PlanDocument) -> Element:
    sections = {
        "input": {"net-file": NETWORK, "route-files": ROUTES, "additional-files": CAPACITIES},
        "mesoscopic": {"mesosim": "true", "meso-junction-control": "true"},
        # SUMO would lift a vehicle that has stood for five minutes out of its jam.
        "processing": {"time-to-teleport": "-1"},
        "random_number": {"seed": str(plan.settings.seed % 2**31)},
    }
    root = Element("configuration")
    for name, options in sections.items():
        section = SubElement(root, name)
        for option, value in options.items():
            SubElement(section, option, value=value)
    return root
