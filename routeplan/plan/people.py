"""What became of everyone whom the planner counted."""

from typing import Literal

from routeplan.plan.record import Count, Metres, Record


class Basis(Record):
    """How the counts were made. A factor is the scenario's, and is null where it was not used."""

    population: list[str] = []
    """The files that say where people live, or "census"."""
    one_home_each: bool = False
    """One of them has points with no counts, which were taken for a household each."""
    vehicles_per_household: float | None = None
    vehicles_per_person: float | None = None
    spread: Literal["counts", "streets", "equally"] | None = None
    """How a total was shared among the zones."""
    share_leaving: float | None = None
    shadow: float | None = None
    shadow_distance_m: Metres | None = None
    no_car_share: float | None = None
    lift_share: float | None = None
    people_per_household: float | None = None
    departures: str | None = None
    """The name of the departure curve, if it has one."""
    notes: list[str] = []
    """Those of the plan's notes that tell why a count may not be what was meant."""


class Accounts(Record):
    """In vehicles; on foot, in people.

    given = outside_area + beyond_roads + staying + kept; kept = already_safe + stranded + routed.
    """

    given: Count
    outside_area: Count = 0
    """Left out, because they live outside the area to evacuate, or in no zone."""
    beyond_roads: Count = 0
    """Left out, because they live beyond the road data."""
    staying: Count = 0
    """Left out, because only a share of those who are told to leave do so."""
    kept: Count
    already_safe: Count = 0
    stranded: Count = 0
    routed: Count
    left_in_area: Count = 0
    """Of those outside the zones or beyond the roads, the ones in the area to evacuate."""
    nearby: Count = 0
    """Of a population, those in no zone who live in the area or within 200 m of it."""
    extra: Count = 0
    """Of those kept, the ones that `extra` added."""
    shadow: Count = 0
    """Of those kept, the ones from the surroundings, who leave unasked."""
    basis: Basis = Basis()
