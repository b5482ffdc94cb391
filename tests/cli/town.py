"""A tiny town of our own, in metres east and north, and a scenario for it.

                                Quarry Lane
                                     |
    (0,600) ---- Ridge Road ---- (1000,600) ---- (2000,600)  School
       |                             |
   Oak Street                   Pine Street
       |                             |
    (0,0) ----- Marin Avenue --- (1000,0) ------ (2000,0)    Fairground
       |                                              .
  Cañada Lane                             the candidate, Fire Road
       |                                    .
    (0,-900) . . . . . . . . . . . . . .              Ferry Lane, on an island

Every road takes 36 km/h, or 10 m a second.
"""

import json

from shapely.geometry import MultiPolygon, box, mapping

from tests.roads.osm import Town, lon_lat

ROADS = {
    "Ridge Road": [(0, 600), (1000, 600), (2000, 600)],
    "Marin Avenue": [(0, 0), (1000, 0), (2000, 0)],
    "Oak Street": [(0, 0), (0, 600)],
    "Pine Street": [(1000, 0), (1000, 600)],
    "Cañada Lane": [(0, 0), (0, -900)],
    "Quarry Lane": [(1000, 600), (1000, 1100)],
    "Ferry Lane": [(2000, -1500), (2400, -1500)],
}
ZONES = {"Centre": ((0, 0), 900), "Cañada": ((0, -900), 300), "Island": ((2000, -1500), 40)}
FIRES = [((-200, -1000), (200, -500)), ((800, 800), (1200, 1200))]
DESTINATIONS = {"School": (2000, 600), "Fairground": (2000, 0)}


def place(at):
    lon, lat = lon_lat(*at)
    return f"{lat},{lon}"


def feature_file(path, geometry, **properties):
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))


def write_town(folder):
    """The roads, a hazard, a candidate link, and town.toml, whose path is given back."""
    town = Town()
    for name, points in ROADS.items():
        town.way(*points, name=name, maxspeed=36)
    town.write(folder / "roads.osm")
    fires = MultiPolygon(box(*lon_lat(*low), *lon_lat(*high)) for low, high in FIRES)
    feature_file(folder / "fire.geojson", mapping(fires))
    line = {"type": "LineString", "coordinates": [lon_lat(0, -900), lon_lat(2000, 0)]}
    feature_file(folder / "links.geojson", line, name="Fire Road")
    lines = ['network = "roads.osm"', 'hazard = "fire.geojson"']
    for name, (at, vehicles) in ZONES.items():
        lines.append(f'[[from]]\nname = "{name}"\nplace = "{place(at)}"\nvehicles = {vehicles}')
    for name, at in DESTINATIONS.items():
        lines.append(f'[[to]]\nname = "{name}"\nplace = "{place(at)}"')
    (folder / "town.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / "town.toml"
