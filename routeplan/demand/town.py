"""What zones are made from: the roads, the area to evacuate, and its ways out."""

from dataclasses import dataclass
from functools import cached_property

import shapely

from routeplan.demand.homes import Frontage
from routeplan.graphs.arrays import Flags, Ints
from routeplan.progress import Notes
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.inputs import Inputs
from routeplan.scenario.settings import Scenario


@dataclass(frozen=True)
class Town:
    scenario: Scenario
    inputs: Inputs
    roads: ProjectedNetwork
    connected: ProjectedNetwork  # the roads, with the point zones' junctions and connectors
    area: shapely.Geometry  # to evacuate, projected
    entrances: list[Ints]  # each given destination's junctions
    can_leave: Flags  # junctions
    safe: Flags
    notes: Notes

    @cached_property
    def frontage(self) -> Frontage:
        return Frontage(self.roads)
