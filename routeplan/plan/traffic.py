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
    closed_shortfall: Count | None = None
    """The vehicles for which the shelters on the remaining routes then have no room."""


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
    """No routing clears the area sooner, unless it overfills the shelters more."""
    fastest_routes_time_s: Seconds
    """With every zone on its route A."""
    fastest_routes_time_90_s: Seconds
    vehicles: Count
    """All of them, the stranded too."""
    stranded: Count = 0
    """In zones with no route."""
    already_safe: Count = 0
    """In zones that need no route. The times and the curves leave out these and the stranded."""
    shelter_shortfall: Count = 0
    """Vehicles for which the shelters on the prepared routes have no room."""
    curve: list[tuple[Seconds, Count]] = []
    """Vehicles safe against time."""
    fastest_routes_curve: list[tuple[Seconds, Count]] = []
    bottlenecks: list[Bottleneck] = []
    """Worst first."""
    balance: Balance | None = None
    parts: dict[str, str] = {}
    """For each point zone's part of a segment, the whole, with which it shares its capacity."""


class OneWayOut(Record):
    """A neighbourhood that one closure cuts off from safety."""

    name: str
    choke_street: str
    choke_point: Position
    """The outer end of the last road that all of it must take."""
    street_length_m: Metres
    homes: Count | None = None
    most_streets: bool = False
    """It holds most of the network, as when the only destination lies up a cul-de-sac."""
    nested: bool = False
    """It lies inside such an area, and its streets and homes are counted there too."""
    leaves_data: bool = False
    """One of its roads runs off the edge of the data, and may be another way out."""
    geometry: Geometry
    """Its streets, as a MultiLineString."""
