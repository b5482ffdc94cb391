import numpy as np
import pytest

from benchmarks.published import ROUNDING, measure

pytestmark = pytest.mark.data


def test_the_default_method_matches_the_best_published_answers(data):
    table = measure(data / "shortest-path", every=7, seed=0)
    assert len(table["best"]) == 69
    assert np.mean(table["refined"] <= table["best"] + ROUNDING) >= 0.95
    assert np.mean(table["refined"] / table["bound"]) <= np.mean(table["best"] / table["bound"])
    assert (table["bound"] <= table["best"] + ROUNDING).all()
