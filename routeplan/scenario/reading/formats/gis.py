"""Shapefiles, GeoPackages and geodatabases, through GDAL.

GDAL picks a driver by a file's name and first bytes, and some drivers open other files or hosts.
So it sees only copies, under names of our own, of files whose first bytes have been checked.
"""

import re
import shutil
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

import shapely

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.scenario import limits
from routeplan.scenario.reading.dataset import Dataset, Row, check_count, choose_layer
from routeplan.scenario.reading.formats.archives import is_geodatabase_table
from routeplan.scenario.reading.parts import check_size, first_bytes, parts_of
from routeplan.scenario.reading.text import guess_encoding
from routeplan.scenario.sources import Source


def read_shapefile(path: Path, label: str, source: Source, folder: Path, notes: Notes) -> Dataset:
    copy = folder / "copy.shp"
    parts = {copy.with_suffix(part.suffix.lower()): part for part in parts_of(path)[1:]}
    _copy({copy: path, **parts}, label)
    if missing := [end for end in (".shx", ".dbf") if copy.with_suffix(end) not in parts]:
        raise InputError(f"{label} lacks its {missing[0]} file. Keep a Shapefile's parts together.")
    # GDAL would give the features of a file that was cut short without their shapes.
    if copy.stat().st_size < 2 * int.from_bytes(first_bytes(copy)[24:28], "big"):
        raise InputError(f"{label} is cut short. Download it again.")
    if (prj := copy.with_suffix(".prj")) in parts:  # accents in its names would stop pyogrio
        prj.write_bytes(re.sub(rb"[^ -~]", b"", prj.read_bytes()))
    if source.encoding or copy.with_suffix(".cpg") in parts:
        dataset = _read(copy, label, source, None, encoding=source.encoding)
    else:
        dataset = _read(copy, label, source, None, encoding="ISO-8859-1")
        _decode_again(dataset, notes)
    if dataset.crs is None and source.crs is None:
        notes.add(f"{label} has no usable .prj file, so it is read as longitude and latitude.")
    return dataset


def read_geopackage(path: Path, label: str, source: Source, folder: Path) -> Dataset:
    copy = folder / "copy.gpkg"
    names = (copy, folder / "copy.gpkg-wal")
    _copy(dict(zip(names, parts_of(path), strict=False)), label)
    try:
        with closing(sqlite3.connect(copy)) as database:
            tables = database.execute(
                "SELECT lower(name), rootpage FROM sqlite_master WHERE type IN ('table', 'view')"
            ).fetchall()
    except (sqlite3.Error, UnicodeError):
        tables = []
    # A view or a virtual table is a program, which may read other files or never end.
    computed = {name for name, stored_at in tables if not stored_at}
    if "gpkg_contents" not in dict(tables) or any(name.startswith("gpkg_") for name in computed):
        raise InputError(f"{label} is not a sound GeoPackage. Export it again.")
    return _read(copy, label, source, computed)


def read_geodatabase(path: Path, label: str, source: Source, folder: Path) -> Dataset:
    tables = [part for part in parts_of(path) if is_geodatabase_table(part.name)]
    if not tables:
        raise InputError(f"{label} is a folder, but not a file geodatabase. Name a file in it.")
    copy = folder / "copy.gdb"
    copy.mkdir()
    _copy({copy / table.name: table for table in tables}, label)
    return _read(copy, label, source, set())


def _copy(originals: dict[Path, Path], label: str) -> None:
    check_size(label, sum(path.stat().st_size for path in originals.values()), limits.FILE_BYTES)
    for copy, original in originals.items():
        shutil.copyfile(original, copy)


def _read(
    path: Path, label: str, source: Source, refused: set[str] | None, **options: Any
) -> Dataset:
    """`refused` holds the layers that may not be read; it is None if the format has but one."""
    import pyogrio

    layer = None
    try:
        with warnings.catch_warnings(action="ignore"):
            if refused is not None:
                layers = dict(pyogrio.list_layers(path))
                drawn = [name for name, kind in layers.items() if kind or source.layer]
                layer = choose_layer(label, drawn or list(layers), source.layer)
                if layer.lower() in refused:
                    raise InputError(f"{label}: {layer!r} is a view. Export it as a plain layer.")
                label = f"{label}, layer {layer!r}" if len(drawn) > 1 else label
            check_count(label, stated := pyogrio.read_info(path, layer, **options)["features"])
            about, _, shapes, columns = pyogrio.raw.read(
                path, layer, force_2d=True, datetime_as_string=True, **options
            )
    except InputError:
        raise
    except Exception as error:  # on a damaged file, pyogrio raises many kinds
        reason = str(error).replace(str(path), label).split(";")[0]
        raise InputError(f"{label} cannot be read ({reason}). Export it again.") from None
    headers = list(about["fields"])
    cells = [dict(zip(headers, row, strict=True)) for row in zip(*columns, strict=True)]
    geometries = [None] * len(cells)
    if shapes is not None:
        geometries = shapely.from_wkb(shapes, on_invalid="fix")
    rows = [
        Row(f"{label}, feature {number + 1}", cells[number] if cells else {}, geometry)
        for number, geometry in enumerate(geometries)
    ]
    if len(rows) < stated:
        raise InputError(
            f"Only {len(rows):,} of the {stated:,} features of {label} are sound. Export it again."
        )
    return Dataset(label, source, headers, rows, about["crs"], is_table=shapes is None)


def _decode_again(dataset: Dataset, notes: Notes) -> None:
    """For a Shapefile that does not state its encoding, and so was read byte for byte."""
    texts = [cell for row in dataset.rows for cell in row.cells.values() if isinstance(cell, str)]
    raw = "\n".join([*dataset.headers, *texts]).encode("latin-1")
    encoding = guess_encoding(raw, dataset.label, notes)

    def decoded(cell: Any) -> Any:
        return cell.encode("latin-1").decode(encoding, "replace") if isinstance(cell, str) else cell

    dataset.headers = [decoded(header) for header in dataset.headers]
    for row in dataset.rows:
        row.cells = {decoded(header): decoded(cell) for header, cell in row.cells.items()}
