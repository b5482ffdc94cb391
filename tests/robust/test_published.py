import csv

import numpy as np
import pytest

from routeplan.robust import solve
from tests.robust.instances import published_instance

pytestmark = pytest.mark.data

ROUNDING = 1e-4  # the published values have four decimals


def test_the_default_method_matches_the_best_published_answers(data):
    folder, figures = data / "shortest-path", []
    for row in list(csv.DictReader((folder / "published.csv").read_text().splitlines()))[::7]:
        instance = published_instance(folder / "instances" / f"{row['instance']}.txt")
        result = solve(instance.paths(), instance.costs(float(row["budget"])), int(row["k"]))
        published = min(float(row["heuristic"]), float(row["mip"]))
        figures.append((result.worst_case, result.lower_bound, published))
    refined, bound, best = np.transpose(figures)
    assert len(best) == 69
    assert np.mean(refined <= best + ROUNDING) >= 0.95
    assert np.mean(refined / bound) <= np.mean(best / bound)
    assert (bound <= best + ROUNDING).all()
