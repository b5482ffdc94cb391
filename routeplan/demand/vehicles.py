"""How many vehicles leave each zone."""

from dataclasses import replace

import numpy as np

from routeplan.demand.homes import LOT_WIDTH_M, Frontage
from routeplan.demand.origin import Origin
from routeplan.graphs.arrays import Floats
from routeplan.hazard.exposure import projected_area
from routeplan.progress import Notes


def with_vehicles(
    frontage: Frontage, zones: list[Origin], total: float | None, notes: Notes
) -> list[Origin]:
    """The zones' own counts, or a total spread over them. A population is never invented."""
    uncounted = [zone.label for zone in zones if zone.vehicles is None]
    if total is None:
        if 0 < len(uncounted) < len(zones):
            notes.add(
                f"{len(uncounted)} of {len(zones)} zones, such as {uncounted[0]}, have no count "
                "of vehicles, households or people. The clearance time leaves them out."
            )
        return zones
    counts = np.array([zone.vehicles or 0 for zone in zones])
    if not uncounted and counts.any():
        shares, how = counts / counts.sum(), "in proportion to their own counts"
    else:
        shares = _shares_by_frontage(frontage, zones)
        has_area = any(zone.geometry.area for zone in zones)
        how = "by length of street, residential streets counting most" if has_area else "equally"
        if counts.any():
            how += f", and their own counts are not used, since {uncounted[0]} has none"
    notes.add(f"The total of {total:,.0f} was spread over the zones {how}.")
    pairs = zip(zones, shares.tolist(), strict=True)
    return [replace(zone, vehicles=total * share) for zone, share in pairs]


def _shares_by_frontage(frontage: Frontage, zones: list[Origin]) -> Floats:
    """A polygon has at least one lot. A point has no streets to measure: it is an average zone."""
    is_area = np.array([zone.geometry.area > 0 for zone in zones])
    areas = (projected_area(frontage.roads, zone.geometry) for zone in zones if zone.geometry.area)
    weighted_m = np.array([max(frontage.within_m(area), LOT_WIDTH_M) for area in areas])
    shares = np.full(len(zones), 1 / len(zones))
    shares[is_area] = is_area.mean() * weighted_m / weighted_m.sum()
    return shares
