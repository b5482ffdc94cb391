"""The arrays that the solver passes around, and the checks on those that callers give."""

from operator import index

import numpy as np
from numpy.typing import ArrayLike, NDArray

from routeplan.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Solution = Indices
"""The numbers of the items that a solution takes. An item listed twice is paid twice."""


def checked_floats(name: str, values: ArrayLike, *, signed: bool = False) -> Floats:
    """A read-only copy of a flat array of finite numbers, none negative unless `signed`."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from error
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat array, but its shape is {array.shape}")
    valid = np.isfinite(array) if signed else np.isfinite(array) & (array >= 0)
    if not valid.all():
        at = int(valid.argmin())
        rule = "finite" if signed else "finite and at least 0"
        raise InputError(f"{name} must be {rule}, but entry {at} is {array[at]}")
    array.flags.writeable = False
    return array


def checked_indices(name: str, values: ArrayLike, *, below: int | None = None) -> Indices:
    """A copy of a flat array of whole numbers from 0."""
    array = np.asarray(list(values) if isinstance(values, set | frozenset) else values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(
            f"{name} must be a flat array of whole numbers, "
            f"not of {array.dtype} with shape {array.shape}"
        )
    array = array.astype(np.int64)
    if array.size and array.min() < 0:
        raise InputError(f"{name} must be numbered from 0, but one is {array.min()}")
    if array.size and below is not None and array.max() >= below:
        raise InputError(f"{name} must be below {below}, but one is {array.max()}")
    return array


def checked_whole(name: str, value: int, *, least: int) -> int:
    try:
        if index(value) >= least:
            return index(value)
    except TypeError:
        pass
    raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def checked_amount(name: str, value: float) -> float:
    """A number of at least 0, which may be infinite."""
    try:
        if value >= 0:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a number of at least 0, not {value!r}")


def require_same_length(**lengths: int) -> None:
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"{' and '.join(lengths)} must have the same length, but {found}")
