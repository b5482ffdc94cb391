"""The tables that the link transmission model runs on. Numba reads their rows as records."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.void]
Row = Any  # one of them, inside a kernel

NONE = -1  # in place of a row's number
UNRANKED = -1  # a link whose traffic neither gives way nor is given way to

# A stretch of road on which nobody joins or leaves, a zone's queue at home, or an exit.
LINK = np.dtype(
    [
        ("time_s", "f8"),  # without queues
        ("wave_s", "f8"),  # for room that is freed at its end to reach its start
        ("storage", "f8"),  # the vehicles that it holds in a jam
        ("entry_headway_s", "f8"),
        ("exit_headway_s", "f8"),  # longer at a signal or a stop sign
        ("jam_headway_s", "f8"),  # for vehicles that come out of a jam
        ("lanes", "f4"),
        ("entry_bearing", "f4"),  # in radians, from the junction at that end along the link
        ("exit_bearing", "f4"),
        ("rank", "i2"),  # the higher has the right of way at its end
        ("staffed", "?"),  # an officer directs the junction at its end
        ("sibling", "i4"),  # the next link that ends at the same junction, in a ring
        ("first_turn", "i4"),  # its turns, one for each link out of that junction
        ("stop_turn", "i4"),
        ("slot", "i4"),  # its place among the links out of the junction at its start
        # The rest change as it runs. First its passages, which form a list from front to back.
        ("front", "i4"),
        ("back", "i4"),
        ("queue_end", "i4"),  # the last that is known to have come up to the queue
        ("freeing", "i4"),  # the one whose room the next to enter takes
        ("option", "i4"),  # what its front has chosen
        ("wants", "i4"),  # the link that this leads to
        ("first_waiting", "i4"),  # a list of the links that want this one
        ("next_waiting", "i4"),
        ("forces", "i4"),  # a link that it may overfill, to undo a gridlock
        ("entered", "f8"),  # vehicles so far
        ("entry_free_s", "f8"),
        ("exit_free_s", "f8"),
        ("ready_s", "f8"),  # when its front could leave, but for the next link
        ("busy_s", "f8"),  # how much of its recent capacity it has used, as of `moved_s`
        ("moved_s", "f8"),
        ("locked_s", "f8"),  # when it was caught in a gridlock
    ],
    align=True,
)
_STARTS_AT_NONE = (
    *("sibling", "front", "back", "queue_end", "freeing"),
    *("wants", "first_waiting", "next_waiting", "forces"),
)

# The recent traffic from one link into another.
TURN = np.dtype([("link", "i4"), ("vehicles", "f8"), ("moved_s", "f8")], align=True)

# A few vehicles that travel together. Its `state` numbers the options that it has next.
PACKET = np.dtype([("vehicles", "f8"), ("held_s", "f8"), ("state", "i4")], align=True)

# A way on: into a link, or to safety if that is NONE. `lead_s` is a drive that comes first.
OPTION = np.dtype([("link", "i4"), ("state", "i4"), ("lead_s", "f8"), ("cost_s", "f8")])

# One packet's time on one link. Its vehicles leave evenly from `head_s` to `tail_s`.
PASSAGE = np.dtype(
    [
        ("packet", "i4"),
        ("link", "i4"),
        ("behind", "i4"),  # the link's next passage
        ("number", "f8"),  # the vehicles that entered the link before it
        ("due_s", "f8"),  # when its head would leave, without queues
        ("turn_s", "f8"),  # when its turn at the link's end began; infinite until it has left
        ("head_s", "f8"),
        ("tail_s", "f8"),
    ],
    align=True,
)


def empty_links(count: int) -> Rows:
    """Links that take no time, hold and pass any number, and meet no other."""
    links = np.zeros(count, LINK)
    for name in _STARTS_AT_NONE:
        links[name] = NONE
    links["storage"], links["locked_s"] = np.inf, np.inf
    links["lanes"], links["rank"] = 1, UNRANKED
    return links
