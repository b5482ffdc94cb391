import json
from importlib import import_module

import numba
import numpy as np
import pytest

from routeplan.graphs import first_run
from routeplan.graphs.compiled import compiled


def test_a_kernel_runs_even_where_it_cannot_be_cached():
    # Numba has no place for the cache of a function without a file, as with a read-only install.
    namespace = {}
    exec("def double(number): return 2 * number", namespace)
    assert compiled(namespace["double"])(21) == 42


def test_a_listed_type_is_the_one_that_numba_gives_the_value():
    records = np.zeros(2, np.dtype([("link", np.int32), ("due_s", float)], align=True))
    frozen = np.zeros(3)
    frozen.flags.writeable = False
    for value in (1, 1.5, True, frozen, records, np.zeros((2, 3), np.uint32).T, np.zeros(4, bool)):
        listed = json.loads(json.dumps(first_run.described(numba.typeof(value))))
        assert first_run.as_type(listed) == numba.typeof(value)


def test_each_listed_kernel_exists_and_takes_as_many_arguments():
    # If not, run: python -m scripts.list_kernels
    for module, name, arguments in json.loads(first_run.KERNELS.read_bytes()):
        assert getattr(import_module(module), name).py_func.__code__.co_argcount == len(arguments)


def test_what_the_helper_compiles_is_loaded_from_the_cache(tmp_path, monkeypatch):
    (tmp_path / "doubling.py").write_text(
        "from routeplan.graphs.compiled import compiled\n"
        "@compiled\ndef double(number): return 2 * number\n"
    )
    listed = [["doubling", "double", ["int64"]], ["doubling", "long_gone", []]]
    (tmp_path / "kernels.json").write_text(json.dumps(listed))
    monkeypatch.syspath_prepend(tmp_path)
    assert first_run._start_helper(tmp_path / "kernels.json").wait() == 0
    double = import_module("doubling").double
    assert double(21) == 42
    assert (sum(double.stats.cache_hits.values()), len(double.stats.cache_misses)) == (1, 0)


def test_only_the_first_run_to_finish_says_that_it_compiles(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    with pytest.raises(KeyboardInterrupt), first_run.compiling_ahead(alone=True):
        raise KeyboardInterrupt
    for _ in range(2):
        with first_run.compiling_ahead(alone=True):
            pass
    assert caplog.text.count("first run") == 2
