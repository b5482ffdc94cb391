"""The 2020 census blocks of the United States, from the Census Bureau's TIGERweb."""

import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routeplan.errors import InputError
from routeplan.progress import Notes, step
from routeplan.roads.network import objects
from routeplan.scenario import limits
from routeplan.scenario.population.residents import Residents
from routeplan.scenario.settings import Scenario
from routeplan.services import BadReplyError, Service, ask

CENSUS = Service(
    "Census",
    "https://tigerweb.geo.census.gov/arcgis/rest/services/TIGERweb/tigerWMS_Census2020/MapServer/10",
    timeout_s=180,
    remedy="give a file with --population",
)
ELSEWHERE = (
    "The census covers only the United States. Elsewhere, download a GeoTIFF of people in each "
    "cell, from WorldPop (population counts, 100 m) or the Global Human Settlement Layer "
    "(GHS-POP), and give it to --population."
)
PAGE_BLOCKS = 2000
# More people than this to a housing unit live in dormitories, care homes, barracks or prisons.
LARGEST_HOUSEHOLDS = 6


@dataclass(frozen=True)
class Block:
    shape: BaseGeometry
    people: float
    housing_units: float


def census_blocks(area: BaseGeometry, scenario: Scenario, notes: Notes) -> Residents:
    """Those that meet the rectangle around an area in WGS 84."""
    blocks = _fetch(area)
    if not blocks:
        raise InputError(f"There is no census block here. {ELSEWHERE}")
    people, homes = np.array([(block.people, block.housing_units) for block in blocks]).T
    traffic = scenario.traffic
    by_head = (people > LARGEST_HOUSEHOLDS * homes) | (scenario.mode == "walk")
    notes.add(
        f"The US Census Bureau's {len(blocks):,} blocks of 2020 around the area hold "
        f"{people.sum():,.0f} people and {homes.sum():,.0f} housing units."
    )
    counts = people * traffic.vehicles_per_person, homes * traffic.vehicles_per_household
    vehicles = np.where(by_head, *counts)
    counted_as = frozenset(np.where(by_head, "people", "households")[vehicles > 0].tolist())
    return Residents("census", objects(b.shape for b in blocks), vehicles, homes, counted_as)


def _fetch(area: BaseGeometry) -> list[Block]:
    query = {
        "where": "1=1",
        "geometry": ",".join(f"{degrees:.4f}" for degrees in area.bounds),
        "geometryType": "esriGeometryEnvelope",
        "spatialRel": "esriSpatialRelIntersects",
        "inSR": "4326",
        "outSR": "4326",
        "outFields": "GEOID,POP100,HU100,INTPTLAT,INTPTLON",
        "returnGeometry": "true",
        "geometryPrecision": "6",
        "orderByFields": "GEOID",  # without an order, pages may overlap and miss
        "resultRecordCount": str(PAGE_BLOCKS),
        "f": "json",
    }
    blocks: dict[str, Block] = {}
    offset, more = 0, True
    while more:
        step("Downloading census blocks", len(blocks))
        fields = query | {"resultOffset": str(offset)}
        page, more = ask(CENSUS, "/query", fields, partial(_page, known=blocks))
        blocks |= page
        offset += len(page)  # a server may have a smaller page than ours
        if len(blocks) > limits.FEATURES:
            raise InputError(
                f"The area has more than {limits.FEATURES:,} census blocks, which is the limit. "
                "Narrow it with --hazard or --boundary."
            )
    return [blocks[geoid] for geoid in sorted(blocks)]


def _page(body: bytes, known: dict[str, Block]) -> tuple[dict[str, Block], bool]:
    """Its blocks by their ids, and whether more follow."""
    reply = json.loads(body)
    if error := reply.get("error"):  # ArcGIS sends its errors with the status 200
        words = str(error.get("message"))[:300]
        raise BadReplyError(f"reported an error ({words!r})", passing=error.get("code") != 400)
    page = {str(one["attributes"]["GEOID"]): _block(one) for one in reply["features"]}
    more = bool(reply.get("exceededTransferLimit"))
    if (more and not page) or (page and page.keys() <= known.keys()):
        raise BadReplyError("answered only in part, and did not send the next page")
    return page, more


def _block(feature: dict[str, Any]) -> Block:
    values = feature["attributes"]
    counts = float(values["POP100"]), float(values["HU100"])
    if not all(0 <= count <= limits.COUNT for count in counts):
        raise ValueError(counts)
    # Esri lists outer rings and holes together. A point is inside if an odd number enclose it.
    shape: BaseGeometry = shapely.Polygon()
    for ring in (feature.get("geometry") or {}).get("rings", ()):
        shape ^= shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
    if not shape.area:
        shape = shapely.Point(float(values["INTPTLON"]), float(values["INTPTLAT"]))
    if not (np.abs(shape.bounds) <= (180, 90, 180, 90)).all():
        raise ValueError(shape.bounds)
    return Block(shape, *counts)
