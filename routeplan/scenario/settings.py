"""What a planner can ask for: the keys of a scenario file, and their defaults."""

import os
import re
from collections.abc import Callable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from routeplan.errors import InputError
from routeplan.names import plain_words
from routeplan.scenario import limits
from routeplan.scenario.arrival.source import ArrivalSource, OrderTime
from routeplan.scenario.centrelines.source import NetworkFile
from routeplan.scenario.population.curves import CURVES, curve_named
from routeplan.scenario.population.source import ExtraSource, PopulationSource
from routeplan.scenario.reading.parts import parts_of
from routeplan.scenario.scenario_file import example_file, read_toml
from routeplan.scenario.section import (
    ANY_CASE,
    Amount,
    Count,
    Duration,
    FilePath,
    Positive,
    Section,
    Speed,
    Text,
    Whole,
    explain,
    paths_relative_to,
)
from routeplan.scenario.sources import (
    Avoidable,
    ClosureSource,
    DestinationSource,
    HazardSource,
    LaneCapacities,
    NewRoad,
    RoadChange,
    Source,
    ZoneSource,
    listed,
)
from routeplan.scenario.study import StudySettings, with_variants

_ROAD_SOURCES = ("city", "network", "example")
# Any of these, or a timed closure, asks for the town plan, unless `balance` says otherwise.
_TOWN_PLAN_KEYS = ("divide", "population", "arrival")
# On foot an obstacle is soon passed, safety begins close to the hazard, and people are counted.
_ON_FOOT = {"delay": 120.0, "safe_distance_m": 50.0}
_TRAFFIC_ON_FOOT = {"vehicles_per_household": 2.5, "vehicles_per_person": 1.0}
# With a population. The share with no car is from KLD's survey of Berkeley (2025).
_TRAFFIC_OF_RESIDENTS: dict[str, dict[str, Any]] = {
    "drive": {"departures": CURVES["residents"], "no_car_share": 0.075},
    "walk": {"departures": CURVES["tsunami"]},
}
_WINDOWS_DEVICES = {"con", "prn", "aux", "nul"} | {
    f"{port}{number}" for port in ("com", "lpt") for number in range(10)
}

LEAST_FACTOR = 0.05  # of capacity or speed, in any weather

_Listed = BeforeValidator(listed)
_Factor = Annotated[Positive, Field(ge=LEAST_FACTOR, le=1)]
_Share = Annotated[Amount, Field(le=1)]


def _route_count(value: object) -> object:
    text = str(value).strip().lower()
    if text == "auto":
        return text
    if text not in map(str, range(1, limits.ROUTES + 1)):
        raise InputError(f'give from 1 to {limits.ROUTES} routes, or "auto", not {value!r}.')
    return int(text)


def _formats(value: Any) -> list[str]:
    words = ",".join(map(str, listed(value))).lower().replace(",", " ").split()
    return list(dict.fromkeys(words))


def _by_mode(key: str, driving: float) -> Callable[[dict[str, Any]], float]:
    return lambda values: _ON_FOOT[key] if values.get("mode") == "walk" else driving


class TrafficSettings(Section):
    vehicles_per_household: Positive = 1.5
    vehicles_per_person: Positive = 0.5
    # The share of a road's capacity that is left inside the hazard.
    hazard_capacity: Annotated[Positive, Field(le=1)] = 1.0
    # (seconds, share gone by then), rising to 1
    departures: Annotated[tuple[tuple[Duration, _Share], ...], BeforeValidator(curve_named)] = ()
    share_leaving: Annotated[Positive, Field(le=1)] = 1.0
    shadow: _Share = 0.0  # of those who live nearby, the share who leave unasked
    shadow_distance_m: Annotated[Positive, Field(le=25_000)] = 2000.0
    no_car_share: _Share = 0.0  # of households
    lift_share: _Share = 0.87  # of those with no car: KLD's survey of Berkeley (2025)
    people_per_household: Positive = 2.5
    vehicles_per_zone: Annotated[Count, Field(ge=20)] | None = None  # what `divide` aims at
    # Rain, snow or smoke: the share of every road's capacity, and of its speed, that is left.
    capacity_factor: _Factor = 1.0
    speed_factor: _Factor = 1.0
    # Junctions that an officer directs, each a crossing or LAT,LON.
    staffed: Annotated[tuple[Text, ...], _Listed, Field(max_length=limits.PLACES)] = ()
    lane_capacity: LaneCapacities = Field(default_factory=dict)
    one_way_out_min_m: Amount = 400.0  # areas with less street than this are not listed

    @field_validator("departures")
    @classmethod
    def check_curve(cls, curve: tuple[tuple[float, float], ...]) -> object:
        rising = all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(curve))
        if curve and not (rising and curve[-1][1] == 1):
            raise InputError(
                "the times must rise, and the shares gone by then must rise to 1, "
                'as in [["15min", 0.3], ["1h", 1]].'
            )
        return curve


class Construct(Section):
    cost_per_km: Duration | None = None  # seconds
    max_km: Amount | None = None
    candidates: Source | None = None


class Report(Section):
    title: Text | None = None
    agency: Text | None = None
    contact: Text | None = None
    language: Annotated[Literal["en", "es"], ANY_CASE] = "en"
    units: Annotated[Literal["metric", "us"], ANY_CASE] = "metric"
    illustrative: bool = False  # the hazard and destinations are made up, and every page says so
    credit: Text | None = None  # for data other than OpenStreetMap's
    tiles: Text | None = None
    tiles_credit: Text | None = None

    @field_validator("tiles")
    @classmethod
    def check_tiles(cls, address: str | None) -> str | None:
        if address is None:
            return None
        blanks = set(re.findall(r"\{(.*?)\}", address.replace("{-y}", "{y}"))) - {"s", "r"}
        if not re.match("https?://", address) or blanks != {"z", "x", "y"}:
            raise InputError(
                "it must be a web address with {z}, {x} and {y}, and with any key written out, "
                'such as "https://tiles.example.org/{z}/{x}/{y}.png".'
            )
        return address


_TABLES: dict[str, type[Section]] = {
    "traffic": TrafficSettings,
    "construction": Construct,
    "report": Report,
}


class Scenario(Section):
    """What to plan: `Scenario(city="Berkeley, California", k=3, delay="5min")`.

    The keywords are a scenario file's keys, with `zones` for "from" and `destinations` for "to".
    Durations are held as seconds. Anything wrong raises InputError.
    """

    name: Text | None = None
    city: Text | None = None
    network: NetworkFile | None = None
    example: Text | None = None
    boundary: Source | None = None
    zones: Annotated[tuple[ZoneSource, ...], _Listed] = Field((), alias="from")
    destinations: Annotated[tuple[DestinationSource, ...], _Listed] = Field((), alias="to")
    hazard: Annotated[tuple[HazardSource, ...], _Listed] = ()
    arrival: Annotated[tuple[ArrivalSource, ...], Field(max_length=limits.FUTURES), _Listed] = ()
    order_at: OrderTime = 0.0  # on the hazard's clock: seconds, or a date and time
    closed: Annotated[tuple[ClosureSource, ...], _Listed] = ()
    roads: Annotated[tuple[RoadChange, ...], _Listed] = ()
    new_roads: Annotated[tuple[NewRoad, ...], _Listed] = ()
    observed: Annotated[tuple[Source, ...], _Listed] = ()
    mode: Annotated[Literal["drive", "walk"], ANY_CASE] = "drive"
    walking_speed: Speed | None = None  # km/h
    turn_rules: bool = True
    enter_hazard: bool = False  # lifts the no-entry rule
    ferries: bool = False
    avoid: Annotated[tuple[Avoidable, ...], _Listed] = ()
    safe_distance_m: Amount = Field(default_factory=_by_mode("safe_distance_m", 500.0))
    k: Annotated[int | Literal["auto"], BeforeValidator(_route_count)] = 3
    budget: Amount = 2.0
    slowdown: Annotated[Amount, Field(le=1000)] = 1.0
    delay: Duration = Field(default_factory=_by_mode("delay", 300.0))  # seconds
    method: Annotated[
        Literal["refined", "algorithm1", "variant", "exact", "algorithm2"], ANY_CASE
    ] = "refined"
    solver: Annotated[Literal["highs", "cbc"], ANY_CASE] = "highs"
    time_limit: Annotated[Duration, Field(gt=0)] = 60.0  # seconds
    seed: Annotated[Whole, Field(ge=0, le=2**31 - 1)] = 0
    vehicles: Count | None = None
    population: Annotated[tuple[PopulationSource, ...], _Listed] = ()
    extra: Annotated[tuple[ExtraSource, ...], _Listed] = ()
    divide: bool = False
    balance: bool = False
    jobs: Annotated[Whole, Field(ge=1, le=limits.JOBS)] | None = None
    dask: Text | None = None
    out: FilePath | None = None
    export: Annotated[
        tuple[Literal["gpkg", "geojson", "gpx", "kml", "csv", "sumo"], ...],
        BeforeValidator(_formats),
    ] = ()
    traffic: TrafficSettings = Field(default_factory=TrafficSettings, validate_default=True)
    construction: Construct = Field(default_factory=Construct)
    report: Report = Field(default_factory=Report)
    study: StudySettings = Field(default_factory=StudySettings)

    # What was asked for, without the defaults and the example that lie beneath it.
    _given: dict[str, Any] = PrivateAttr(default_factory=dict)

    def __init__(self, /, **settings: Any) -> None:
        given = self._validate(_overlay({}, settings))
        if len(sources := [key for key in _ROAD_SOURCES if key in given]) > 1:
            raise InputError(f"The roads have one source: give {' or '.join(sources)}, not both.")
        if self.example:
            example = self._from_file(example_file(self.example))
            self._validate(_overlay(example._given, given))
        self._given = given

    @classmethod
    def load(cls, path: str | os.PathLike[str], /, **overrides: Any) -> Self:
        """Read a scenario file, whose paths are relative to it, and `replace` some settings."""
        scenario = cls._from_file(Path(path))
        return scenario.replace(name=scenario._given.get("name", Path(path).stem)).replace(
            **overrides
        )

    def replace(self, /, **overrides: Any) -> Self:
        """A copy with these settings. None changes nothing, and a table is merged key by key.

        A new source of roads takes the place of the old one.
        """
        given = self._given
        if any(overrides.get(key) is not None for key in _ROAD_SOURCES):
            given = {key: value for key, value in given.items() if key not in _ROAD_SOURCES}
        return type(self)(**_overlay(given, overrides))

    @property
    def max_routes(self) -> int:
        return limits.AUTO_ROUTES if self.k == "auto" else self.k

    @property
    def slug(self) -> str:
        """A name for the plan's folder that every system accepts."""
        network = self._network_file.name.split(".")[0] if self._network_file else ""
        slug = "-".join(plain_words(self.name or self.example or self.city or network))[:60]
        return f"{slug}-plan" if slug in _WINDOWS_DEVICES else slug.rstrip("-") or "plan"

    @property
    def _network_file(self) -> Path | None:
        return self.network.file if isinstance(self.network, Source) else self.network

    def files(self) -> list[Path]:
        """Every file that a run reads, a Shapefile's companions too, but not the scenario's own."""
        sources = [self.boundary, self.construction.candidates, *self.zones, *self.destinations]
        sources += [*self.hazard, *self.arrival, *self.closed, *self.roads, *self.observed]
        sources += [*self.population, *self.extra, *self.new_roads]
        named = [self._network_file, *(source.file for source in sources if source)]
        return sorted({part for path in named if path for part in parts_of(path)})

    @field_validator("export")
    @classmethod
    def check_export(cls, formats: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        if "sumo" in formats and info.data.get("mode") == "walk":
            raise InputError("SUMO gets only vehicles, and this plan is on foot. Leave sumo out.")
        return formats

    @field_validator("study", mode="before")
    @classmethod
    def read_variants(cls, study: Any) -> Any:
        return with_variants(study, lambda keys: cls(**keys)._given)

    @field_validator("traffic")
    @classmethod
    def fill_in_traffic(cls, traffic: TrafficSettings, info: ValidationInfo) -> TrafficSettings:
        """Some defaults depend on the mode, and on whether a population is given."""
        mode = info.data.get("mode", "drive")
        values: dict[str, Any] = dict(_TRAFFIC_ON_FOOT) if mode == "walk" else {}
        if info.data.get("population"):
            values |= _TRAFFIC_OF_RESIDENTS[mode]
        return TrafficSettings.model_construct(
            traffic.model_fields_set, **values | _set_values(traffic)
        )

    @classmethod
    def _from_file(cls, path: Path) -> Self:
        settings = read_toml(path)
        try:
            with paths_relative_to(path.parent):
                return cls(**settings)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def _validate(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Take these settings, and give them back as they were understood."""
        try:
            super().__init__(**settings)
        except ValidationError as error:
            homes = dict.fromkeys(self.known_keys(), "at the top, above the first [table]")
            for name, table in _TABLES.items():
                homes |= dict.fromkeys(table.known_keys(), f"under [{name}]")
            raise InputError(explain(error, homes)) from None
        if "balance" not in self.model_fields_set:
            timed = any(closure.at is not None for closure in self.closed)
            self.__dict__["balance"] = timed or any(getattr(self, key) for key in _TOWN_PLAN_KEYS)
        return _overlay({}, _set_values(self))


def _set_values(section: Section) -> dict[str, Any]:
    return {key: getattr(section, key) for key in section.model_fields_set}


def _overlay(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(below)
    for spelling, value in above.items():
        key = {"from": "zones", "to": "destinations"}.get(spelling, spelling)
        if key != spelling and above.get(key) is not None:
            raise InputError(f"Give {spelling} or {key}, not both: they are the same setting.")
        if key in _TABLES and isinstance(value, Section | Mapping):
            table = _set_values(value) if isinstance(value, Section) else value
            merged[key] = merged.get(key, {}) | {k: v for k, v in table.items() if v is not None}
        elif value is not None:
            merged[key] = value
    return merged
