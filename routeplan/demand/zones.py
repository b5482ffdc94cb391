"""The zones as they are routed: counted, divided and named."""

from dataclasses import replace

import shapely

from routeplan.demand.homes import Frontage
from routeplan.demand.naming import Namer
from routeplan.demand.origin import Origin
from routeplan.demand.parts import Parts
from routeplan.demand.vehicles import with_vehicles
from routeplan.demand.zoning import tiles
from routeplan.errors import InputError
from routeplan.graphs.arrays import Flags
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.inputs import Inputs
from routeplan.scenario.settings import Scenario


def settle_zones(
    scenario: Scenario,
    inputs: Inputs,
    roads: ProjectedNetwork,
    connected: ProjectedNetwork,
    zones: list[Origin],
    area: shapely.Geometry,
    can_leave: Flags,
    safe: Flags,
) -> list[Origin]:
    """`zones` have joined the `roads`, which are `connected` to them. Flags are by junction."""
    frontage, notes = Frontage(roads), inputs.notes
    if not inputs.zones:
        taken = safe | connected.flags(*(zone.junctions for zone in zones))
        zones = zones + tiles(roads, area, can_leave, taken, notes)
    if not zones:
        what = "hazard" if inputs.hazards else "area"
        raise InputError(f"The {what} holds no street to evacuate. Check it, or give --from.")
    zones = with_vehicles(frontage, zones, scenario.vehicles, notes)
    if scenario.balance and all(zone.vehicles is None for zone in zones):
        notes.add("--balance changes nothing without vehicles. Give --vehicles, or zones' counts.")
    namer = Namer(connected, (zone.name for zone in zones))
    if not scenario.divide:
        return [replace(zone, name=namer.name(zone.name, zone.junctions, "Zone")) for zone in zones]
    parts = Parts(scenario, frontage, can_leave, safe, sum(zone.vehicles or 0 for zone in zones))
    return [part for zone in zones for part in parts.of(zone, None, namer)]
