"""The files on disk that make up one data set, and their size."""

import difflib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from routeplan.errors import InputError
from routeplan.scenario.limits import MEGABYTE

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_RASTER_ENDINGS = (".asc", ".txt", ".grd", ".tif", ".tiff")


def parts_of(path: Path) -> list[Path]:
    """A file with its companions, or the files in a folder."""
    with suppress(OSError):  # reading it will say what is wrong
        if path.is_dir():
            return sorted(part for part in path.iterdir() if part.is_file())
        names = {f"{path.name}-wal".lower()}  # a GeoPackage's latest edits, while it is open
        if path.suffix.lower() == ".shp":
            names = {f"{path.stem}{suffix}".lower() for suffix in SHAPEFILE_PARTS[1:]}
        elif path.suffix.lower() in _RASTER_ENDINGS:
            names = {f"{path.stem}{suffix}".lower() for suffix in (".prj", ".tfw")}
        beside = os.listdir(path.parent)  # noqa: PTH208 (far quicker, in a folder of many grids)
        return [path, *sorted(path.parent / name for name in beside if name.lower() in names)]
    return [path]


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """Explain the system's refusal to read `path`."""
    try:
        if not (path.is_file() or path.is_dir()):
            raise InputError(f"There is no file {path}. {_remedy_for_missing(path)}")
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror or error}. "
            "Check the path and your permissions, and close any program that holds the file."
        ) from None


def first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def read_bytes(path: Path, limit: int, label: str) -> bytes:
    with opening(path):
        check_size(label, path.stat().st_size, limit)
        return path.read_bytes()


def check_size(label: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{label} is {size / MEGABYTE:,.0f} MB, and the limit is {limit / MEGABYTE:,.0f} MB. "
            "Save only the area and the columns that the plan needs."
        )


def _remedy_for_missing(path: Path) -> str:
    beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
    near = difflib.get_close_matches(path.name, beside, n=1, cutoff=0.75)
    if near:
        return f"Did you mean {near[0]}?"
    return "Check its name. The paths in a scenario file start from that file's folder."
