"""The attributes of a graph's nodes or edges, as columns of text."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from routeplan.graphs.arrays import Flags, Floats, Ints, Objects
from routeplan.roads.network import coded, objects
from routeplan.roads.osm.elements import NODE_KEYS
from routeplan.roads.rules.controls import CONTROL_KEYS
from routeplan.roads.rules.tags import KEYS

NODE_TAGS = KEYS | {*NODE_KEYS, *CONTROL_KEYS, "locked"}
# All that matter; readers keep no others.
WANTED = NODE_TAGS | {
    *("crs", "simplified", "created_date", "x", "y", "lon", "lat", "street_count"),
    *("geometry", "length", "travel_time", "speed_kph", "capacity", "osmid", "from", "reversed"),
}
_BLANK = {"", "nan", "None", "<NA>"}


@dataclass(frozen=True)
class Attributes:
    count: int
    columns: dict[str, Objects]  # of str, and None where a row has no value

    @classmethod
    def of(cls, rows: Collection[Mapping[str, Any]]) -> "Attributes":
        keys = WANTED.intersection(set().union(*rows))
        columns = {
            key: objects(str(row[key]) if key in row else None for row in rows) for key in keys
        }
        return cls(len(rows), columns)

    def take(self, rows: Ints) -> "Attributes":
        return Attributes(len(rows), {key: column[rows] for key, column in self.columns.items()})

    def column(self, key: str) -> Objects:
        return self.columns[key] if key in self.columns else np.full(self.count, None)

    def has(self, key: str) -> Flags:
        return np.asarray(np.not_equal(self.column(key), np.array(None)))

    def distinct(self, keys: Iterable[str]) -> tuple[Ints, list[dict[str, str]]]:
        """Each row's number among the distinct sets of values of these keys, and those sets.

        A town has many edges but few kinds of edge, so a rule need only see each kind once.
        """
        if not (present := sorted(self.columns.keys() & keys)):
            return np.zeros(self.count, dtype=np.int64), [{}]
        codes, found = coded(zip(*(self.columns[key].tolist() for key in present), strict=True))
        return codes, [
            {
                key: text
                for key, value in zip(present, values, strict=True)
                if (text := given(value))
            }
            for values in found
        ]

    def where(self, key: str, test: Callable[[str], bool]) -> Flags:
        """The rows whose value, in lower case, passes a test. A blank one is empty."""
        codes, values = coded(self.column(key).tolist())
        return np.array([test(given(value).lower()) for value in values], dtype=bool)[codes]

    def numbers(self, key: str) -> Floats:
        """NaN where a row has none, or has something else."""
        if key not in self.columns:
            return np.full(self.count, np.nan)
        try:
            return self.columns[key].astype(float)
        except ValueError:
            return np.array([_to_number(value) for value in self.columns[key]])


def given(value: str | None) -> str:
    """Empty for the ways in which pandas and NetworkX write that there is no value."""
    text = (value or "").strip()
    return "" if text in _BLANK else text


def _to_number(text: str | None) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        return np.nan
