"""What a plan says of traffic: the time to clear the area, and the areas with one way out."""

from routeplan.plan.record import Count, Geometry, Metres, Position, Record, Seconds


class Bottleneck(Record):
    segment: str
    name: str
    vehicles: Count
    capacity_vph: Count
    busy_s: Seconds
    """The time that it needs to pass its vehicles."""
    closed_time_s: Seconds | None = None
    """The clearance time with this road closed, for the vehicles that still have a route."""
    closed_stranded: Count | None = None
    """The vehicles whose prepared routes are then all cut."""


class Balance(Record):
    """What choosing the routes with congestion in mind gained and cost."""

    time_before_s: Seconds
    mean_worst_case_before_s: Seconds
    mean_worst_case_s: Seconds


class Clearance(Record):
    time_s: Seconds
    """Until the last vehicle that has a route is safe."""
    time_90_s: Seconds
    lower_bound_s: Seconds
    """No routing clears the area sooner."""
    fastest_routes_time_s: Seconds
    """With every zone on its route A."""
    fastest_routes_time_90_s: Seconds
    vehicles: Count
    """All of them, the stranded too."""
    stranded: Count = 0
    """In zones with no route."""
    shelter_shortfall: Count = 0
    """Vehicles for which the shelters on the prepared routes have no room."""
    curve: list[tuple[Seconds, Count]] = []
    """Vehicles safe against time."""
    fastest_routes_curve: list[tuple[Seconds, Count]] = []
    bottlenecks: list[Bottleneck] = []
    """Worst first."""
    balance: Balance | None = None


class OneWayOut(Record):
    """A neighbourhood that one closure cuts off from safety."""

    name: str
    choke_street: str
    choke_point: Position
    street_length_m: Metres
    homes: Count | None = None
    geometry: Geometry
    """Its streets, as a MultiLineString."""
