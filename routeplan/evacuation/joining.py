"""Joining new links, destinations and zones to the roads, in that order."""

from dataclasses import dataclass

import numpy as np
import shapely

from routeplan.demand import zoning
from routeplan.demand.origin import Origin
from routeplan.evacuation import candidate_links as links
from routeplan.evacuation import destinations
from routeplan.graphs.arrays import Floats, Ints
from routeplan.progress import Notes
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.inputs import Inputs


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


def join_places(
    projected: ProjectedNetwork,
    inputs: Inputs,
    area: shapely.Geometry,
    safe_distance_m: float,
    notes: Notes,
) -> Joined:
    """Roads are cut first, so that the point zones' connectors lead to the new junctions."""
    places = [*(inputs.zones or zoning.between_junctions(projected, area)), *inputs.extra]
    new_links = [*inputs.new_roads, *inputs.candidates]
    network, link_ends = links.link_ends(projected, new_links)
    projected = projected.showing(network)
    entrances: list[Ints] = []
    if inputs.destinations:
        origins = zoning.likely_origins(projected, places, None if inputs.zones else area)
        built, proposed = np.split(np.array(link_ends, dtype=int), [2 * len(inputs.new_roads)])
        starts = origins | projected.flags(built), projected.flags(proposed)
        network, entrances = destinations.join_destinations(projected, inputs, *starts, notes)
    roads = projected.showing(network)
    connectors, zones = zoning.join_zones(roads, places, inputs, entrances, safe_distance_m, notes)
    network, own = links.add_links(connectors.network, new_links, link_ends)
    added = np.arange(len(connectors.parent), len(network.segments))
    parent = np.r_[connectors.parent, added]
    span = np.vstack([connectors.span, np.tile([0, 1], (len(added), 1))])
    connected = roads.showing(connectors.network)
    candidates = own[len(inputs.new_roads) :]
    return Joined(
        roads, connected, connected.showing(network), parent, span, zones, entrances, candidates
    )
