"""From OpenStreetMap's restriction relations to runs of pieces that may not be driven."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from routeplan.progress import Notes
from routeplan.roads.network import Network
from routeplan.roads.osm.elements import Relation
from routeplan.roads.rules.access import HIERARCHY, Tags

Run = tuple[int, ...]
_CARS = HIERARCHY["drive"][:-1]


def banned_turns(
    network: Network, relations: list[Relation], pieces_of: dict[int, set[int]], notes: Notes
) -> tuple[Run, ...]:
    """`pieces_of` gives the pieces of each way that a relation names, if it is a road."""
    turns = _Turns(network, pieces_of)
    bans: set[Run] = set()
    faulty = 0
    for relation in relations:
        for restriction in _restrictions_on_cars(relation.tags):
            found = turns.bans(relation, restriction)
            faulty += found is None
            bans.update(found or ())
    if faulty:
        notes.add(
            f"Turn restrictions whose roads do not meet in the map data could not be applied "
            f"({faulty} in all)."
        )
    return tuple(sorted(bans))


def _restrictions_on_cars(tags: Tags) -> list[str]:
    """One that holds only at some hours is always kept, since nobody knows the hour of a fire."""
    excepted = {word.strip() for word in tags.get("except", "").split(";")}
    keys = [*(f"restriction:{vehicle}" for vehicle in _CARS), "restriction"]
    if tags.get("type") not in keys or excepted.intersection(_CARS):
        return []
    always = next((tags[key] for key in keys if key in tags), "")
    at_times = [tags.get(f"{key}:conditional", "") for key in keys]
    words = {part.split("@")[0].strip() for text in (always, *at_times) for part in text.split(";")}
    return [
        w for w in sorted(words) if w.startswith(("no_", "only_")) and not w.endswith("_on_red")
    ]


class _Turns:
    def __init__(self, network: Network, pieces_of: dict[int, set[int]]) -> None:
        self.pieces, self.ids, self.pieces_of = network.segments, network.junctions.id, pieces_of
        named = [piece for pieces in pieces_of.values() for piece in pieces]
        self.leaving: dict[int, list[int]] = defaultdict(list)
        for piece in np.flatnonzero(np.isin(self.pieces.tail, self.pieces.head[named])).tolist():
            self.leaving[self.pieces.tail[piece]].append(piece)

    def after(self, piece: int) -> list[int]:
        return self.leaving[self.pieces.head[piece]]

    def bans(self, relation: Relation, restriction: str) -> list[Run] | None:
        """None if the relation makes no sense; empty if it is about roads that we do not have."""

        def members(role: str, kind: str) -> list[int]:
            return [one.ref for one in relation.members if (one.role, one.type) == (role, kind)]

        def pieces(role: str) -> set[int]:
            return {piece for way in members(role, "w") for piece in self.pieces_of.get(way, ())}

        via_nodes, via_ways = members("via", "n"), members("via", "w")
        if not (members("from", "w") and members("to", "w") and (via_nodes or via_ways)):
            return None
        starts, ends, only = pieces("from"), pieces("to"), restriction.startswith("only_")
        if not starts or not (ends or only) or any(way not in self.pieces_of for way in via_ways):
            return []
        if via_ways:
            ways = [self.pieces_of[way] for way in via_ways]
            approaches = [run for start in starts for run in self.along(start, ways)]
        else:
            via = str(via_nodes[0])
            approaches = [(p,) for p in starts if self.ids[self.pieces.head[p]] == via]
        runs = [(*run, end) for run in approaches for end in self.after(run[-1]) if end in ends]
        if restriction.endswith("u_turn") and starts == ends and not via_ways:
            runs = [run for run in runs if self.pieces.road[run[0]] == self.pieces.road[run[1]]]
        if only and not ends:  # the one permitted turn leaves our roads
            return [(*run, other) for run in approaches for other in self.after(run[-1])]
        if not runs:
            # A turn that one-way streets already rule out needs no ban.
            return [] if not only and self.meet(starts, pieces("via") or ends) else None
        return self.departures(runs) if only else runs

    def along(self, start: int, ways: list[set[int]]) -> Iterator[Run]:
        """The runs from a piece that follow these ways, and have been on all of them."""
        inside = set().union(*ways)
        run = [start]
        while True:
            driven = set(self.pieces.road[run])
            onward = [
                p for p in self.after(run[-1]) if p in inside and self.pieces.road[p] not in driven
            ]
            if not onward:
                return
            run.append(onward[0])
            if all(way.intersection(run) for way in ways):
                yield tuple(run)

    def departures(self, runs: list[Run]) -> list[Run]:
        """Every way to set out on one of the runs and then leave them."""
        begun = {run[:length] for run in runs for length in range(1, len(run) + 1)}
        tried = ((*run, piece) for run in begun.difference(runs) for piece in self.after(run[-1]))
        return [run for run in tried if run not in begun]

    def meet(self, some: set[int], others: set[int]) -> bool:
        def ends(pieces: set[int]) -> set[int]:
            return {*self.pieces.tail[list(pieces)], *self.pieces.head[list(pieces)]}

        return bool(ends(some) & ends(others))
