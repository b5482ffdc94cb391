"""Driving a plan in UXsim, whose queues spill back but whose junctions have no right of way."""

import gc
import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from routeplan.errors import InputError, RouteplanError
from routeplan.plan.document import PlanDocument
from routeplan.progress import step
from routeplan.simulation.streams import Stream, departures, traffic_of

JAM_SPACING_M = 5.0  # UXsim's default, like its reaction time of one second
MOST_LANE_VPH = 1800.0  # a car every two seconds
# UXsim keeps figures for each link at each step, and for each pair of nodes.
MOST_LINK_STEPS = 15_000_000
MOST_LINKS = 4_000
LARGEST_PLATOON = 10
STUB_M = 10.0  # two cars


@dataclass(frozen=True)
class _Link:
    start: str
    end: str
    length_m: float
    time_s: float
    capacity_vph: float


def drive(plan: PlanDocument, limit_s: float, spillback: bool) -> list[float]:
    """When each vehicle is safe, in order; infinite for those that are not by the limit."""
    segments, streams = traffic_of(plan)
    links = {
        key: _Link(one.start, one.end, one.length_m, one.time_s, one.capacity_vph or 0)
        for key, one in segments.items()
    }
    links, streams = _with_ends(*_merged(links, streams))
    count = len(links)
    platoon = math.ceil(count * limit_s / MOST_LINK_STEPS)
    if count > MOST_LINKS or platoon > LARGEST_PLATOON:
        raise InputError(
            f"The plan is too large to simulate: {count:,} stretches of road for up to "
            f"{limit_s / 3600:,.0f} hours. Simulate a plan for a part of the area."
        )

    world = _world(plan, platoon, limit_s)
    for name, link in links.items():
        _add_link(world, name, link, spillback)
    _add_vehicles(world, plan, links, streams)
    times_s = _run(world, limit_s)
    # UXsim's objects refer to each other, and its engine reports any that are left at exit.
    del world
    gc.collect()
    return [time_s for time_s in times_s for _ in range(platoon)]


def _merged(
    links: dict[str, _Link], streams: list[Stream]
) -> tuple[dict[str, _Link], list[Stream]]:
    """The links in use, as one wherever nobody joins or leaves and the capacity stays the same."""
    before, after = defaultdict(set), defaultdict(set)
    for stream in streams:
        for one, other in pairwise([None, *stream.links, None]):
            after[one].add(other)
            before[other].add(one)
    joined: dict[str, _Link] = {}
    shortened = []
    for stream in streams:
        own: list[tuple[str, _Link]] = []
        for previous, key in zip([None, *stream.links], stream.links, strict=False):
            link, alone = links[key], len(after[previous]) == len(before[key]) == 1
            if own and alone and link.capacity_vph == own[-1][1].capacity_vph:
                name, last = own.pop()
                length_m, time_s = last.length_m + link.length_m, last.time_s + link.time_s
                own.append((name, replace(last, end=link.end, length_m=length_m, time_s=time_s)))
            else:
                own.append((key, link))
        joined.update(own)
        shortened.append(replace(stream, links=[name for name, _ in own]))
    return joined, shortened


def _with_ends(
    links: dict[str, _Link], streams: list[Stream]
) -> tuple[dict[str, _Link], list[Stream]]:
    """A zone waits on a stub to each of its first roads, and merges like any other traffic.

    Another stub follows the last road, since UXsim does not hold back a trip that ends.
    """
    links, longer = dict(links), []
    for stream in streams:
        first, last = links[stream.links[0]], links[stream.links[-1]]
        home, safe = f" home {stream.links[0]} {stream.zone!a}", f" safe {stream.links[-1]}"
        links[home] = _Link(home, first.start, STUB_M, 1, first.capacity_vph)
        links[safe] = _Link(last.end, safe, STUB_M, 1, 2 * last.capacity_vph)
        longer.append(replace(stream, links=[home, *stream.links, safe]))
    return links, longer


def _world(plan: PlanDocument, platoon: int, limit_s: float) -> Any:
    step("Starting UXsim")
    try:
        import uxsim
    except ImportError as error:
        raise RouteplanError(
            f'Simulating needs UXsim ({error}). In a clone of routeplan: pip install ".[simulate]"'
        ) from error
    return uxsim.World(
        cpp=True,
        deltan=platoon,
        tmax=limit_s + 10 * platoon,  # never reached, which spares UXsim's closing analysis
        duo_update_time=2 * limit_s,  # the routes are fixed
        eular_dt=limit_s,
        random_seed=plan.settings.seed,
        print_mode=0,
        save_mode=0,
        vehicle_logging_timestep_interval=-1,
    )


def _add_link(world: Any, name: str, link: _Link, spillback: bool) -> None:
    for node in (link.start, link.end):
        if node not in world.NODES_NAME_DICT:
            world.addNode(node, 0, 0)
    length_m = max(link.length_m, 1.0)
    speed = length_m / max(link.time_s, 0.1)
    # Enough lanes that the plan's capacity is the limit, and not the spacing of the cars.
    lane_vph = min(MOST_LANE_VPH, 0.9 * 3600 / (1 + JAM_SPACING_M / speed))
    storage = {
        "number_of_lanes": math.ceil(link.capacity_vph / lane_vph),
        "jam_density_per_lane": 1 / JAM_SPACING_M,
        "capacity_in": link.capacity_vph / 3600,
    }
    if not spillback:  # The link takes in all who come, and they wait at its end.
        storage = {
            "number_of_lanes": 8,
            "jam_density_per_lane": 1e3,
            "capacity_out": storage["capacity_in"],
        }
    world.addLink(
        name, link.start, link.end, length_m, speed, merge_priority=link.capacity_vph, **storage
    )


def _add_vehicles(
    world: Any, plan: PlanDocument, links: dict[str, _Link], streams: list[Stream]
) -> None:
    for leaves_s, row in departures(plan, streams, world.DELTAN):
        stream = streams[row]
        first, last = links[stream.links[0]], links[stream.links[-1]]
        vehicle = world.addVehicle(
            first.start, last.end, round(leaves_s / world.DELTAT) * world.DELTAT
        )
        vehicle.enforce_route(stream.links)


def _run(world: Any, limit_s: float) -> list[float]:
    """When each platoon is safe, in order; infinite for those that never are."""
    vehicles = list(world.VEHICLES.values())
    for until_s in np.linspace(0, limit_s, 61)[1:]:
        if not world.VEHICLES_LIVING:
            break
        step("Simulating", len(vehicles) - len(world.VEHICLES_LIVING), len(vehicles))
        world.exec_simulation(until_t=float(until_s))
    return sorted(
        float(one.arrival_time * world.DELTAT) if one.state == "end" else math.inf
        for one in vehicles
    )
