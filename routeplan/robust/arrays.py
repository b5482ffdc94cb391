"""The arrays that the solver passes around, and the checks on those that callers give."""

from operator import index
from typing import Any, NamedTuple, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from routeplan.errors import InputError
from routeplan.graphs.arrays import Int32s

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Solution = Indices
"""The numbers of the items that a solution takes. An item listed twice is paid twice."""

NO_ITEMS: Indices = np.zeros(0, np.int64)
NO_COSTS: Floats = np.zeros(0)


class SparseColumns(NamedTuple):
    """Compressed sparse columns: column j has the entries from `firsts[j]` to `firsts[j + 1]`."""

    width: int
    entries: int
    firsts: Int32s
    rows: Int32s
    values: Floats

    @classmethod
    def empty(cls, width: int) -> "SparseColumns":
        return cls(width, 0, np.zeros(width + 1, np.int32), np.zeros(0, np.int32), NO_COSTS)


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
    try:
        array = np.asarray(list(values) if isinstance(values, set | frozenset) else values)
    except ValueError as error:
        raise InputError(f"{name} must be a flat array of whole numbers: {error}") from error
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


def checked_matrix(name: str, values: ArrayLike, *, signed: bool = False) -> Any:
    """A sparse copy of a dense or sparse matrix of finite numbers."""
    try:
        matrix = sparse.csr_array(values if sparse.issparse(values) else np.array(values, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a matrix of numbers: {error}") from error
    if matrix.ndim != 2:
        raise InputError(f"{name} must have rows and columns, but its shape is {matrix.shape}")
    matrix = matrix.astype(np.float64, copy=True)
    checked_floats(f"the nonzero entries of {name}", matrix.data, signed=signed)
    return matrix


def checked_loadings(name: str, values: ArrayLike, *, signed: bool = False) -> Any:
    """A matrix of items by factors. A flat array gives each item a factor of its own."""
    if sparse.issparse(values) or np.array(values, dtype=object).ndim == 2:
        return checked_matrix(name, values, signed=signed)
    return sparse.diags_array(checked_floats(name, values, signed=signed), format="csr")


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


def is_frozen(values: ArrayLike) -> TypeGuard[Floats]:
    """Whether this is an array as `checked_floats` makes them, which nobody else can change."""
    if not isinstance(values, np.ndarray):
        return False
    return not values.flags.writeable and values.base is None and values.dtype == np.float64


def require_same_length(**lengths: int) -> None:
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"{' and '.join(lengths)} must have the same length, but {found}")
