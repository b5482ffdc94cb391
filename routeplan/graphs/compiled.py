"""Compilation with Numba, cached on disk wherever that is possible."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Kernels hold the interpreter lock, so threads may share the work arrays of one call.

    They use plain loops and arrays from the caller, since each NumPy function that a kernel
    calls adds tenths of a second to a user's first run.
    """
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return cast(Function, numba.njit(error_model="numpy")(function))
