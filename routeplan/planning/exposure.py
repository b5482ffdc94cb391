"""How the hazard bears on each junction and segment."""

from dataclasses import dataclass

import numpy as np
import shapely

from routeplan.planning.atlas import Atlas
from routeplan.roads.network import Flags, Floats, Ints
from routeplan.scenario.inputs import Hazard

# Less than this is a road that ends on the hazard's border, and rounding.
GRAZE_M = 1.0


@dataclass(frozen=True)
class Exposure:
    inside: Flags  # junctions
    near: Flags  # junctions inside, or not yet well clear
    share: Floats  # of each segment's length that is inside
    factor: Floats  # on each segment's delay

    def enters(self, origin: int, route: Ints, heads: Ints) -> bool:
        """Whether a route enters the hazard after starting outside it, or getting well clear."""
        clear = np.logical_or.accumulate(np.r_[~self.inside[origin], ~self.near[heads[route[:-1]]]])
        return bool((clear & (self.share[route] > 0)).any())


def hazard_area(atlas: Atlas, hazards: list[Hazard]) -> shapely.Geometry:
    """All levels together, laid flat; empty if there are none."""
    return shapely.union_all([flat_area(atlas, hazard.geometry) for hazard in hazards])


def flat_area(atlas: Atlas, area: shapely.Geometry) -> shapely.Geometry:
    # A long side is straight in degrees, and bends when laid flat.
    return shapely.make_valid(atlas.flat(shapely.segmentize(area, 0.005)), method="structure")


def share_inside(atlas: Atlas, area: shapely.Geometry) -> Floats:
    share = np.zeros(len(atlas.lines))
    met, shares = atlas.lengths_in(area)
    grazing = (shares < 0.5) & (shares * shapely.length(atlas.lines[met]) < GRAZE_M)
    share[met] = np.where(grazing, 0, shares)
    return share


def expose(atlas: Atlas, hazards: list[Hazard], safe_distance_m: float) -> Exposure:
    area = hazard_area(atlas, hazards)
    share = share_inside(atlas, area)
    factor = np.ones(len(share))
    for level in sorted(hazards, key=lambda level: level.factor):
        inside = (
            share if len(hazards) == 1 else share_inside(atlas, flat_area(atlas, level.geometry))
        )
        factor[inside > 0] = level.factor
    return Exposure(atlas.near(area, 0.01), atlas.near(area, safe_distance_m), share, factor)
