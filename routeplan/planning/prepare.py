"""From a scenario's inputs to the problem to solve."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from routeplan.errors import InputError
from routeplan.planning import links, refuges, zoning
from routeplan.planning.atlas import Atlas
from routeplan.planning.evacuation import Evacuation
from routeplan.planning.exits import assumed_exits
from routeplan.planning.exposure import expose
from routeplan.planning.moves import clear_of_hazard, lawful_moves
from routeplan.planning.starts import Starter
from routeplan.planning.vehicles import with_vehicles
from routeplan.progress import step
from routeplan.roads.network import Floats, Ints, Network
from routeplan.scenario.inputs import Inputs
from routeplan.scenario.settings import Scenario


@dataclass(frozen=True)
class Joined:
    """The roads once every place has joined them."""

    roads: Atlas  # without the point zones' parts and the candidate links
    atlas: Atlas  # with them
    whole: Ints
    span: Floats
    sites: list[zoning.Site]
    entrances: list[Ints]  # each destination's junctions
    links: list[Ints]  # each candidate's segments


def prepare(scenario: Scenario, inputs: Inputs) -> Evacuation:
    step("Joining zones and destinations to the roads")
    notes, assumed = inputs.notes, not inputs.destinations
    original = Atlas.of(inputs.network)
    area = zoning.evacuated_area(original, inputs)
    joined = _join(original, inputs, area, scenario.safe_distance_m)
    atlas, network = joined.atlas, _to_the_millisecond(joined.atlas.network)
    existing = network.segments.kind != links.KIND

    exposure = expose(atlas, inputs.hazards, scenario.safe_distance_m)
    if assumed:
        exits = assumed_exits(atlas, inputs, exposure, scenario.safe_distance_m)
        safety = refuges.assumed_refuges(atlas, exits)
    else:
        safety = refuges.given_refuges(atlas, inputs.destinations, joined.entrances, notes)
    safe = atlas.flags(*(refuge.junctions for refuge in safety))
    turning = network if scenario.turn_rules else replace(network, banned_turns=None)
    lawful = lawful_moves(turning, safe, assumed=assumed)
    graph = clear_of_hazard(lawful, network, exposure, existing)

    sites = joined.sites
    if not inputs.zones:
        taken = safe | atlas.flags(*(site.junctions for site in sites))
        sites = sites + zoning.tiles(joined.roads, area, graph.source >= 0, taken, notes)
    if (
        scenario.balance
        and scenario.vehicles is None
        and all(s.place.vehicles is None for s in sites)
    ):
        notes.add("--balance changes nothing without vehicles. Give --vehicles, or zones' counts.")
    if not sites:
        what = "hazard" if inputs.hazards else "area"
        raise InputError(f"The {what} holds no street to evacuate. Check it, or give --from.")
    sites = with_vehicles(joined.roads, sites, scenario.vehicles, notes)
    clear = ~exposure.near & bool(assumed and inputs.hazards)
    starts = Starter(atlas, graph, joined.whole, existing).starts(sites, clear)
    if not assumed:
        safety = refuges.mark_unreachable(safety, lawful, [start.junction for start in starts])

    segments = network.segments
    delay_s = np.where(np.isnan(segments.delay_s), scenario.delay, segments.delay_s)
    return Evacuation(
        scenario=scenario,
        inputs=inputs,
        network=network,
        whole=joined.whole,
        span=joined.span,
        max_delay_s=((scenario.slowdown * segments.time_s + delay_s) * exposure.factor).round(3),
        exposure=exposure,
        links=list(zip(inputs.candidates, joined.links, strict=True)),
        starts=starts,
        refuges=safety,
        graph=graph,
        evacuated=atlas.flags(atlas.junctions_in(area), *(site.junctions for site in sites)),
    )


def _join(atlas: Atlas, inputs: Inputs, area: shapely.Geometry, safe_distance_m: float) -> Joined:
    """Roads are cut first, so that the point zones' parts lead to the new junctions."""
    places = inputs.zones or zoning.between_junctions(atlas, area)
    network, link_ends = links.link_ends(atlas, inputs.candidates)
    atlas = atlas.showing(network)
    entrances: list[Ints] = []
    if inputs.destinations:
        origins = zoning.likely_origins(atlas, places, None if inputs.zones else area)
        origins[link_ends] = True
        network, entrances = refuges.join_destinations(atlas, inputs, origins)
    roads = atlas.showing(network)
    driveways, sites = zoning.join_zones(roads, places, inputs, entrances, safe_distance_m)
    network, built = links.add_links(driveways.network, inputs.candidates, link_ends)
    added = np.arange(len(driveways.whole), len(network.segments))
    whole = np.r_[driveways.whole, added]
    span = np.vstack([driveways.span, np.tile([0, 1], (len(added), 1))])
    return Joined(roads, roads.showing(network), whole, span, sites, entrances, built)


def _to_the_millisecond(network: Network) -> Network:
    """Times as the plan gives them, and never 0, so that no route gains a loop for nothing."""
    time_s = network.segments.time_s.round(3).clip(min=0.001)
    return replace(network, segments=replace(network.segments, time_s=time_s))
