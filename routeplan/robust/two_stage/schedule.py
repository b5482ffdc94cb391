"""One time limit, shared among the steps of a method."""

from collections.abc import Iterator
from contextlib import contextmanager

from routeplan.robust.deadline import Deadline


class Schedule:
    def __init__(self, seconds: float | None) -> None:
        self._whole = Deadline(seconds)
        self.limits_hit: list[str] = []

    @contextmanager
    def step(self, name: str, share: float) -> Iterator[Deadline]:
        """A step may take this share of the time that is left; what it saves goes to the next."""
        left = self._whole.seconds_left()
        deadline = Deadline(None if left is None else left * share)
        yield deadline
        if deadline.cut_short and name not in self.limits_hit:
            self.limits_hit.append(name)
