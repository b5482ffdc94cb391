"""The local search for any convex set: exchange one solution at a time, judged by the master."""

from collections.abc import Iterator, Sequence

from routeplan.robust.arrays import Solution
from routeplan.robust.deadline import Deadline
from routeplan.robust.evaluation import evaluate
from routeplan.robust.generation import Pool
from routeplan.robust.problem import Oracle, cheapest
from routeplan.robust.result import TOLERANCE, Evaluation
from routeplan.robust.uncertainty import Uncertainty

_CANDIDATES = 8
"""How many solutions are tried in each place."""


class Exchange:
    def __init__(
        self, oracle: Oracle, uncertainty: Uncertainty, pool: Pool, deadline: Deadline, solver: str
    ) -> None:
        self._oracle, self._uncertainty, self._solver = oracle, uncertainty, solver
        self._deadline, self._goal = deadline, pool.lower_bound * (1 + 2 * TOLERANCE)
        self._known = {solution.tobytes(): solution for solution in pool.solutions}

    def improve(self, starts: Sequence[Sequence[Solution]], k: int) -> list[Solution]:
        """At most k solutions that are no worse than any start."""
        best = min(map(self._evaluate, starts), key=lambda start: start.worst_case)
        while best.worst_case > self._goal:
            aim = best.worst_case * (1 - 10 * TOLERANCE)
            trials = map(self._evaluate, self._neighbours(best, k, aim))
            better = next((trial for trial in trials if trial.worst_case < aim), None)
            if better is None:
                break
            best = better
        return list(best.solutions)

    def _evaluate(self, solutions: Sequence[Solution]) -> Evaluation:
        return evaluate(solutions, self._uncertainty, self._solver)

    def _neighbours(self, present: Evaluation, k: int, aim: float) -> Iterator[list[Solution]]:
        """A newcomer can help only if it is cheap in the present worst case."""
        if self._deadline.passed():
            return
        extra = present.scenario - self._uncertainty.nominal
        items = extra.nonzero()[0]
        reply = cheapest(self._oracle, items, extra[items])
        self._known[reply.tobytes()] = reply
        ranked = sorted(self._known.values(), key=lambda each: present.scenario[each].sum())
        members = list(present.solutions)
        places = [len(members)] if len(members) < k else present.weights.argsort().tolist()
        for newcomer in ranked[:_CANDIDATES]:
            for place in places:
                if present.scenario[newcomer].sum() >= aim or self._deadline.passed():
                    return
                yield [*members[:place], newcomer, *members[place + 1 :]]
