"""What a run says as it goes. It is all logged to "routeplan"; only the command line prints."""

import logging

log = logging.getLogger("routeplan")
log.addHandler(logging.NullHandler())


def step(doing: str, done: int = 0, total: int | None = None) -> None:
    """Announce the work in hand, such as "Reading the roads"."""
    log.info(doing, extra={"progress": (done, total)})


class Notes(list[str]):
    """How the inputs were understood: sentences for the planner, kept in the plan."""

    def add(self, sentence: str) -> None:
        if sentence not in self:
            self.append(sentence)
            log.warning(sentence)
