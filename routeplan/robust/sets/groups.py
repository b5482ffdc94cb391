"""Which items need a column in the adversary's LP over a budgeted set.

Among items that lie in exactly the same solutions, the adversary spends on those of largest
deviation first. The groups of such items are kept by partition refinement: each new solution
splits those that it takes in part. Only a group's leading items get a column.
"""

import numpy as np

from routeplan.graphs.arrays import Int32s, Unsigned
from routeplan.graphs.compiled import compiled
from routeplan.robust.arrays import Floats, Indices, Solution, SparseColumns

_FIRST_ROOM = 1024
"""Entries to begin with: enough for ten routes across a county."""


class Groups:
    """The solutions' items lie in one list, from position 1, so that 0 can mean none.

    An item's slot is the position at which it first appears there. A group's number is where
    its members' slots begin in `roster`, which lists them by falling deviation.
    """

    def __init__(self, deviation: Floats) -> None:
        self._deviation = deviation
        # A sparse set (Briggs and Torczon), which needs no clearing: the list confirms an entry.
        self._slot_of = np.empty(len(deviation), np.uint32)
        self._starts = np.ones(1, np.int64)
        self._roster_end = 1
        self._allot(np.zeros((7, 0), np.int64), _FIRST_ROOM)
        self.columns = 0
        """The LP's columns for items are numbered from 1 to this."""

    def add(self, solution: Solution) -> Indices:
        """Split the groups by a solution, given by falling deviation. Gives those that changed."""
        start = self._starts.item(-1)
        end = start + len(solution)
        if end > len(self._items):
            self._allot(self._tables, 2 * end)
        self._items[start:end] = solution
        changed = np.empty(2 * len(solution), np.int64)
        tables = self._items, self._slot_of, self._roster, self._group, self._size, self._times
        count, self._roster_end = _split(solution, start, *tables, self._roster_end, changed)
        self._starts = np.concatenate((self._starts, (end,)))
        return changed[:count]

    def new_columns(
        self, groups: Indices, leading: int, solutions: int, unit: float
    ) -> SparseColumns:
        """Those that the groups' `leading` items still lack.

        Row 0 is the budget's, and the rows from 1 are those of the first `solutions` solutions.
        """
        tables = self._items, self._roster, self._group, self._size, self._column, self.item_in
        most = min(len(groups) * leading, len(self._items))
        firsts, rows = np.empty(most + 1, np.int32), np.empty(most * (solutions + 1), np.int32)
        values, starts = np.empty(len(rows)), self._starts[: solutions + 1]
        fixed = *tables, self.columns, self._deviation, unit
        count = _new_columns(groups, leading, starts, *fixed, firsts, rows, values)
        self.columns += count
        return SparseColumns(count, firsts.item(count), firsts, rows, values)

    def groups_of(self, items: Indices) -> Indices:
        return self._group.take(self._slot_of.take(items))

    def columns_of(self, items: Indices) -> Indices:
        """0 for an item that has none."""
        return self._column.take(self._slot_of.take(items))

    def _allot(self, old: Indices, room: int) -> None:
        self._tables = np.zeros((len(old), room), np.int64)
        self._tables[:, : old.shape[1]] = old
        rows: list[Indices] = list(self._tables)
        self._items, self._roster, self._size, self.item_in = rows[:4]
        self._group, self._times, self._column = rows[4:]  # by slot


@compiled
def _split(
    solution: Indices,
    start: int,
    items: Indices,
    slot_of: Unsigned,
    roster: Indices,
    group: Indices,
    size: Indices,
    times: Indices,
    roster_end: int,
    changed: Indices,
) -> tuple[int, int]:
    """Gives the number of groups written to `changed`, and the roster's new end."""
    for at in range(len(solution)):
        slot = slot_of[solution[at]]
        if not (0 < slot < start + at and items[slot] == solution[at]):
            slot_of[solution[at]] = start + at
        times[slot_of[solution[at]]] += 1
    count = 0
    for at in range(len(solution)):
        old, repeats = group[slot_of[solution[at]]], times[slot_of[solution[at]]]
        if repeats == 0:  # It was dealt with, along with an earlier item of its group.
            continue
        new, members = roster_end, 0
        for later in range(at, len(solution)):
            other = slot_of[solution[later]]
            if group[other] == old and times[other] == repeats:
                roster[new + members], times[other] = other, 0
                members += 1
                if members == size[old]:
                    break
        if members == size[old]:  # The solution takes the whole group.
            continue
        if old:
            size[old] -= members
            changed[count] = old
            count += 1
        for member in range(new, new + members):
            group[roster[member]] = new
        size[new], changed[count] = members, new
        count, roster_end = count + 1, new + members
    return count, roster_end


@compiled
def _new_columns(
    groups: Indices,
    leading: int,
    starts: Indices,
    items: Indices,
    roster: Indices,
    group: Indices,
    size: Indices,
    column: Indices,
    item_in: Indices,
    columns: int,
    deviation: Floats,
    unit: float,
    firsts: Int32s,
    rows: Int32s,
    values: Floats,
) -> int:
    """Write the columns to `firsts`, `rows` and `values`, and give their number."""
    count = entries = 0
    for own in groups:
        at, left = own, leading if leading < size[own] else size[own]
        while left:
            slot, at = roster[at], at + 1
            if group[slot] != own:  # It has moved to a later group.
                continue
            left -= 1
            if column[slot]:
                continue
            item, firsts[count] = items[slot], entries
            count += 1
            column[slot], item_in[columns + count] = columns + count, item
            rows[entries], values[entries] = 0, 1.0
            entries += 1
            for row in range(1, len(starts)):
                repeats = 0
                for place in range(np.uint64(starts[row - 1]), np.uint64(starts[row])):
                    repeats += items[place] == item
                if repeats:
                    rows[entries], values[entries] = row, -deviation[item] / unit * repeats
                    entries += 1
    firsts[count] = entries
    return count
