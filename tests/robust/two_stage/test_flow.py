import numpy as np
import pytest
from scipy.optimize import linprog

from routeplan.robust import Budgeted, ShortestPath
from routeplan.robust.two_stage.design.flow import FlowNetwork
from tests.robust.instances import random_instance


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("cap", [0, 0.15, 0.4, 9])
def test_the_flow_costs_what_its_linear_program_does(seed, cap):
    instance = random_instance(16, seed)
    kept = instance.tails != instance.targets[0]
    tails, heads = instance.tails[kept], instance.heads[kept]
    nominal, deviation = instance.nominal[kept], instance.deviation[kept]
    prices = np.random.default_rng(seed).uniform(0, 0.3, len(tails))
    flows = FlowNetwork(instance.paths(), np.flatnonzero(kept), instance.costs(1))
    cost, flow = flows.cheapest(instance.source, prices, float(cap))

    # Variables: the flow y, the share x that is bought, and the excess over θx.
    one, none = np.eye(len(tails)), np.zeros((len(tails),) * 2)
    nodes = np.delete(np.arange(16), instance.targets)[:, None]
    balance = (tails == nodes) * 1.0 - (heads == nodes)
    expected = linprog(
        np.r_[nominal, prices, np.ones(len(tails))],
        np.block([[one, -one, none], [one * deviation, -cap * one, -one], [none, one, none]]),
        np.repeat([0, 0, 1], len(tails)),
        np.c_[balance, 0 * balance, 0 * balance],
        nodes.ravel() == instance.source,
    ).fun
    assert cost == pytest.approx(expected)
    bought = flows.bought(flow, prices, cap)
    excess = np.maximum(deviation * flow - cap * bought, 0).sum()
    assert nominal @ flow + prices @ bought + excess == pytest.approx(expected)


def test_a_node_whose_arcs_are_left_out_is_no_target():
    paths = ShortestPath([0, 1, 0], [1, 2, 2], 0, [2])
    flows = FlowNetwork(paths, np.array([0, 2]), Budgeted([1, 1, 7], [0, 0, 0], 1))
    assert flows.cheapest(0, np.zeros(2), 1.0)[0] == pytest.approx(7)
