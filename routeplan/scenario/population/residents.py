"""People as a source counts them: by points or polygons."""

from dataclasses import dataclass

from routeplan.graphs.arrays import Floats, Objects


@dataclass(frozen=True)
class Residents:
    label: str  # the file's name, or "census"
    shapes: Objects  # in WGS 84
    vehicles: Floats  # people, on foot
    households: Floats  # NaN where they are not known
    counted_as: frozenset[str]  # what the source counts: "vehicles", "households" or "people"
    elsewhere: float = 0.0  # the vehicles of a raster's cells that are far from the roads
    one_home_each: bool = False  # its points have no counts
