"""How many vehicles leave each zone."""

import numpy as np

from routeplan.planning.atlas import Atlas
from routeplan.planning.exposure import flat_area
from routeplan.progress import Notes
from routeplan.scenario.inputs import Place


def vehicles_by_zone(
    atlas: Atlas, zones: list[Place], total: float | None, notes: Notes
) -> list[float | None]:
    """The zones' own counts, or a total spread over them. A population is never invented."""
    counts = [zone.vehicles for zone in zones]
    known = [count for count in counts if count is not None]
    if total is None:
        if 0 < len(known) < len(zones):
            first = zones[counts.index(None)].source
            notes.add(
                f"{len(zones) - len(known)} of {len(zones)} zones, such as {first}, have no count "
                "of vehicles, households or people. The clearance time leaves them out."
            )
        return counts
    if len(known) == len(zones) and sum(known) > 0:
        notes.add(f"The total of {total:,.0f} was spread in proportion to the zones' own counts.")
        return [total * count / sum(known) for count in known]

    street_m = _residential_m(atlas, zones)
    measured = street_m > 0
    shares = np.full(len(zones), 1 / len(zones))
    shares[measured] = measured.mean() * street_m[measured] / street_m.sum()
    how = "by length of residential street" if measured.any() else "equally"
    notes.add(f"The total of {total:,.0f} was spread over the zones {how}.")
    return list((total * shares).tolist())


def _residential_m(atlas: Atlas, zones: list[Place]) -> np.ndarray:
    residential = atlas.of_kind("residential", "living_street") & atlas.once_per_road
    length_m = residential * atlas.network.segments.length_m
    totals = np.zeros(len(zones))
    for number, zone in enumerate(zones):
        if zone.geometry.area > 0:
            met, shares = atlas.lengths_in(flat_area(atlas, zone.geometry))
            totals[number] = length_m[met] @ shares
    return totals
