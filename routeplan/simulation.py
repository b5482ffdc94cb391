"""A check of a plan's clearance time in UXsim, whose queues take up room and spill back."""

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

__all__ = ["Simulation", "simulate"]

JAM_SPACING_M = 5.0  # UXsim's default, like its reaction time of one second
MOST_LANE_VPH = 1800.0
PATIENCE = 3  # times the estimate, and an hour more; what is not out by then is stuck
# UXsim keeps figures for each link at each step, and for each pair of nodes.
MOST_LINK_STEPS = 15_000_000
MOST_LINKS = 4_000
LARGEST_PLATOON = 10
STUB_M = 10.0


@dataclass(frozen=True)
class Simulation:
    """Seconds until all, and until 90%, are safe. A time that was never reached is None."""

    estimate_s: float
    estimate_90_s: float
    simulated_s: float | None
    simulated_90_s: float | None
    vehicles: int
    stuck: int
    """Vehicles still on their way when the run was stopped, as they are in a gridlock."""


@dataclass(frozen=True)
class _Link:
    start: str
    end: str
    length_m: float
    time_s: float
    capacity_vph: float


@dataclass(frozen=True)
class _Stream:
    zone: str
    vehicles: float
    gathering_s: float
    links: list[str]


def simulate(plan: PlanDocument, *, spillback: bool = True) -> Simulation:
    """Drive the plan's routes, with its shares, capacities and departures. Needs UXsim.

    Without `spillback` no queue blocks another road, which shows what that costs.
    """
    if plan.clearance is None or not plan.clearance.time_s:
        raise InputError(
            "The plan has no vehicles on its routes to simulate. Build it with --vehicles, or with "
            "a column of vehicles, households or people in the zones' file."
        )
    if plan.settings.mode == "walk":
        raise InputError("The plan is for people on foot, and UXsim simulates only vehicles.")
    links, pieces = _pieces(plan, plan.clearance.parts)
    links, streams = _with_ends(*_joined(links, _streams(plan, pieces)))
    limit_s = PATIENCE * plan.clearance.time_s + 3600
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
    most_s, all_s = times_s[math.ceil(0.9 * len(times_s)) - 1], times_s[-1]
    return Simulation(
        estimate_s=plan.clearance.time_s,
        estimate_90_s=plan.clearance.time_90_s,
        simulated_s=all_s if all_s < math.inf else None,
        simulated_90_s=most_s if most_s < math.inf else None,
        vehicles=platoon * len(times_s),
        stuck=platoon * times_s.count(math.inf),
    )


def _pieces(
    plan: PlanDocument, wholes: dict[str, str]
) -> tuple[dict[str, _Link], dict[str, list[str]]]:
    """Links, and each segment's. A road is cut where point zones join it, so that they share it."""
    sharing = defaultdict(list)
    for key in sorted(plan.segments, key=lambda key: -plan.segments[key].length_m):
        sharing[wholes.get(key, key)].append(key)
    links, pieces = {}, {}
    for keys in sharing.values():
        for place, key in enumerate(keys):
            segment, pieces[key] = plan.segments[key], keys[place:]
            if not segment.capacity_vph:
                raise InputError(f"Segment {key!r} has no capacity. Build the plan again.")
            end, length_m, time_s = segment.end, segment.length_m, segment.time_s
            if place + 1 < len(keys):
                rest = plan.segments[keys[place + 1]]
                end, length_m, time_s = rest.start, length_m - rest.length_m, time_s - rest.time_s
            links[key] = _Link(segment.start, end, length_m, time_s, segment.capacity_vph)
    return links, pieces


def _streams(plan: PlanDocument, pieces: dict[str, list[str]]) -> list[_Stream]:
    return [
        _Stream(
            zone.name,
            zone.vehicles * route.share,
            sum(plan.segments[key].time_s for key in route.segments[: route.gathering]),
            [piece for key in route.segments[route.gathering :] for piece in pieces[key]],
        )
        for zone in plan.zones
        for route in zone.routes
        if zone.vehicles and route.share
    ]


def _joined(
    links: dict[str, _Link], streams: list[_Stream]
) -> tuple[dict[str, _Link], list[_Stream]]:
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
    links: dict[str, _Link], streams: list[_Stream]
) -> tuple[dict[str, _Link], list[_Stream]]:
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
    room = {
        "number_of_lanes": math.ceil(link.capacity_vph / lane_vph),
        "jam_density_per_lane": 1 / JAM_SPACING_M,
        "capacity_in": link.capacity_vph / 3600,
    }
    if not spillback:  # The link takes in all who come, and they wait at its end.
        room = {
            "number_of_lanes": 8,
            "jam_density_per_lane": 1e3,
            "capacity_out": room["capacity_in"],
        }
    world.addLink(
        name, link.start, link.end, length_m, speed, merge_priority=link.capacity_vph, **room
    )


def _add_vehicles(
    world: Any, plan: PlanDocument, links: dict[str, _Link], streams: list[_Stream]
) -> None:
    times_s, gone = np.array([(0.0, 0.0), *(plan.settings.departures or [(0.0, 1.0)])]).T
    totals = np.cumsum([0, *(stream.vehicles / world.DELTAN for stream in streams)])
    counts = np.diff(np.ceil(totals - 1e-3)).astype(int)
    turns = [((n + 0.5) / count, row) for row, count in enumerate(counts) for n in range(count)]
    for turn, row in sorted(turns):
        stream = streams[row]
        first, last = links[stream.links[0]], links[stream.links[-1]]
        leaves_s = float(np.interp(turn, gone, times_s)) + stream.gathering_s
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
