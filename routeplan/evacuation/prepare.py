"""From a scenario's inputs to the problem to solve."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from routeplan.demand import zoning
from routeplan.demand.origin import Origin
from routeplan.demand.town import Town
from routeplan.demand.zones import settle_zones
from routeplan.evacuation import candidate_links as links
from routeplan.evacuation import destinations
from routeplan.evacuation.exits import assumed_destinations, assumed_exits
from routeplan.evacuation.no_entry import fewest_entries
from routeplan.evacuation.origins import OriginFinder
from routeplan.evacuation.problem import Destination, Evacuation
from routeplan.evacuation.timing import homes_reached, too_late
from routeplan.evacuation.turn_expanded import public_junctions, turn_expanded_graph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.hazard.clock import Clock, reached_s
from routeplan.hazard.exposure import Exposure, expose
from routeplan.progress import step
from routeplan.roads.network import Network
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.arrival.reading import ground_reached
from routeplan.scenario.inputs import Inputs
from routeplan.scenario.settings import Scenario


@dataclass(frozen=True)
class Joined:
    """The roads once every place has joined them."""

    roads: ProjectedNetwork
    connected: ProjectedNetwork  # with the point zones' connectors
    projected: ProjectedNetwork  # with the new roads and candidate links too
    parent: Ints
    span: Floats
    zones: list[Origin]
    entrances: list[Ints]  # each destination's junctions
    links: list[Ints]  # each candidate's segments


def prepare(scenario: Scenario, inputs: Inputs) -> Evacuation:
    step("Joining zones and destinations to the roads")
    assumed, distance_m = not inputs.destinations, scenario.safe_distance_m
    original = ProjectedNetwork.of(inputs.network)
    area = zoning.evacuated_area(original, inputs)
    joined = _join(original, inputs, area, distance_m)
    roads, connected, projected = joined.roads, joined.connected, joined.projected
    projected = projected.showing(_slowed(projected.network, scenario.traffic.speed_factor))
    network = _to_the_millisecond(projected.network)
    segments, numbers = network.segments, np.arange(len(network.segments))
    existing = ~np.isin(numbers, joined.links)

    exposure = expose(projected, inputs.hazards, distance_m)
    safety, clear = _safety(scenario, inputs, joined, exposure)
    safe = projected.flags(*(destination.junctions for destination in safety))
    turning = network if scenario.turn_rules else replace(network, banned_turns=None)
    # A new link makes no junction public: its people would lose their own private way out.
    public = public_junctions(connected.network.segments, len(safe), safe if assumed else None)
    lawful = turn_expanded_graph(turning, _closures(network, joined.parent), safe, public)
    can_leave = lawful.source >= 0
    town = Town(scenario, inputs, roads, connected, area, joined.entrances, can_leave, safe)
    zones, tally = settle_zones(town, joined.zones)

    clock = None
    entries = exposure.entries.except_on(np.full(len(segments), scenario.enter_hazard))
    if inputs.futures or np.isfinite(segments.closes_s).any():
        step("Timing the hazard along the roads")
        hazard_s = reached_s(inputs.futures, segments.shape, lawful.closure)
        lost_s = np.minimum(hazard_s, segments.closes_s)
        homes = homes_reached(inputs.futures, roads, zones, lawful, segments.time_s, lost_s)
        clock = Clock(lost_s, homes)
        # Where ground has an arrival time, the clock takes the place of the no-entry rule.
        timed = np.isfinite(hazard_s.min(axis=0)) | (not scenario.hazard)
        exposure = replace(exposure, entries=exposure.entries.except_on(timed))
        lost = too_late(lawful, zones, segments.time_s, clock.lost_s)
        entries = entries.except_on(timed).shunning(lost)
    graph = fewest_entries(lawful, entries, existing)

    origins = OriginFinder(connected, graph, joined.parent, existing).origins(zones, clear)
    if not assumed:
        safety = destinations.mark_unreachable(safety, lawful, [one.junction for one in origins])
    delay_s = np.where(np.isnan(segments.delay_s), scenario.delay, segments.delay_s)
    return Evacuation(
        scenario=scenario,
        inputs=inputs,
        network=network,
        parent=joined.parent,
        span=joined.span,
        max_delay_s=((scenario.slowdown * segments.time_s + delay_s) * exposure.factor).round(3),
        exposure=exposure,
        links=list(zip(inputs.candidates, joined.links, strict=True)),
        origins=origins,
        tally=tally,
        destinations=safety,
        lawful=lawful,
        graph=graph,
        projected=projected,
        clock=clock,
        evacuated=projected.flags(
            projected.junctions_in(area),
            *(zone.junctions for zone in zones if zone.kind != "shadow"),
        ),
    )


def _join(
    projected: ProjectedNetwork, inputs: Inputs, area: shapely.Geometry, safe_distance_m: float
) -> Joined:
    """Roads are cut first, so that the point zones' connectors lead to the new junctions."""
    places = [*(inputs.zones or zoning.between_junctions(projected, area)), *inputs.extra]
    new_links = [*inputs.new_roads, *inputs.candidates]
    network, link_ends = links.link_ends(projected, new_links)
    projected = projected.showing(network)
    entrances: list[Ints] = []
    if inputs.destinations:
        origins = zoning.likely_origins(projected, places, None if inputs.zones else area)
        origins[link_ends] = True
        network, entrances = destinations.join_destinations(projected, inputs, origins)
    roads = projected.showing(network)
    connectors, zones = zoning.join_zones(roads, places, inputs, entrances, safe_distance_m)
    network, built = links.add_links(connectors.network, new_links, link_ends)
    added = np.arange(len(connectors.parent), len(network.segments))
    parent = np.r_[connectors.parent, added]
    span = np.vstack([connectors.span, np.tile([0, 1], (len(added), 1))])
    connected = roads.showing(connectors.network)
    candidates = built[len(inputs.new_roads) :]
    return Joined(
        roads, connected, connected.showing(network), parent, span, zones, entrances, candidates
    )


def _safety(
    scenario: Scenario, inputs: Inputs, joined: Joined, exposure: Exposure
) -> tuple[list[Destination], Flags]:
    """The destinations, and the junctions that are so well clear that nobody there need move."""
    projected, distance_m = joined.connected, scenario.safe_distance_m
    if inputs.destinations:
        places = inputs.destinations, joined.entrances
        return destinations.given_destinations(projected, *places, inputs.notes), projected.flags()
    if scenario.hazard and inputs.futures:
        exposure = expose(projected, inputs.hazards + ground_reached(inputs.futures), distance_m)
    exits = assumed_exits(projected, inputs, exposure, distance_m)
    return assumed_destinations(projected, exits), ~exposure.near & bool(inputs.hazards)


def _closures(network: Network, parent: Ints) -> Ints:
    road, numbers = network.segments.road, np.arange(len(parent))
    return np.where(parent == numbers, road, road.max() + 1 + numbers)


def _slowed(network: Network, speed_factor: float) -> Network:
    """By the weather."""
    if speed_factor == 1:
        return network
    segments, profile = network.segments, network.profile
    return replace(
        network,
        segments=replace(segments, time_s=segments.time_s / speed_factor),
        profile=profile and replace(profile, time_s=profile.time_s / speed_factor),
    )


def _to_the_millisecond(network: Network) -> Network:
    """Times as the plan gives them, and never 0, so that no route gains a loop for nothing."""
    time_s = network.segments.time_s.round(3).clip(min=0.001)
    return replace(network, segments=replace(network.segments, time_s=time_s))
