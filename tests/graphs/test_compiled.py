from routeplan.graphs.compiled import compiled


def test_a_kernel_runs_even_where_it_cannot_be_cached():
    # Numba has no place for the cache of a function without a file, as with a read-only install.
    namespace = {}
    exec("def double(number): return 2 * number", namespace)
    assert compiled(namespace["double"])(21) == 42
