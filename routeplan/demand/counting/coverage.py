"""Who lives beyond the road data."""

import numpy as np
import shapely

from routeplan.graphs.arrays import Floats, Objects
from routeplan.roads.projected import ProjectedNetwork

# Vehicles on a metre of residential street: our judgement of a suburb, and of the densest city.
SUBURB_PER_M, CITY_PER_M = 0.2, 1.0
COVERED = 0.95  # of a polygon's area: the rest is the mismatch of its outline and the roads' hull


def extent(roads: ProjectedNetwork, margin_m: float) -> shapely.Geometry:
    """The ground that the road data can be taken to cover: their convex hull, with a margin."""
    points = shapely.get_coordinates(roads.lines[roads.once_per_road])
    hull = shapely.linestrings(points).convex_hull.buffer(margin_m)
    shapely.prepare(hull)
    return hull


def shares_in(area: shapely.Geometry, shapes: Objects) -> Floats:
    """Of each polygon, by area. Of a point, 0 or 1."""
    shapely.prepare(area)
    shares = shapely.covers(area, shapes).astype(float)
    partly = (shares == 0) & shapely.intersects(area, shapes) & (shapely.area(shapes) > 0)
    inside = shapely.area(shapely.intersection(shapes[partly], area))
    shares[partly] = inside / shapely.area(shapes[partly])
    return np.asarray(shares)


def shares_on_the_map(vehicles: Floats, frontage_m: Floats, covered: Floats) -> Floats:
    """Of each polygon's people, those who live on the streets that the data have.

    Its `covered` share of area is too little where the rest is sea or wilderness. So it also keeps
    as many as its streets would hold at the density of the denser among the covered polygons.
    """
    inside = (covered >= COVERED) & (frontage_m > 0) & (vehicles > 0)
    densities = vehicles[inside] / frontage_m[inside]
    per_m = max(float(np.percentile(densities, 90)), SUBURB_PER_M) if inside.any() else CITY_PER_M
    held = np.divide(per_m * frontage_m, vehicles, out=np.ones(len(vehicles)), where=vehicles > 0)
    return np.where(covered >= COVERED, 1.0, np.maximum(covered, held).clip(max=1))
