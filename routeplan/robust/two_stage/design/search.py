"""An iterated local search over designs, which scales where the exact program does not.

Its efforts, odds and factors were tuned on benchmarks/construction.py and two_stage_targets.py.
"""

import math
import random
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from routeplan.robust.arrays import Floats
from routeplan.robust.deadline import Deadline
from routeplan.robust.result import TOLERANCE
from routeplan.robust.two_stage.design.network import Design, Goal, NetworkDesign, Routes
from routeplan.robust.two_stage.design.pareto import ParetoFront
from routeplan.robust.two_stage.design.responses import Responder

_EFFORT = 200_000
"""Shortest paths for one goal, on a small graph. On a large one each takes longer."""
_PROHIBITIVE = 1e4
"""A project at this many times its price is bought only if there is no other way."""
_PATIENCE = 12
"""Fruitless kicks for each project bought, after which more are unlikely to help."""
_NEIGHBOURS = 4
"""How many other commodities answer a kick."""


class Search:
    """Every design that it meets is offered to `front`. Effort is counted in shortest paths."""

    def __init__(self, network: NetworkDesign, seed: int, front: ParetoFront) -> None:
        self._network, self._front, self._draw = network, front, random.Random(seed)
        self._responder = Responder(network, self._draw)
        self._usual_effort = _EFFORT / (1 + len(network.items) / 10_000)
        self._noise = np.random.default_rng(seed).lognormal(0, 0.15, len(network.sizes) + 1000)
        # A commodity of no weight still needs a route, and takes the best of those that cost least.
        self._weights = np.maximum(network.weights, 1e-6)

    def connect(self, price: float) -> Design:
        """One route a commodity, each making use of what the earlier ones bought."""
        prices, routes = price * self._network.sizes, {}
        for commodity in self._shuffled_commodities():
            own = self._network.needs @ prices / self._weights[commodity]
            routes[commodity] = self._responder.single(commodity, own)
            prices[routes[commodity].projects] = 0
        return self._offer([routes[commodity] for commodity in sorted(routes)])

    def settle(self, design: Design, price: float, deadline: Deadline, restarts: int) -> Design:
        """Let each commodity in turn choose its routes, paying only for what no other uses."""
        goal = Goal(price)
        for _ in range(3):
            before = goal(design)
            for commodity in self._shuffled_commodities():
                if deadline.passed():
                    return design
                routes = list(design.routes)
                self._reroute(routes, [commodity], price * self._network.sizes, restarts)
                if routes[commodity] is not design.routes[commodity]:
                    design = min(design, self._offer(routes), key=goal)
            if goal(design) >= before * (1 - 1e-3):
                break
        return design

    def follow(self, design: Design, shares: Iterable[Floats], deadline: Deadline) -> Design:
        """Let each commodity choose alone, at its own share of the items' prices."""
        routes = list(design.routes)
        for commodity, prices in enumerate(shares):
            if not deadline.passed():
                own = prices / self._weights[commodity]
                routes[commodity] = self._responder.improved(
                    commodity, routes[commodity], own, restarts=6
                )
        return self._offer(routes)

    def improve(self, design: Design, price: float, deadline: Deadline, effort: float) -> None:
        """Settle a design, and then kick it. `effort` is a share of the usual amount."""
        design = self.settle(design, price, deadline, restarts=3)
        self._explore(design, Goal(price), price, deadline, effort)

    def pursue(self, goal: Goal, deadline: Deadline) -> None:
        """Work on the front's best design for a goal."""
        front = self._front
        if goal.limit == math.inf:
            self.improve(front.best(goal), goal.price, deadline, 0.75)
            return
        for factor in (1.05, 0.95):  # the nearest good designs below and above the limit
            price = front.price(goal)
            self.improve(front.best(Goal(factor * price)), price, deadline, 0.15)
        price = front.price(goal)

        def elastic(design: Design) -> float:
            """Crossing the limit and coming back is how size moves to where it does more."""
            excess = design.size - goal.limit
            return design.mean + price * excess * (1.5 if excess > 0 else 1 / 1.5)

        self._explore(min(front.designs, key=elastic), elastic, price, deadline, 0.3)
        self._explore(front.best(goal), goal, max(goal.price, price / 2), deadline, 0.15)

    def _explore(
        self,
        design: Design,
        value: Callable[[Design], float],
        price: float,
        deadline: Deadline,
        effort: float,
    ) -> None:
        """Kick the design as no single commodity would, and keep what lowers its value."""
        stop, fruitless = self._responder.searches + effort * self._usual_effort, 0
        patience = effort * _PATIENCE * (len(design.projects) + 20)
        while self._responder.searches < stop and fruitless < patience:
            if deadline.passed():
                return
            routes = list(design.routes)
            prices = self._blurred(price)
            if design.size > 0 and self._draw.random() < 0.5:
                self._sell(design, routes, prices)
            else:
                self._buy(routes, prices)
            fruitless += 1
            if routes != list(design.routes):
                trial = self._offer(routes)
                if value(trial) < value(design) - TOLERANCE * design.mean:
                    fruitless = 0
                design = min(trial, design, key=value)

    def _blurred(self, price: float) -> Floats:
        """The projects' prices, a little off. Half the time each is off alone, to break ties."""
        sizes = self._network.sizes
        if self._draw.random() < 0.5:
            return price * float(self._draw.choice(self._noise)) * sizes
        first = self._draw.randrange(len(self._noise) - len(sizes))
        return price * self._noise[first : first + len(sizes)] * sizes

    def _sell(self, design: Design, routes: list[Routes], prices: Floats) -> None:
        """Give up a project, with all the routes on it. One that many use is seldom worth a try."""
        network = self._network
        users = np.bincount(np.concatenate([own.projects for own in routes]))[design.projects]
        odds = network.sizes[design.projects] / np.maximum(users, _NEIGHBOURS)
        (project,) = self._draw.choices(design.projects, odds.tolist())
        commodities = [commodity for commodity, own in enumerate(routes) if project in own.projects]
        self._draw.shuffle(commodities)
        for commodity in commodities:
            # Until their turn comes, the doomed routes hold no projects for the others.
            kept = [
                each
                for each in routes[commodity].solutions
                if project not in network.projects_of([each])
            ]
            routes[commodity] = replace(routes[commodity], projects=network.projects_of(kept))
        dear = prices.copy()
        dear[project] *= _PROHIBITIVE
        for commodity in commodities:
            routes[commodity] = replace(
                routes[commodity], projects=design.routes[commodity].projects
            )
            self._reroute(routes, [commodity], dear, restarts=1)

    def _buy(self, routes: list[Routes], prices: Floats) -> None:
        """Let a commodity buy at a discount, hoping that those it shares most with will join it."""
        first = self._draw.randrange(len(routes))
        before = routes[first]
        self._reroute(routes, [first], prices * self._draw.uniform(0.1, 1), restarts=3)
        if routes[first] is before:
            return
        self._offer(routes)
        bought = np.zeros(len(prices))
        bought[routes[first].projects] = 1
        closeness = [(bought[own.projects].sum() + 1) * self._draw.random() for own in routes]
        others = [
            commodity for commodity in np.argsort(closeness)[::-1].tolist() if commodity != first
        ]
        self._reroute(routes, [*others[:_NEIGHBOURS], first], prices, restarts=1)

    def _reroute(
        self, routes: list[Routes], commodities: list[int], prices: Floats, restarts: int
    ) -> None:
        for commodity in commodities:
            unpaid = prices / self._weights[commodity]
            for other, own in enumerate(routes):
                if other != commodity:
                    unpaid[own.projects] = 0
            own_prices = self._network.needs @ unpaid
            routes[commodity] = self._responder.improved(
                commodity, routes[commodity], own_prices, restarts
            )

    def _shuffled_commodities(self) -> list[int]:
        return self._draw.sample(range(len(self._weights)), len(self._weights))

    def _offer(self, routes: list[Routes]) -> Design:
        design = self._network.design(routes)
        self._front.offer(design)
        return design
