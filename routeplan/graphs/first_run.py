"""Shortens the first run after installing, in which Numba compiles the kernels.

The run compiles each kernel as it comes to it. Meanwhile a second process works from the last
kernel backwards, and the two meet in the middle. kernels.json lists the kernels of a plain build
with their arguments' types; `python -m scripts.list_kernels` writes it. An entry that is out of
date costs time, but changes no result.
"""

import ast
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
import numpy as np

from routeplan.graphs.compiled import compiled
from routeplan.progress import log

KERNELS = Path(__file__).with_name("kernels.json")


@contextmanager
def compiling_ahead(*, alone: bool) -> Iterator[None]:
    """Around a run. `alone`, or on one core, it only says why the run is slow."""
    done = _mark()
    if done is None or done.exists():
        yield
        return
    log.warning("This first run also compiles routeplan's inner loops. Later runs are quicker.")
    helper = None
    if not alone and (os.cpu_count() or 1) > 1:
        with suppress(OSError):
            helper = _start_helper(KERNELS)
    try:
        yield
    finally:
        if helper:
            helper.kill()
            helper.wait()
    with suppress(OSError):
        done.touch()


def described(kind: Any) -> Any:
    """A Numba type, as kernels.json has it."""
    if not isinstance(kind, numba.types.Array):
        return str(kind)
    dtype = numba.np.numpy_support.as_dtype(kind.dtype)
    return [str(dtype), kind.ndim, kind.layout, not kind.mutable]


def as_type(description: Any) -> Any:
    if isinstance(description, str):
        return numba.from_dtype(np.dtype(description))
    dtype, dimensions, layout, readonly = description
    dtype = np.dtype(dtype if dtype.isidentifier() else ast.literal_eval(dtype))
    return numba.types.Array(numba.from_dtype(dtype), dimensions, layout, readonly=readonly)


def compile_from_the_last(kernels: str) -> None:
    for module, name, arguments in reversed(json.loads(Path(kernels).read_bytes())):
        with suppress(Exception):  # The run itself meets any true fault, and reports it.
            getattr(import_module(module), name).compile(tuple(map(as_type, arguments)))


def _mark() -> Path | None:
    """A file in Numba's cache that tells of an earlier run. None if nothing can be cached."""
    probe: Any = compiled(_mark)  # It is never called, and so never compiled.
    folder = probe.stats.cache_path if hasattr(probe, "stats") else None
    versions = sys.implementation.cache_tag, numba.__version__, str(KERNELS.stat().st_mtime_ns)
    return Path(folder, "-".join(["compiled", *versions])) if folder else None


def _start_helper(kernels: Path) -> "subprocess.Popen[bytes]":
    # It must import this very package, and nothing from the folder in which the user stands.
    program = (
        "import gc, sys; gc.disable(); sys.path[:] = sys.argv[2:]; "
        f"from {__name__} import compile_from_the_last; compile_from_the_last(sys.argv[1])"
    )
    nowhere = subprocess.DEVNULL
    command = [sys.executable, "-c", program, str(kernels), *sys.path]
    return subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
