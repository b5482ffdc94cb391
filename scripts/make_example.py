"""Make the bundled example's data from AequilibraE's model of Coquimbo and La Serena.

pip download aequilibrae==1.7.2 --no-deps
python scripts/make_example.py aequilibrae-1.7.2-*.whl
"""

import argparse
import io
import tempfile
import zipfile
from pathlib import Path

import geopandas as gpd
import osmium
import shapely
from scipy.interpolate import make_interp_spline

FOLDER = Path(__file__).parent.parent / "routeplan" / "examples" / "coquimbo"
METRES = "EPSG:32719"
FEWEST_PEOPLE = 1500  # a smaller part of a zone joins its neighbour

# Ours, and only illustrative: the shore from Coquimbo's port to the Elqui river, how far inland
# the flood reaches, and where people gather.
SHORE = [
    *[(-71.3345, -29.9510), (-71.3330, -29.9560), (-71.3260, -29.9590), (-71.3170, -29.9583)],
    *[(-71.3050, -29.9545), (-71.2940, -29.9470), (-71.2850, -29.9365), (-71.2795, -29.9255)],
    *[(-71.2765, -29.9130), (-71.2750, -29.9030), (-71.2742, -29.8945)],
]
REACH = [
    *[(-71.3385, -29.9515), (-71.3395, -29.9590), (-71.3360, -29.9660), (-71.3260, -29.9700)],
    *[(-71.3130, -29.9680), (-71.2980, -29.9630), (-71.2830, -29.9545), (-71.2715, -29.9410)],
    *[(-71.2630, -29.9270), (-71.2570, -29.9130), (-71.2545, -29.9030), (-71.2560, -29.8955)],
]
GATHERING_PLACES = [
    *[(-71.3470, -29.9530), (-71.3340, -29.9830), (-71.2950, -29.9740)],
    *[(-71.2570, -29.9620), (-71.2450, -29.9330), (-71.2420, -29.9090)],
]


def read_model(wheel):
    with zipfile.ZipFile(wheel) as package, tempfile.TemporaryDirectory() as folder:
        model = io.BytesIO(package.read("aequilibrae/reference_files/coquimbo.zip"))
        database = zipfile.ZipFile(model).extract("project_database.sqlite", folder)
        links, zones = (gpd.read_file(database, layer=layer) for layer in ("links", "zones"))
    return links[links.link_type != "centroid_connector"], zones


def road_tags(link):
    """Each link is drawn from its node A to its node B, and direction 1 is one-way from A."""
    tags = {"highway": link.link_type}
    if isinstance(link.name, str):
        tags["name"] = link.name
    if link.direction == 1:
        tags["oneway"] = "yes"
    if link.speed_ab > 0:
        tags["maxspeed"] = f"{link.speed_ab:g}"
    if link.direction == 1 and link.lanes_ab >= 1:
        tags["lanes"] = f"{link.lanes_ab:.0f}"
    elif link.direction == 0 and link.lanes_ab >= 1 and link.lanes_ba >= 1:
        tags |= {"lanes:forward": f"{link.lanes_ab:.0f}", "lanes:backward": f"{link.lanes_ba:.0f}"}
    return tags


def write_roads(links, path):
    """Links meet only at their end nodes, whose ids are the model's, not OpenStreetMap's."""
    nodes, ways = {}, []
    next_id = int(max(links.a_node.max(), links.b_node.max())) + 1
    for link in links.itertuples():
        points = shapely.get_coordinates(link.geometry).tolist()
        ids = [link.a_node, *range(next_id, next_id + len(points) - 2), link.b_node]
        next_id += len(points) - 2
        nodes.update(zip(ids, points, strict=True))
        ways.append(osmium.osm.mutable.Way(id=link.link_id, nodes=ids, tags=road_tags(link)))
    file = osmium.io.File(str(path), "pbf,add_metadata=false")
    with osmium.SimpleWriter(file, overwrite=True) as writer:
        for node in sorted(nodes):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=tuple(nodes[node])))
        for way in ways:
            writer.add_way(way)


def flood():
    def smooth(points):
        curve = make_interp_spline(range(len(points)), points, k=2)
        return [curve(step / 6) for step in range(6 * len(points) - 5)]

    outline = shapely.Polygon(smooth(SHORE) + smooth(REACH)[::-1])
    return gpd.GeoDataFrame({"name": ["Illustrative coastal flood"]}, geometry=[outline], crs=4326)


def flooded_zones(zones, links, hazard):
    """Each zone's part in the flood, with people in proportion to its length of street there."""
    streets = shapely.union_all(links[~links.link_type.isin(["motorway", "trunk"])].geometry)
    zones = zones[zones.intersects(hazard)].copy()
    # The model's zones are made of small hexagons; straighten their common borders.
    zones.geometry = shapely.coverage_simplify(zones.geometry.values, 350, simplify_boundary=False)
    whole_m = zones.intersection(streets).length
    zones.geometry = zones.intersection(hazard)
    zones["people"] = zones.population * zones.intersection(streets).length / whole_m
    zones = zones[zones.area > 0]
    for beach in shapely.get_parts(hazard.difference(zones.union_all().buffer(0.01))):
        beside = zones.intersection(beach.buffer(1)).area.idxmax()
        zones.loc[beside, "geometry"] = zones.geometry[beside].union(beach.buffer(0.02) & hazard)
    while zones.people.min() < FEWEST_PEOPLE:
        least = zones.loc[zones.people.idxmin()]
        zones = zones.drop(least.name)
        neighbour = zones.intersection(least.geometry.buffer(1)).area.idxmax()
        zones.loc[neighbour, "people"] += least.people
        zones.loc[neighbour, "geometry"] = zones.geometry[neighbour].union(least.geometry)
    zones = zones.iloc[(zones.centroid.x + zones.centroid.y).argsort()]  # along the bay
    zones["people"] = zones.people.round().astype(int)
    zones["name"] = street_names(zones.geometry, links)
    return zones[["name", "people", "geometry"]]


def street_names(areas, links):
    """For each area, its longest street that no earlier area is named after."""
    streets, names = links[~links.link_type.isin(["motorway", "trunk"])], []
    for area in areas:
        lengths = streets.intersection(area).length.groupby(streets["name"]).sum()
        names.append(lengths.drop(names).filter(regex="^(?!Ruta|Caletera|Calle \\d)").idxmax())
    return names


def destinations(links):
    """At the nearest junction of a named main street."""
    main = links[links.link_type.isin(["secondary", "tertiary"]) & links["name"].notna()]
    corners = main.interpolate(0)
    places = gpd.GeoSeries(shapely.points(GATHERING_PLACES), crs=4326).to_crs(METRES)
    rows = [corners.distance(place).idxmin() for place in places]
    names = [f"Assembly point, {name}" for name in main["name"][rows]]
    return gpd.GeoDataFrame({"name": names}, geometry=corners[rows].values)


def save(frame, name):
    frame.to_crs(4326).to_file(FOLDER / f"{name}.geojson", RFC7946="YES", COORDINATE_PRECISION=6)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path, help="AequilibraE's wheel")
    links, zones = read_model(parser.parse_args().wheel)
    write_roads(links, FOLDER / "roads.osm.pbf")
    links, hazard = links.to_crs(METRES), flood().to_crs(METRES)
    save(hazard, "flood")
    save(flooded_zones(zones.to_crs(METRES), links, hazard.geometry[0]), "zones")
    save(destinations(links), "destinations")


if __name__ == "__main__":
    main()
