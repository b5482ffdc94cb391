"""Shapes as a plan holds them."""

import json
from typing import Any

import shapely

OUTLINE_DEGREES = 1e-5  # about a metre


def geojson(geometry: shapely.Geometry) -> dict[str, Any]:
    rounded = shapely.transform(geometry.simplify(OUTLINE_DEGREES), lambda xy: xy.round(6))
    valid = shapely.make_valid(rounded, method="structure", keep_collapsed=False)
    return dict(json.loads(shapely.to_geojson(rounded if valid.is_empty else valid)))
