"""From a scenario's inputs to the problem to solve."""

from dataclasses import replace

import numpy as np

from routeplan.errors import InputError
from routeplan.planning import links, refuges, zoning
from routeplan.planning.atlas import Atlas
from routeplan.planning.evacuation import Evacuation, RouteGraph, Start
from routeplan.planning.exits import assumed_exits
from routeplan.planning.exposure import Exposure, expose
from routeplan.planning.moves import clear_of_hazard, lawful_moves
from routeplan.planning.naming import Namer
from routeplan.planning.origins import Origins
from routeplan.planning.vehicles import vehicles_by_zone
from routeplan.progress import step
from routeplan.roads.network import Flags, Ints, Network
from routeplan.scenario.inputs import Inputs
from routeplan.scenario.settings import Scenario


def prepare(scenario: Scenario, inputs: Inputs) -> Evacuation:
    step("Joining zones and destinations to the roads")
    notes, atlas = inputs.notes, Atlas.of(inputs.network)
    area = None if inputs.zones else zoning.evacuated_area(atlas, inputs)
    places = inputs.zones or zoning.between_junctions(atlas, area)

    # Roads are cut first, so that the point zones' parts lead to the new junctions.
    network, link_ends = links.link_ends(atlas, inputs.candidates)
    atlas = atlas.showing(network)
    entrances: list[Ints] = []
    if inputs.destinations:
        origins = zoning.likely_origins(atlas, places, area)
        origins[link_ends] = True
        network, entrances = refuges.join_destinations(atlas, inputs.destinations, origins, notes)
    roads = atlas.showing(network)
    driveways, sites = zoning.join_zones(roads, places, notes)
    network, built = links.add_links(driveways.network, inputs.candidates, link_ends)
    atlas = roads.showing(network)
    new = np.arange(len(driveways.whole), len(network.segments))
    whole, span = (
        np.r_[driveways.whole, new],
        np.vstack([driveways.span, np.tile([0, 1], (len(new), 1))]),
    )
    existing = np.arange(len(whole)) < len(driveways.whole)

    exposure = expose(atlas, inputs.hazards, scenario.safe_distance_m)
    if inputs.destinations:
        safety = refuges.given_refuges(atlas, inputs.destinations, entrances, notes)
    else:
        exits = assumed_exits(atlas, inputs, exposure, scenario.safe_distance_m)
        safety = refuges.assumed_refuges(atlas, exits)
    safe = np.zeros(len(network.junctions), dtype=bool)
    safe[np.concatenate([refuge.junctions for refuge in safety])] = True

    turning = network if scenario.turn_rules else replace(network, banned_turns=None)
    lawful = lawful_moves(turning, safe, assumed=not inputs.destinations)
    graph = clear_of_hazard(lawful, network, exposure, existing)

    if area is not None:
        sites += zoning.tiles(roads, area, graph.source >= 0, driveways.junctions, notes)
    if not sites:
        what = "hazard" if inputs.hazards else "area"
        raise InputError(f"The {what} holds no street to evacuate. Check it, or give --from.")
    vehicles = vehicles_by_zone(roads, [site.place for site in sites], scenario.vehicles, notes)
    origin = Origins(atlas, graph, safe, existing)
    starts = _starts(atlas, sites, vehicles, origin, graph, whole, safe, exposure, inputs)
    if inputs.destinations:
        safety = refuges.mark_unreachable(safety, lawful, [start.junction for start in starts])

    evacuated = np.zeros_like(safe)
    evacuated[atlas.junctions_in(zoning.evacuated_area(atlas, inputs))] = True
    evacuated[np.concatenate([np.r_[start.members, start.junction] for start in starts])] = True

    network = _to_the_millisecond(network)
    segments = network.segments
    delay_s = np.where(np.isnan(segments.delay_s), scenario.delay, segments.delay_s)
    return Evacuation(
        scenario=scenario,
        inputs=inputs,
        network=network,
        whole=whole,
        span=span,
        max_delay_s=((scenario.slowdown * segments.time_s + delay_s) * exposure.factor).round(3),
        exposure=exposure,
        links=list(zip(inputs.candidates, built, strict=True)),
        starts=starts,
        refuges=safety,
        graph=graph,
        evacuated=evacuated,
    )


def _starts(
    atlas: Atlas,
    sites: list[zoning.Site],
    vehicles: list[float | None],
    origins: Origins,
    graph: RouteGraph,
    whole: Ints,
    safe: Flags,
    exposure: Exposure,
    inputs: Inputs,
) -> list[Start]:
    namer = Namer(atlas, (site.place.name for site in sites))
    parts = np.flatnonzero(whole != np.arange(len(whole)))
    starts = []
    for site, count in zip(sites, vehicles, strict=True):
        place, members = site.place, site.members
        if site.junction is not None:
            junction = site.junction
        elif (
            inputs.hazards
            and not inputs.destinations
            and safe[members].any()
            and not exposure.near[members].any()
        ):
            junction = origins.of(members[safe[members]])
        else:
            junction = origins.of(members)
        is_safe = bool(safe[junction]) or any(
            to.geometry.covers(place.geometry) for to in inputs.destinations if to.geometry.area
        )
        source = None if is_safe or graph.source[junction] < 0 else int(graph.source[junction])
        starts.append(
            Start(
                name=namer.name(place.name, members if len(members) else np.r_[junction], "Zone"),
                geometry=place.geometry,
                junction=junction,
                source=source,
                safe=is_safe,
                own_road=whole[parts[atlas.network.segments.tail[parts] == junction]],
                members=members,
                cut_off_m=float(atlas.street_m[members[graph.source[members] < 0]].sum()),
                vehicles=count,
                homes=place.homes,
            )
        )
    return starts


def _to_the_millisecond(network: Network) -> Network:
    """Times as the plan gives them, and never 0, so that no route gains a loop for nothing."""
    time_s = network.segments.time_s.round(3).clip(min=0.001)
    return replace(network, segments=replace(network.segments, time_s=time_s))
