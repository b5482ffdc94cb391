"""Google's encoded polyline format, for many lines at once.

The `polyline` package gives the same text, but takes a second for a county's roads.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

UNITS_A_DEGREE = 1e5
CHUNK_BITS, MOST_CHUNKS = 5, 6  # a step of 360 degrees takes 27 bits
MORE_FOLLOWS, FIRST_LETTER = 0x20, 63


def encode_lines(positions: ArrayLike, counts: Sequence[int]) -> list[str]:
    """`positions` are the longitudes and latitudes of all the lines, each of so many points."""
    degrees = np.asarray(positions, dtype=float).reshape(-1, 2)[:, ::-1]
    units = np.copysign(np.floor(np.abs(degrees) * UNITS_A_DEGREE + 0.5), degrees).astype(np.int64)
    bounds = np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
    firsts = bounds[bounds < len(units)]
    steps = np.diff(units, axis=0, prepend=0)
    steps[firsts] = units[firsts]

    # The sign goes in the lowest bit, and then each number is cut into chunks, the lowest first.
    numbers = np.where(steps < 0, ~(steps << 1), steps << 1).reshape(-1, 1)
    rest = numbers >> CHUNK_BITS * np.arange(MOST_CHUNKS)
    letters = rest % MORE_FOLLOWS + MORE_FOLLOWS * (rest >= MORE_FOLLOWS) + FIRST_LETTER
    written = (rest > 0) | (np.arange(MOST_CHUNKS) == 0)
    text = letters[written].astype(np.uint8).tobytes().decode()
    ends = np.concatenate([[0], np.cumsum(written.sum(axis=1))])[2 * bounds].tolist()
    return [text[start:end] for start, end in pairwise(ends)]
