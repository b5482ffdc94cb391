"""The local search for any convex set: exchange one solution at a time, judged by the master."""

from collections.abc import Iterator, Sequence

import numpy as np

from routeplan.robust.algorithm1 import OptimalMix
from routeplan.robust.arrays import Floats, Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.evaluation import evaluate
from routeplan.robust.problems.oracle import Oracle, cheapest
from routeplan.robust.result import TOLERANCE, Evaluation
from routeplan.robust.sets.master import Uncertainty

_CANDIDATES = 8
"""How many solutions are tried in each place."""


class Exchange:
    def __init__(
        self,
        oracle: Oracle,
        uncertainty: Uncertainty,
        optimal: OptimalMix,
        deadline: Deadline,
        solver: str,
    ) -> None:
        self._oracle, self._uncertainty, self._solver = oracle, uncertainty, solver
        self._deadline, self._goal = deadline, optimal.lower_bound * (1 + 2 * TOLERANCE)
        self._known = {solution.tobytes(): solution for solution in optimal.solutions}
        self._highest = uncertainty.nominal

    def improve(self, starts: Sequence[Sequence[Solution]], k: int) -> list[Solution]:
        """At most k solutions that are no worse than any start."""
        best = min(map(self._evaluate, starts), key=lambda start: start.worst_case)
        while best.worst_case > self._goal and not self._deadline.passed():
            aim = best.worst_case * (1 - 10 * TOLERANCE)
            trials = map(self._evaluate, self._neighbours(best, k, aim))
            better = next((trial for trial in trials if trial.worst_case < aim), None)
            if better is None:
                break
            best = better
        return list(best.solutions)

    def _evaluate(self, solutions: Sequence[Solution]) -> Evaluation:
        evaluation = evaluate(solutions, self._uncertainty, self._solver)
        self._highest = np.maximum(self._highest, evaluation.scenario)
        return evaluation

    def _neighbours(self, present: Evaluation, k: int, aim: float) -> Iterator[list[Solution]]:
        members = list(present.solutions)
        places = [len(members)] if len(members) < k else present.weights.argsort().tolist()
        for newcomer in self._newcomers(present.scenario):
            if self._deadline.passed():
                return
            # A newcomer can help only if it is cheap in the present worst case.
            if present.scenario[newcomer].sum() < aim:
                yield from ([*members[:at], newcomer, *members[at + 1 :]] for at in places)

    def _newcomers(self, scenario: Floats) -> Iterator[Solution]:
        """Those that are cheap in this scenario, then one that is wary of all scenarios met."""
        self._cheapest(scenario)
        yield from sorted(self._known.values(), key=lambda each: scenario[each].sum())[:_CANDIDATES]
        yield self._cheapest(self._highest)

    def _cheapest(self, costs: Floats) -> Solution:
        extra = costs - self._uncertainty.nominal
        items = extra.nonzero()[0]
        solution = cheapest(self._oracle, items, extra[items])
        return self._known.setdefault(solution.tobytes(), solution)
