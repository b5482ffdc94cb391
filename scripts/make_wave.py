"""Make the illustrative wave of scenarios/coquimbo-wave.toml: python -m scripts.make_wave

No water is modelled. The front moves inland at a steady pace until it fills the example's flood.
"""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from scripts.make_example import METRES, SHORE, flood

FILE = Path(__file__).parent.parent / "scenarios" / "coquimbo-wave.geojson"
MINUTES = range(110, 141, 5)


def wave():
    flooded = flood().to_crs(METRES).geometry[0]
    shore = gpd.GeoSeries([shapely.LineString(SHORE)], crs=4326).to_crs(METRES)[0]
    farthest_m = shapely.distance(shore, shapely.points(flooded.exterior.coords)).max()
    inland_m = np.linspace(0, farthest_m, len(MINUTES) + 1)[1:]
    reached = [(shore.buffer(metres) & flooded).simplify(10) for metres in inland_m[:-1]]
    times = [f"{minutes // 60}h{minutes % 60:02}min" for minutes in MINUTES]
    return gpd.GeoDataFrame({"arrival": times}, geometry=[*reached, flooded], crs=METRES)


if __name__ == "__main__":
    wave().to_crs(4326).to_file(FILE, RFC7946="YES", COORDINATE_PRECISION=6)
