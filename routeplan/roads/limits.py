"""How much we take on. Each is far above what a county brings."""

from routeplan.errors import InputError

FILE_BYTES = 2_000_000_000  # of XML, on disk or unpacked
PBF_BYTES = 500_000_000
JSON_BYTES = 500_000_000  # it is held in memory whole
PACKING_RATIO = 200  # map data shrink about twentyfold
VALUE_CHARACTERS = 5_000_000  # in one GraphML value or tag
ROADS = 2_000_000  # ways of an extract, or nodes or edges of a graph
POINTS = 20_000_000  # along those ways
DOWNLOAD_KM2 = 100_000


def check(amount: float, limit: float, source: str, unit: str) -> None:
    if amount > limit:
        raise InputError(
            f"{source} is too large: the limit is {limit:,} {unit}. "
            "Cut out the area that you plan for, as `osmium extract` does, and give that."
        )
