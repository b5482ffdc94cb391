"""A plan's roads as a SUMO network, without lanes inside the junctions."""

import math
from collections import defaultdict
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import NDArray

from routeplan.plan.zones import Segment
from routeplan.roads.rules.classes import ROADS
from routeplan.simulation.sumo_junctions import Arm, Junction

Floats = NDArray[np.float64]

EARTH_M = 6_371_000
LANE_WIDTH_M = 3.2  # SUMO's default, like the figures below
CAR_M = 7.5  # with its gap
FREE_GAP_S, JAM_GAP_S = 1.13, 1.73  # the mesoscopic model's, out of a free and a jammed stretch
MOST_LANE_VPH = 2400  # a larger capacity implies more lanes
MOST_LANES = 16  # keeps an absurd capacity from making a huge file
_PRIORITIES = ("street", "link", "tertiary", "secondary", "primary", "trunk", "motorway")


def network(edges: dict[str, Segment], turns: Iterable[tuple[str, str]], weather: float) -> Element:
    """The keys of `edges` must be fit for SUMO's ids. Only these turns are connected."""
    root = Element("net", version="1.20")
    shapes = _projected(root, edges)
    places = {edge.start: shapes[key][0] for key, edge in edges.items()}
    places |= {edge.end: shapes[key][-1] for key, edge in edges.items()}
    ids = {node: f"j{number}" for number, node in enumerate(places)}
    for key, edge in edges.items():
        ends = {
            "id": key,
            "from": ids[edge.start],
            "to": ids[edge.end],
            "type": _type(edge, weather)[0],
        }
        _add_edge(root, ends, edge, shapes[key])

    ins = {key: _arm(key, edge, shapes[key][::-1]) for key, edge in edges.items()}
    arriving, turning = defaultdict(list), defaultdict(list)
    for key, edge in edges.items():
        arriving[edge.end].append(ins[key])
    for one, other in turns:
        turning[edges[one].end].append((ins[one], _arm(other, edges[other], shapes[other])))
    junctions = {ids[node]: Junction(arriving[node], turning[node]) for node in places}
    # SUMO reads a network in one pass, so the signals come first and the connections last.
    for name, junction in junctions.items():
        if junction.kind == "traffic_light":
            signal = SubElement(root, "tlLogic", id=name, type="static", programID="0", offset="0")
            for time_s, lights in junction.phases():
                SubElement(signal, "phase", duration=str(time_s), state=lights)
    for (name, junction), place in zip(junctions.items(), places.values(), strict=True):
        _add_junction(root, name, junction, place)
    for name, junction in junctions.items():
        _add_connections(root, name, junction)
    return root


def capacities(edges: Iterable[Segment], weather: float) -> Element:
    """The network's types of edge. SUMO heeds their gaps only in a file of their own."""
    root = Element("additional")
    for name, settings in dict(_type(edge, weather) for edge in edges).items():
        SubElement(SubElement(root, "type", id=name), "meso", settings)
    return root


def printable(text: str) -> str:
    """XML cannot hold control characters, even escaped."""
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def lanes_of(edge: Segment) -> int:
    """A plan that is too old to give them has them in its capacity."""
    capacity_vph = edge.capacity_vph or 0
    lanes = edge.lanes or round(capacity_vph / _class_vph(edge))
    return min(max(lanes, math.ceil(capacity_vph / MOST_LANE_VPH), 1), MOST_LANES)


def _projected(root: Element, edges: dict[str, Segment]) -> dict[str, Floats]:
    """Each edge's shape in metres. Adds the projection, by which SUMO gives degrees again."""
    lon, lat = next(iter(edges.values())).coordinates[0]
    scale = math.radians(EARTH_M) * np.array([math.cos(math.radians(lat)), 1])
    shapes = {
        key: ((np.subtract(edge.coordinates, (lon, lat)) + 180) % 360 - 180) * scale
        for key, edge in edges.items()
    }
    points = np.vstack(list(shapes.values()))
    box = np.array([points.min(axis=0), points.max(axis=0)])
    SubElement(
        root,
        "location",
        netOffset="0,0",
        convBoundary=",".join(f"{value:.2f}" for value in box.ravel()),
        origBoundary=",".join(f"{value:.6f}" for value in (box / scale + (lon, lat)).ravel()),
        projParameter=f"+proj=eqc +lat_ts={lat} +lat_0={lat} +lon_0={lon} +R={EARTH_M} +units=m",
    )
    return shapes


def _speed(edge: Segment) -> float:
    """In metres a second."""
    return max(edge.length_m, 1) / max(edge.time_s, 0.1)


def _type(edge: Segment, weather: float) -> tuple[str, dict[str, str]]:
    """A name, and the gaps that hold the mesoscopic model to a capacity that is not the class's.

    Other roads keep SUMO's own, times the weather's share, or it would be no second opinion. Long
    gaps also add to the waits at a junction, which a class's figure has allowed for already.
    """
    car_s, lane_vph = CAR_M / _speed(edge), (edge.capacity_vph or 0) / lanes_of(edge)
    usual = not lane_vph or math.isclose(lane_vph, weather * _class_vph(edge), rel_tol=1e-3)
    least_s = 0 if usual else 3600 / lane_vph
    free_s, jam_s = (
        round(max((gap_s + car_s) / weather, least_s) - car_s, 2)
        for gap_s in (FREE_GAP_S, JAM_GAP_S)
    )
    # SUMO derives the density of a jam from the gap. This leaves it as on an ordinary road.
    threshold = round(-(FREE_GAP_S + car_s) / (free_s + car_s), 2) or -0.01
    settings = {"tauff": free_s, "taufj": free_s, "taujf": jam_s, "jamThreshold": threshold}
    return f"gaps_{free_s}_{jam_s}_{-threshold}", {key: str(one) for key, one in settings.items()}


def _class_vph(edge: Segment) -> float:
    return ROADS.get(edge.kind, ROADS["road"]).lane_vph


def _arm(key: str, edge: Segment, outwards: Floats) -> Arm:
    east, north = outwards[1] - outwards[0]
    return Arm(key, lanes_of(edge), math.atan2(north, east), _priority(edge), edge.control)


def _priority(edge: Segment) -> int:
    kind = "link" if edge.kind.endswith("_link") else edge.kind
    return 1 + _PRIORITIES.index(kind if kind in _PRIORITIES else "street")


def _add_edge(root: Element, ends: dict[str, str], edge: Segment, shape: Floats) -> None:
    element = SubElement(root, "edge", ends, priority=str(_priority(edge)))
    if name := printable(edge.name):
        element.set("name", name)
    east, north = np.gradient(shape, axis=0).T
    right = np.column_stack([north, -east]) / np.hypot(east, north).clip(1e-6)[:, None]
    for lane in range(lanes := lanes_of(edge)):
        SubElement(
            element,
            "lane",
            id=f"{ends['id']}_{lane}",
            index=str(lane),
            speed=f"{max(_speed(edge), 0.1):.3f}",
            length=f"{max(edge.length_m, 1):.2f}",
            shape=_points(shape + right * LANE_WIDTH_M * (lanes - lane - 0.5)),
        )


def _add_junction(root: Element, name: str, junction: Junction, place: Floats) -> None:
    lanes = (f"{arm.edge}_{lane}" for arm in junction.arriving for lane in range(arm.lanes))
    element = SubElement(
        root,
        "junction",
        id=name,
        type=junction.kind,
        x=f"{place[0]:.2f}",
        y=f"{place[1]:.2f}",
        incLanes=" ".join(lanes),
        intLanes="",
        shape=_points(place + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])),
    )
    others = junction.connections[::-1]  # SUMO's bits run from right to left.
    for index, one in enumerate(junction.connections):
        response = "".join("01"[one.yields_to(other)] for other in others)
        foes = "".join("01"[one.conflicts(other)] for other in others)
        SubElement(element, "request", index=str(index), response=response, foes=foes)


def _add_connections(root: Element, name: str, junction: Junction) -> None:
    for index, one in enumerate(junction.connections):
        signal = {"tl": name, "linkIndex": str(index)} if junction.kind == "traffic_light" else {}
        SubElement(
            root,
            "connection",
            {"from": one.source.edge, "to": one.target.edge, **signal},
            fromLane=str(one.source_lane),
            toLane=str(one.target_lane),
            dir=one.direction,
            state=junction.state(one),
        )


def _points(shape: Floats) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in shape)
