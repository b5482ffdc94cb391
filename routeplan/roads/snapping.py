"""Finding where on the roads a place lies."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.ops import nearest_points

from routeplan.errors import InputError
from routeplan.graphs.arrays import Flags, Ints
from routeplan.progress import Notes
from routeplan.roads.projected import ProjectedNetwork

# Our own round figures.
TOO_FAR_M = 2000.0  # a place farther from every road is likelier a mistake
WORTH_A_NOTE_M = 150.0  # more than a long driveway
AT_JUNCTION_M = 5.0  # a snap point this near one is moved to it, and cuts off no sliver


@dataclass(frozen=True)
class SnapPoint:
    segment: int
    along: float  # from its tail, as a fraction; exactly 0 or 1 at a junction
    distance_m: float  # from the place


def snap_points(
    projected: ProjectedNetwork, place: shapely.Geometry, among: Flags, slack_m: float
) -> list[SnapPoint]:
    """The nearest to a projected place, then those within `slack_m` more. None if all are far."""
    if not np.isfinite(place.bounds).all():
        return []
    for radius in (50.0, 300.0, TOO_FAR_M):
        found = projected.line_tree.query(place, predicate="dwithin", distance=radius + slack_m)
        found = np.sort(found[among[found] & (shapely.length(projected.in_the_open[found]) > 0)])
        # Rounded, so that the two directions of a road tie, and the first wins everywhere.
        distances = shapely.distance(projected.in_the_open[found], place).round(3)
        if len(found) and distances.min() <= radius:
            to_middle = shapely.distance(projected.in_the_open[found], place.centroid).round(3)
            order = np.lexsort((to_middle, distances))
            close = order[distances[order] <= distances.min() + slack_m]
            return [_snap_point(projected, int(found[i]), place, distances[i]) for i in close]
    return []


def require_snap_points(
    projected: ProjectedNetwork,
    place: shapely.Geometry,
    source: str,
    among: Flags,
    slack_m: float = 0,
) -> list[SnapPoint]:
    """As `snap_points`, for a place in degrees that must lie near a road."""
    if snaps := snap_points(projected, projected.project(place), among, slack_m):
        return snaps
    swapped = shapely.transform(place, lambda xy: xy[:, ::-1])
    remedy = "Check the place, or use roads that cover it."
    if snap_points(projected, projected.project(swapped), among, 0):
        point = swapped.representative_point()
        remedy = f"Are latitude and longitude swapped? {point.y:.6g},{point.x:.7g} would fit."
    raise InputError(f"{source} is more than {TOO_FAR_M / 1000:g} km from any road. {remedy}")


def note_if_far(projected: ProjectedNetwork, snap: SnapPoint, source: str, notes: Notes) -> None:
    if snap.distance_m > WORTH_A_NOTE_M:
        names = projected.network.segments.names[snap.segment]
        notes.add(
            f"{source} lies {snap.distance_m:,.0f} m from {names[0] if names else 'the road'}, "
            "where it was joined to the roads. Times leave that distance out: check the place."
        )


def junction_at(projected: ProjectedNetwork, snap: SnapPoint) -> int | None:
    segments = projected.network.segments
    ends: dict[float, Ints] = {0.0: segments.tail, 1.0: segments.head}
    return int(ends[snap.along][snap.segment]) if snap.along in ends else None


def _snap_point(
    projected: ProjectedNetwork, segment: int, place: shapely.Geometry, distance_m: float
) -> SnapPoint:
    line, outdoors = projected.lines[segment], projected.in_the_open[segment]
    inside = outdoors.intersection(place)
    nearest = nearest_points(inside, place.centroid) if inside else nearest_points(outdoors, place)
    along_m = line.project(nearest[0])
    if min(along_m, line.length - along_m) <= AT_JUNCTION_M:
        return SnapPoint(segment, float(along_m > line.length / 2), float(distance_m))
    return SnapPoint(segment, along_m / line.length, float(distance_m))
