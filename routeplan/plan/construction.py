"""What a plan says of the roads to prepare or build."""

from typing import Literal

from routeplan.plan.record import Metres, Record, Seconds


class ChosenLink(Record):
    name: str
    segments: list[str]
    length_m: Metres
    cost_km: float | None = None
    """The kilometres of ordinary road that cost as much, if the planner gave that."""
    saving_s: Seconds | None
    """The rise in the mean worst case without it; null if a zone then has no way out."""
    second_way_out: list[str] = []
    """The zones that gain one."""


class TradeOff(Record):
    length_m: Metres
    mean_worst_case_s: Seconds


class Construction(Record):
    segments: list[str]
    """The chosen roads, in each direction that is open."""
    length_m: Metres
    """Each road counts once."""
    objective_s: Seconds
    """The mean worst case, and the roads' price if there is one."""
    lower_bound_s: Seconds
    bound: str
    """Which bound that is."""
    mean_worst_case_s: Seconds
    """Weighted by the zones' vehicles, as are the objective, the curve and the savings."""
    rule: Literal["cost_per_km", "max_km", "knee"]
    cost_per_km_s: Seconds | None = None
    max_length_m: Metres | None = None
    links: list[ChosenLink] | None = None
    """Null without candidates, when every road must be chosen to be used."""
    curve: list[TradeOff] = []
    timed_out: bool = False
    clearance_before_s: Seconds | None = None
    """The clearance time that `build` gives. Null unless both plans get the same vehicles out."""
