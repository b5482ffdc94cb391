"""How much a scenario may ask for. Each limit is well above what a county brings."""

from routeplan.errors import InputError

MEGABYTE = 1_000_000

ROUTES = 26  # they are labelled A to Z
AUTO_ROUTES = 8  # under k = "auto"
JOBS = 256
PLACES = 10_000  # zones, destinations and candidate links, each
ADDRESSES = 100  # the public geocoder allows no bulk use
FEATURES = 500_000  # or rows, in one file
COLUMNS = 1_000
COUNT = 1e9  # vehicles, homes or people in one place
ARCHIVE_MEMBERS = 10_000
SCENARIO_BYTES = 5 * MEGABYTE
TABLE_BYTES = 100 * MEGABYTE  # CSV, KML, and a workbook once unpacked
GEOJSON_BYTES = 500 * MEGABYTE
FILE_BYTES = 2_000 * MEGABYTE  # any other file or geodatabase, packed or unpacked
RASTER_CELLS = 2_500_000_000  # 50,000 square; only the part near the roads is read
RASTER_BLOCK_BYTES = 250 * MEGABYTE
POPULATED_CELLS = 2_000_000  # of a population raster, near the roads
FUTURES = 20


def check_cells(label: str, cells: int) -> None:
    if cells > RASTER_CELLS:
        raise InputError(
            f"{label} has {cells:,} cells, and the limit is {RASTER_CELLS:,}. "
            "Clip it to the area that the plan needs."
        )
