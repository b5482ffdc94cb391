"""What a planner can ask for: the keys of a scenario file, and their defaults."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True)


class Traffic(Section):
    vehicles_per_household: float = 1.5
    vehicles_per_person: float = 0.5
    hazard_capacity: float = 1.0  # the share of a road's capacity that is left inside the hazard
    departures: tuple[tuple[float, float], ...] = ()  # (seconds, share gone by then), rising to 1
    one_way_out_min_m: float = 400.0  # areas with less street than this are not listed


class Construct(Section):
    cost_per_km: float | None = None  # seconds
    max_km: float | None = None
    candidates: Path | None = None


class Report(Section):
    title: str | None = None
    agency: str | None = None
    contact: str | None = None
    language: Literal["en", "es"] = "en"
    units: Literal["metric", "us"] = "metric"
    illustrative: bool = False  # the hazard and destinations are made up, and every page says so
    credit: str | None = None  # for data other than OpenStreetMap's


class Scenario(Section):
    name: str | None = None
    city: str | None = None
    network: Path | None = None
    example: str | None = None
    zones: tuple[str, ...] = Field((), alias="from")
    destinations: tuple[str, ...] = Field((), alias="to")
    hazard: Path | None = None
    closed: tuple[str, ...] = ()
    mode: Literal["drive", "walk"] = "drive"
    turn_rules: bool = True
    ferries: bool = False
    safe_distance_m: float = 500.0
    k: int | Literal["auto"] = 3
    budget: float = 2.0
    slowdown: float = 1.0
    delay: float = 300.0  # seconds
    method: Literal["refined", "algorithm1", "variant", "exact", "algorithm2"] = "refined"
    solver: Literal["highs", "cbc"] = "highs"
    time_limit: float = 60.0  # seconds
    seed: int = 0
    vehicles: float | None = None
    balance: bool = False
    jobs: int | None = None
    dask: str | None = None
    out: Path | None = None
    export: tuple[Literal["gpkg", "geojson", "gpx", "kml", "csv"], ...] = ()
    traffic: Traffic = Traffic()
    construction: Construct = Construct()
    report: Report = Report()
