"""How the hazard bears on each junction and segment."""

from dataclasses import dataclass

import numpy as np
import shapely

from routeplan.graphs.arrays import Flags, Floats
from routeplan.hazard.entries import GRAZE_M, Entries, stretches
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.inputs import Hazard


@dataclass(frozen=True)
class Exposure:
    inside: Flags  # junctions
    near: Flags  # junctions inside, or not yet well clear
    share: Floats  # of each segment's length that is inside
    time_s: Floats  # that each segment spends inside
    factor: Floats  # on each segment's delay
    entries: Entries


def hazard_area(projected: ProjectedNetwork, hazards: list[Hazard]) -> shapely.Geometry:
    """All levels together, projected; empty if there are none."""
    return projected.area(*(hazard.geometry for hazard in hazards))


def share_inside(projected: ProjectedNetwork, area: shapely.Geometry) -> Floats:
    """Of each segment's length; 0 for one that only grazes the area."""
    share = np.zeros(len(projected.lines))
    met, shares = projected.lengths_in(area)
    grazing = (shares < 0.5) & (shares * shapely.length(projected.lines[met]) < GRAZE_M)
    share[met] = np.where(grazing, 0, shares)
    return share


def expose(projected: ProjectedNetwork, hazards: list[Hazard], safe_distance_m: float) -> Exposure:
    area = hazard_area(projected, hazards)
    share = share_inside(projected, area)
    factor = np.ones(len(share))
    for level in sorted(hazards, key=lambda level: level.factor):
        inside = (
            share if len(hazards) == 1 else share_inside(projected, projected.area(level.geometry))
        )
        factor[inside > 0] = level.factor
    within = projected.near(area, 0.01)
    return Exposure(
        inside=within,
        near=projected.near(area, safe_distance_m),
        share=share,
        time_s=_time_inside(projected, area, share),
        factor=factor,
        entries=Entries.into(projected, area, within, share > 0, safe_distance_m),
    )


def _time_inside(projected: ProjectedNetwork, area: shapely.Geometry, share: Floats) -> Floats:
    """A segment's speed may change along it, so it matters which part lies inside."""
    network = projected.network
    time_s = network.segments.time_s * share
    merged = network.profile.segment if network.profile else np.zeros(0, dtype=np.int64)
    for segment in np.intersect1d(np.flatnonzero((share > 0) & (share < 1)), merged).tolist():
        line = projected.lines[segment]
        spans = stretches(line, line & area) / line.length
        time_s[segment] = sum(
            network.part(segment, *projected.on_network(segment, *span)).time_s for span in spans
        )
    return time_s
