"""How many road closures it takes to cut all of a zone's routes."""

from collections import defaultdict
from itertools import count

from routeplan.evacuation.problem import Evacuation
from routeplan.graphs.arrays import Ints


def closures_to_cut(evacuation: Evacuation, routes: list[Ints]) -> int:
    users: dict[int, set[int]] = defaultdict(set)
    for number, route in enumerate(routes):
        for closure in evacuation.graph.closure[route].tolist():
            users[closure].add(number)
    return fewest_covering(
        {frozenset(cut) for cut in users.values()}, frozenset(range(len(routes)))
    )


def fewest_covering(sets: set[frozenset[int]], everything: frozenset[int]) -> int:
    """The size of a smallest set cover, by iterative deepening."""
    largest = [one for one in sets if not any(one < other for other in sets)]

    def covers(left: frozenset[int], size: int) -> bool:
        if not left:
            return True
        if size * max(len(one & left) for one in largest) < len(left):
            return False
        options = min(([one for one in largest if item in one] for item in left), key=len)
        return any(covers(left - one, size - 1) for one in options)

    return next(size for size in count(1) if covers(everything, size))
