"""How many vehicles leave each zone."""

from dataclasses import replace

import numpy as np

from routeplan.demand.zoning import Site
from routeplan.graphs.arrays import Floats
from routeplan.hazard.exposure import projected_area
from routeplan.progress import Notes
from routeplan.roads.projected import ProjectedNetwork


def with_vehicles(
    projected: ProjectedNetwork, sites: list[Site], total: float | None, notes: Notes
) -> list[Site]:
    """The zones' own counts, or a total spread over them. A population is never invented."""
    uncounted = [site.place.source for site in sites if site.place.vehicles is None]
    if total is None:
        if 0 < len(uncounted) < len(sites):
            notes.add(
                f"{len(uncounted)} of {len(sites)} zones, such as {uncounted[0]}, have no count "
                "of vehicles, households or people. The clearance time leaves them out."
            )
        return sites
    counts = np.array([site.place.vehicles or 0 for site in sites])
    if not uncounted and counts.any():
        shares, how = counts / counts.sum(), "in proportion to their own counts"
    else:
        street_m = _residential_m(projected, sites)
        measured = street_m > 0
        shares = np.full(len(sites), 1 / len(sites))
        shares[measured] = measured.mean() * street_m[measured] / street_m.sum()
        how = "by length of residential street" if measured.any() else "equally"
        if counts.any():
            how += f", and their own counts are not used, since {uncounted[0]} has none"
    notes.add(f"The total of {total:,.0f} was spread over the zones {how}.")
    return [
        replace(site, place=replace(site.place, vehicles=total * share))
        for site, share in zip(sites, shares.tolist(), strict=True)
    ]


def _residential_m(projected: ProjectedNetwork, sites: list[Site]) -> Floats:
    residential = projected.of_kind("residential", "living_street") & projected.once_per_road
    length_m = residential * projected.network.segments.length_m
    totals = np.zeros(len(sites))
    for number, site in enumerate(sites):
        if site.place.geometry.area > 0:
            met, shares = projected.lengths_in(projected_area(projected, site.place.geometry))
            totals[number] = length_m[met] @ shares
    return totals
