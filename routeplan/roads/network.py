"""A road network as arrays, whatever its source."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

Mode = Literal["drive", "walk"]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Objects = NDArray[np.object_]


class Access(IntEnum):
    OPEN = 0
    LOCAL = 1  # private or destination-only: a way out for its residents, never a way through
    CLOSED = 2  # by the scenario; it still makes junctions, and is drawn
    BARRED = 3  # a locked gate or a fire road: `simplify` drops it, unless a scenario opened it


@dataclass(frozen=True)
class Table:
    """Columns of equal length."""

    def columns(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Ints | Flags) -> Self:
        """A copy of these rows."""
        return replace(self, **{name: column[rows] for name, column in self.columns().items()})

    def extended(self, other: Self) -> Self:
        more = other.columns()
        joined = {name: np.concatenate([own, more[name]]) for name, own in self.columns().items()}
        return replace(self, **joined)


@dataclass(frozen=True)
class Junctions(Table):
    id: Objects  # str, unique; the source's own where it has one
    lon: Floats
    lat: Floats
    cut: Flags  # the source shows that a road goes on from here beyond the data


@dataclass(frozen=True)
class Segments(Table):
    """Directed stretches of road. Only the directions that may be travelled are present."""

    tail: Ints
    head: Ints
    road: Ints  # shared by the two directions of a stretch, and by nothing else
    names: Objects  # tuple[str, ...]: the name of its longest part first; empty if it has none
    kind: Objects  # str: OpenStreetMap's `highway` value
    access: Ints
    length_m: Floats
    time_s: Floats
    delay_s: Floats  # replaces the scenario's `delay` here; NaN where it does not
    capacity_vph: Floats  # this direction's; people an hour on foot
    shape: Objects  # shapely LineString in WGS 84, from tail to head


@dataclass(frozen=True)
class Network:
    """Loaders split the roads wherever anything changes; `simplify` then leaves true segments."""

    junctions: Junctions
    segments: Segments
    # Runs of two or more segments that may not be driven one after another. None if the source
    # cannot hold turn restrictions.
    banned_turns: tuple[tuple[int, ...], ...] | None
    mode: Mode = "drive"
    data_date: str | None = None  # ISO date, where the source gives one
