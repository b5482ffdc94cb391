"""Figures that sum up a plan's zones, shared by the findings and the summary."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean

from routeplan.plan.document import PlanDocument
from routeplan.plan.zones import Zone

# Less than this is nearly always a stub in the road data, with no homes on it.
CUT_OFF_WORTH_TELLING_M = 100


@dataclass(frozen=True)
class Gain:
    """Mean worst cases over the routed zones, each zone counting once."""

    fastest_alone_s: float
    prepared_s: float


@dataclass(frozen=True)
class Reliance:
    street: str
    zones: int
    """With a route along it."""
    cut_zones: int
    """With every route along it."""


def worst_first(plan: PlanDocument) -> list[Zone]:
    """Zones with no way out, then by worst case, and last those that are already safe."""
    return sorted(plan.zones, key=lambda z: (z.status != "no_route", -(z.worst_case_s or -1)))


def partly_cut_off(zone: Zone) -> bool:
    return bool(zone.routes) and zone.cut_off_street_m >= CUT_OFF_WORTH_TELLING_M


def evacuating(plan: PlanDocument) -> float:
    """The vehicles that the clearance time is about: neither stranded nor already safe."""
    if not (clearance := plan.clearance):
        return 0
    return max(0, round(clearance.vehicles - clearance.stranded - clearance.already_safe, 2))


def uncounted(plan: PlanDocument) -> list[Zone]:
    """The zones that a clearance time leaves out, for want of a count."""
    return [z for z in plan.zones if plan.clearance and z.routes and z.vehicles is None]


def gain(plan: PlanDocument) -> Gain | None:
    pairs = [
        (zone.fastest_route_worst_case_s, zone.worst_case_s)
        for zone in plan.zones
        if zone.fastest_route_worst_case_s is not None and zone.worst_case_s is not None
    ]
    return Gain(*map(fmean, zip(*pairs, strict=True))) if pairs else None


def streets_of(plan: PlanDocument, segments: list[str]) -> list[str]:
    """In order, without repeats: the streets whose closure closes one of these segments."""
    along = (plan.segments[key] for key in segments)
    return list(dict.fromkeys(name for s in along for name in (s.name, *s.other_names) if name))


def reliance(plan: PlanDocument) -> list[Reliance]:
    """The named streets that routes use, those that serve most zones first."""
    using: Counter[str] = Counter()
    cut: Counter[str] = Counter()
    for zone in plan.zones:
        if by_route := [set(streets_of(plan, route.segments)) for route in zone.routes]:
            using.update(set.union(*by_route))
            cut.update(set.intersection(*by_route))
    rows = (Reliance(street, count, cut[street]) for street, count in using.items())
    return sorted(rows, key=lambda row: (-row.zones, -row.cut_zones, row.street))
