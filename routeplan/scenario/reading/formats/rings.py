"""Polygons from loose rings, as Esri JSON and careless KML list them."""

import shapely
from shapely import LinearRing, Polygon
from shapely.geometry.base import BaseGeometry


def area_of_rings(shells: list[LinearRing], holes: list[LinearRing]) -> BaseGeometry:
    """A hole belongs to the smallest shell round it. One with none round it is a shell itself."""
    polygons: list[tuple[LinearRing, list[LinearRing]]] = [(shell, []) for shell in shells]
    filled = shapely.make_valid([Polygon(shell) for shell in shells] if holes else [])
    tree = shapely.STRtree(filled)
    for hole in holes:
        inner = shapely.make_valid(Polygon(hole))
        around = tree.query(inner.representative_point(), "intersects").tolist()
        if around := [n for n in around if filled[n].area > inner.area]:
            polygons[min(around, key=lambda n: filled[n].area)][1].append(hole)
        else:
            polygons.append((hole, []))
    return Polygon(*polygons[0]) if len(polygons) == 1 else shapely.MultiPolygon(polygons)
