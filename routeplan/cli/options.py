"""The flags that commands share. The scenario checks their values, as it does a file's."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from routeplan.errors import InputError

ROADS, PLACES, ROUTES = "Roads (give one)", "Places", "Routes"
CLOCK, TRAFFIC, SEARCH, OUTPUT = "When the hazard arrives", "Traffic", "Search", "Output"
# The flags that say how to read the files of --arrival, and their keys.
_ARRIVAL_KEYS = {
    "arrival_unit": "unit",
    "arrival_crs": "crs",
    "arrival_buffer": "buffer_m",
    "depth_unit": "depth_unit",
}


def flag(name: str, value: str | None, description: str, panel: str | None = None) -> Any:
    return typer.Option(
        name, metavar=value, help=description, rich_help_panel=panel, show_default=False
    )


PlanFile = Annotated[Path, typer.Argument(metavar="PLAN.json")]
Exports = Annotated[
    list[str] | None, flag("--export", "LIST", "Any of gpkg,geojson,gpx,kml,csv,sumo.", OUTPUT)
]
Language = Annotated[str | None, flag("--language", "CODE", "Of the map: en or es.", OUTPUT)]
Units = Annotated[str | None, flag("--units", "NAME", "metric or us.", OUTPUT)]
Value = str | None
Repeated = list[str] | None


@dataclasses.dataclass(frozen=True)
class Planning:
    """What `build` and `construct` both take. None leaves a setting to the file or the default."""

    files: Annotated[list[Path] | None, typer.Argument(metavar="SCENARIO.toml")] = None
    city: Annotated[Value, flag("--city", "NAME", "Download a place's roads.", ROADS)] = None
    network: Annotated[
        Value, flag("--network", "FILE", "GraphML, an OSM extract, or GIS lines.", ROADS)
    ] = None
    example: Annotated[
        Value, flag("--example", "NAME", "coquimbo, which needs no download.", ROADS)
    ] = None
    boundary: Annotated[
        Value, flag("--boundary", "FILE", "The town's outline. Default: the city's.", PLACES)
    ] = None
    zones: Annotated[
        Repeated,
        flag("--from", "PLACE", "A zone to evacuate; repeatable. Default: the whole area.", PLACES),
    ] = None
    destinations: Annotated[
        Repeated,
        flag("--to", "PLACE", "A safe place; repeatable. Default: assumed exits.", PLACES),
    ] = None
    hazard: Annotated[Repeated, flag("--hazard", "FILE", "The area in danger.", PLACES)] = None
    closed: Annotated[
        Repeated, flag("--closed", "STREET|FILE", "A road that is closed; repeatable.", PLACES)
    ] = None
    arrival: Annotated[
        Repeated,
        flag("--arrival", "FILE", "A raster, shapes or depth grids; repeatable.", CLOCK),
    ] = None
    arrival_unit: Annotated[
        Value, flag("--arrival-unit", "UNIT", "s, min or h, if the file does not say.", CLOCK)
    ] = None
    arrival_crs: Annotated[
        Value, flag("--arrival-crs", "CODE", "Such as EPSG:32610, if it does not say.", CLOCK)
    ] = None
    arrival_buffer: Annotated[
        Value, flag("--arrival-buffer", "METRES", "For heat and smoke. Default: 0.", CLOCK)
    ] = None
    depth_unit: Annotated[
        Value, flag("--depth-unit", "UNIT", "Of depth grids: m, cm or ft.", CLOCK)
    ] = None
    order_at: Annotated[
        Value, flag("--order-at", "TIME", "Of the order, on the hazard's clock. Default: 0.", CLOCK)
    ] = None
    k: Annotated[Value, flag("-k", "N", "Routes for each zone, or auto. Default: 3.", ROUTES)] = (
        None
    )
    budget: Annotated[Value, flag("--budget", "N", "Incidents at once. Default: 2.", ROUTES)] = None
    slowdown: Annotated[
        Value,
        flag("--slowdown", "SHARE", "Of a road's time, added by an incident. Default: 1.", ROUTES),
    ] = None
    delay: Annotated[
        Value, flag("--delay", "TIME", "Also added by an incident. Default: 5min.", ROUTES)
    ] = None
    mode: Annotated[Value, flag("--mode", "NAME", "drive (the default) or walk.", ROUTES)] = None
    enter_hazard: Annotated[
        bool | None,
        flag("--enter-hazard", None, "Let routes enter the hazard though they need not.", ROUTES),
    ] = None
    vehicles: Annotated[
        Value, flag("--vehicles", "N", "The total, to get a clearance time.", TRAFFIC)
    ] = None
    population: Annotated[
        Repeated,
        flag("--population", "FILE|census", "Where people live: shapes, or a raster.", TRAFFIC),
    ] = None
    divide: Annotated[
        bool | None,
        flag("--divide/--no-divide", None, "Cut zones into parts with one route each.", TRAFFIC),
    ] = None
    balance: Annotated[
        bool | None,
        flag("--balance/--no-balance", None, "Choose routes with queues in mind.", TRAFFIC),
    ] = None
    method: Annotated[
        Value,
        flag(
            "--method",
            "NAME",
            "refined (the default) or variant; for build also algorithm1 or exact, and for "
            "construct algorithm2.",
            SEARCH,
        ),
    ] = None
    solver: Annotated[Value, flag("--solver", "NAME", "highs (the default) or cbc.", SEARCH)] = None
    time_limit: Annotated[
        Value, flag("--time-limit", "TIME", "For a search. Default: 60s.", SEARCH)
    ] = None
    seed: Annotated[Value, flag("--seed", "N", "For random choices. Default: 0.", SEARCH)] = None
    jobs: Annotated[Value, flag("--jobs", "N", "Processes. Default: automatic.", SEARCH)] = None
    dask: Annotated[Value, flag("--dask", "ADDRESS", "Solve on a Dask cluster.", SEARCH)] = None
    out: Annotated[Value, flag("--out", "DIR", "Default: maps/<name>.", OUTPUT)] = None
    export: Exports = None
    language: Language = None
    units: Units = None
    rebuild: Annotated[
        bool, flag("--rebuild", None, "Of several files, build the unchanged too.", OUTPUT)
    ] = False
    as_json: Annotated[bool, flag("--json", None, "Print plan.json, not a table.", OUTPUT)] = False

    def settings(self) -> dict[str, Any]:
        """The flags as a scenario's keys."""
        values = {key: None if value == [] else value for key, value in vars(self).items()}
        report = {key: values.pop(key) for key in ("language", "units")}
        reading = {key: values.pop(name) for name, key in _ARRIVAL_KEYS.items()}
        if reading := {key: value for key, value in reading.items() if value is not None}:
            if not self.arrival:
                raise InputError(
                    "The flags for arrival times go with --arrival FILE. For a scenario's own "
                    f"files, put {' and '.join(reading)} in its `arrival` entry."
                )
            values["arrival"] = [{"file": file, **reading} for file in self.arrival]
        for key in ("files", "rebuild", "as_json"):
            del values[key]
        return values | {"report": report}


def with_planning_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `Planning` in place of the command's first parameter."""
    shared = inspect.signature(Planning).parameters
    _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def gather(**values: Any) -> None:
        command(Planning(**{name: values.pop(name) for name in shared}), **values)

    gather.__dict__["__signature__"] = inspect.Signature([*own, *shared.values()])
    return gather
