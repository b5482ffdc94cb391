"""A fire's arrival times on 10,000 cells square, under a town's roads and under a county's.

Each case has a process of its own, which reads the roads from centrelines and the raster with a
buffer, times every segment, and traces the fronts. The target is a peak under 1 GB. It needs
Linux or macOS.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import process_time

import geopandas
import numpy as np
import rasterio
import shapely
from affine import Affine

from benchmarks.million import peak_gigabytes
from routeplan.progress import Notes
from routeplan.scenario.arrival.reading import read_futures
from routeplan.scenario.centrelines.reading import read_centrelines
from routeplan.scenario.settings import Scenario

CELLS, CELL_M, BLOCK_M, BUFFER_M = 10_000, 5, 200, 100
WEST, NORTH, CRS = 480_000, 4_400_000, "EPSG:32613"
NEVER, ROWS_AT_ONCE = -9999, 500
BLOCKS = {"town": 25, "county": 240}


def minutes(top: int) -> np.ndarray:
    """A ragged fire from the middle, with one cell in twenty unburned."""
    y, x = np.ogrid[top - CELLS // 2 : top - CELLS // 2 + ROWS_AT_ONCE, -CELLS // 2 : CELLS // 2]
    times = np.hypot(x, y).astype(np.float32) / 8 * (1 + 0.2 * np.sin(x / 150) * np.cos(y / 90))
    unburned = np.random.default_rng(top).random(times.shape, dtype=np.float32) < 0.05
    return np.where(unburned | (times > 480), NEVER, times).astype(np.float32)


def write_raster(path: Path) -> None:
    tops = range(0, CELLS, ROWS_AT_ONCE)
    if path.suffix == ".asc":
        with path.open("w") as text:
            text.write(f"ncols {CELLS}\nnrows {CELLS}\nxllcorner {WEST}\n")
            text.write(f"yllcorner {NORTH - CELLS * CELL_M}\ncellsize {CELL_M}\n")
            for top in tops:
                np.savetxt(text, minutes(top).astype(int), "%d")
        return
    transform = Affine(CELL_M, 0, WEST, 0, -CELL_M, NORTH)
    shape = {"width": CELLS, "height": CELLS, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs=CRS, transform=transform, nodata=NEVER, **shape) as file:
        for top in tops:
            file.write(minutes(top), 1, window=((top, top + ROWS_AT_ONCE), (0, CELLS)))


def write_roads(path: Path, blocks: int) -> None:
    marks = (np.arange(blocks + 1) - blocks / 2) * BLOCK_M
    corners = np.dstack(np.meshgrid(marks, marks)) + np.array([1, -1]) * CELLS * CELL_M / 2
    corners += (WEST, NORTH)
    streets = [np.stack([c[:-1], c[1:]], axis=2) for c in (corners, corners.transpose(1, 0, 2))]
    lines = shapely.linestrings(np.concatenate(streets).reshape(-1, 2, 2))
    geopandas.GeoDataFrame(geometry=lines, crs=CRS).to_file(path)


def measure(roads: Path, raster: Path) -> str:
    arrival = {"file": raster, "unit": "min", "crs": CRS, "buffer_m": BUFFER_M}
    marks = [process_time()]
    network = read_centrelines(roads, mode="drive", ferries=False, notes=Notes())
    marks.append(process_time())
    (future,) = read_futures(Scenario(arrival=arrival), network, Notes())
    marks.append(process_time())
    future.reached_s(network.segments.shape)
    marks.append(process_time())
    future.fronts()
    marks.append(process_time())
    seconds = " | ".join(f"{span:.1f} s" for span in np.diff(marks))
    return f"{len(network.segments):,} | {seconds} | {peak_gigabytes():.2f} GB"


def alone(job, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(job, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--format", choices=["tif", "asc"], default="tif")
    ending = parser.parse_args().format
    print("| Roads | Segments | Centrelines | Raster | Timing | Fronts | Peak (target: 1 GB) |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        alone(write_raster, raster := Path(scratch, f"fire.{ending}"))
        for name, blocks in BLOCKS.items():
            write_roads(roads := Path(scratch, f"{name}.gpkg"), blocks)
            print(f"| A {name} | {alone(measure, roads, raster)} |", flush=True)


if __name__ == "__main__":
    main()
