"""Compilation with Numba, cached on disk wherever that is possible."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock

Function = TypeVar("Function", bound=Callable[..., Any])

_LONGEST_WAIT_S = 60  # for another process to compile a kernel, which takes a few seconds


def compiled(function: Function) -> Function:
    """Kernels hold the interpreter lock, so threads may share the work arrays of one call.

    They use plain loops and arrays from the caller, since each NumPy function that a kernel
    calls adds tenths of a second to a user's first run. See first_run.py.
    """
    try:
        kernel: Any = numba.njit(cache=True, error_model="numpy")(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return cast(Function, numba.njit(error_model="numpy")(function))
    if kernel is not function:  # It is, under NUMBA_DISABLE_JIT.
        name = f"{function.__module__}.{function.__name__}.lock"
        kernel.compile = partial(_in_turn, kernel.compile, Path(kernel.stats.cache_path, name))
    return cast(Function, kernel)


def _in_turn(compile_: Callable[[Any], Any], lock: Path, signature: Any) -> Any:
    """Wait for any process that is compiling this kernel, and then load what it has cached."""
    from filelock import FileLock

    with global_compiler_lock, ExitStack() as held:
        with suppress(OSError, NotImplementedError):  # With no lock, the work is only done twice.
            held.enter_context(FileLock(lock, _LONGEST_WAIT_S))
        return compile_(signature)
