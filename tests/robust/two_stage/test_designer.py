"""Several commodities that share what is bought, against every choice of projects."""

from functools import cache

import numpy as np
import pytest

from routeplan.robust.deadline import Deadline
from routeplan.robust.two_stage.design import designer as designing
from routeplan.robust.two_stage.design.designer import Designer
from routeplan.robust.two_stage.design.network import Goal
from tests.robust.two_stage.brute import tangled_town, tiny_town, town_choices, worst_case

SEEDS = range(3)


@cache
def choices(seed):
    return list(town_choices(tiny_town(seed)))


def optimum(seed, goal):
    return min(mean + goal.price * size for size, mean in choices(seed) if size <= goal.limit)


def goals(seed):
    smallest = min(choices(seed))[0]
    return [Goal(0.3), Goal(limit=1.5 * smallest), Goal(0.1, 1.01 * smallest)]


def surveyed(network, seconds=None):
    options = "refined", "highs", 0, Deadline(None)
    free = [
        network.solve_on(np.arange(len(network.sizes)), commodity, *options)
        for commodity in network.commodities
    ]
    design = network.design([network.useful(result) for result in free])
    floors = np.array([result.lower_bound for result in free])
    designer = Designer(network, design, floors, "highs", 0, Deadline(seconds))
    designer.survey(lambda done, total: None)
    return designer


@pytest.mark.parametrize("seed", SEEDS)
def test_enumeration_finds_the_whole_trade_off(seed):
    designer = surveyed(tiny_town(seed))
    front = []
    for size, mean in sorted(choices(seed)):
        if not front or mean < front[-1][1] - 1e-6:
            front.append((size, mean))
    found = [(design.size, design.mean) for design in designer.front.designs]
    assert np.array(found) == pytest.approx(np.array(front))
    for goal in goals(seed):
        assert designer.bound(goal) == (pytest.approx(optimum(seed, goal)), "branch and bound")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("which", range(3))
@pytest.mark.parametrize("exact", [False, True])
def test_the_search_finds_the_optimum_and_no_bound_passes_it(seed, which, exact, monkeypatch):
    monkeypatch.setattr(designing, "FEW_PROJECTS", 0)
    monkeypatch.setattr(designing, "EXACT_FLOWS", 1000 * exact)
    network, goal = tiny_town(seed), goals(seed)[which]
    designer = surveyed(network)
    designer.refine(goal)
    design, best = designer.front.best(goal), optimum(seed, goal)
    assert goal(design) == pytest.approx(best)
    assert best * (1 - 1e-5 if exact else 0.8) <= designer.bound(goal).value <= best + 1e-6
    for other in goals(seed):
        assert designer.bound(other).value <= optimum(seed, other) + 1e-6

    used = np.concatenate([route for routes in design.routes for route in routes.solutions])
    assert design.projects.tolist() == sorted(set(used % 7))
    worst = [worst_case(routes.solutions, network.costs) for routes in design.routes]
    assert design.mean == pytest.approx(network.weights @ worst)


@pytest.mark.parametrize("few", [0, 12])
def test_bounds_hold_when_there_is_no_time(few, monkeypatch):
    monkeypatch.setattr(designing, "FEW_PROJECTS", few)
    designer = surveyed(tiny_town(0), seconds=0)
    designer.refine(Goal(0.3))
    assert 0 < designer.bound(Goal(0.3)).value <= optimum(0, Goal(0.3))


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_passes_the_optimum_however_items_and_projects_overlap(seed, monkeypatch):
    monkeypatch.setattr(designing, "FEW_PROJECTS", 12 * (seed % 3 == 0))
    monkeypatch.setattr(designing, "EXACT_FLOWS", 1000 * (seed % 3 == 1))
    network = tangled_town(seed)
    every = list(town_choices(network))
    goal = Goal(0.5, min(every)[0] + 1) if seed % 2 else Goal(0.5)
    best = min(mean + 0.5 * size for size, mean in every if size <= goal.limit)
    designer = surveyed(network)
    designer.refine(goal)
    assert 0 < designer.bound(goal).value <= best + 1e-6
    assert goal(designer.front.best(goal)) >= best - 1e-6
