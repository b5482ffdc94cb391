"""What a run says as it goes. It is all logged to "routeplan"; only the command line prints."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("routeplan")
log.addHandler(logging.NullHandler())


def step(doing: str, done: int = 0, total: int | None = None) -> None:
    """Announce the work in hand, such as "Reading the roads"."""
    log.info(doing, extra={"progress": (done, total)})


@contextmanager
def quietly() -> Iterator[None]:
    """For work that is a step of something larger, and whose notes have been told once."""

    def refuse(_: logging.LogRecord) -> bool:
        return False

    log.addFilter(refuse)
    try:
        yield
    finally:
        log.removeFilter(refuse)


class CountNote(str):
    """A note that tells why a count may not be what was meant. The summary repeats it."""


class Notes(list[str]):
    """How the inputs were understood: sentences for the planner, kept in the plan."""

    def add(self, sentence: str) -> None:
        if sentence not in self:
            self.append(sentence)
            log.warning(sentence)
