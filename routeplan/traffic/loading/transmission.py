"""The link transmission model (Yperman, 2007), run from event to event on packets of vehicles.

A link keeps its vehicles in order, and has Newell's two rules: a vehicle leaves no sooner than its
free drive allows, and enters no sooner than the room of the vehicle one full link ahead has
travelled back to the start. Both ends pass at most their capacity. Links that want the same link
share it in proportion to their capacities.

A packet is a piece of fluid with a head and a tail. It takes a turn at each end of a link, as long
as its vehicles need. Turns never overlap, and lie between the packet's arrival and its tail's
leaving: so no result beats the lower bound, and a single queue's is exact.

The kernels and their constants share this one file because Numba renews its cache by file: a
change to a function that lay elsewhere would go unnoticed.
"""

import math
from collections.abc import Callable

import numpy as np

from routeplan.graphs.arrays import Floats, Ints
from routeplan.graphs.compiled import compiled
from routeplan.traffic.loading.records import NONE, Row, Rows

# The Highway Capacity Manual's, for a turn out of a minor road: the least gap that a driver takes,
# and the headway between drivers who take the same gap.
CRITICAL_GAP_S = 6.2
FOLLOW_UP_S = 3.3
WARY_S = 60.0  # our assumption: for how long after a vehicle has passed
# Our assumption: however busy the main road, 100 an hour push in or are let in, from each lane.
LONGEST_WAIT_S = 36.0

SATURATION_VPH = 1900.0  # a lane's flow while it has green; the Highway Capacity Manual's
CYCLE_S = 90.0  # our assumption, and SUMO's default
LOST_S = 5.0  # in each of the two phases; KLD's study of Berkeley, section 4.1
USABLE = 1 - 2 * LOST_S / CYCLE_S

TRICKLE = 1e-3  # vehicles; a turn with fewer of late is not in use
LANE_OFFSET = 1e-3  # radians between the two directions of a road

# Our assumptions.
FULL_WAIT_S = 60.0  # what a driver expects to wait for a road that is full
UNLOCK_S = 600.0  # for officers to get a gridlock moving

ROUNDING_S = 1e-9
_index: Callable[[int], int] = np.int64  # type: ignore[assignment]


@compiled
def advance(
    links: Rows,
    turns: Rows,
    packets: Rows,
    passages: Rows,
    options: Rows,
    first_option: Ints,
    event_s: Floats,
    event_link: Ints,
    count: int,
    until_s: float,
    size: float,
    memory_s: float,
) -> int:
    """Move traffic until that time, or until `passages` is full. Gives how many are now in use.

    `size` is a packet's usual number of vehicles. `memory_s` is how long a junction remembers its
    traffic, how long a packet must be held up to count as jammed, and how often one that is
    blocked looks again. `_index` spares compiling a function anew for each type of integer.
    """
    while event_s[1] < until_s and count < len(passages):
        now_s, link = event_s[1], event_link[1]
        own = links[link]
        option = first_option[packets[passages[own["front"]]["packet"]]["state"]]
        stop = first_option[packets[passages[own["front"]]["packet"]]["state"] + 1]
        if stop - option > 1:
            option = _choose(links, packets, passages, options, own, option, stop, now_s)
        own["option"], onward = option, _index(options[option]["link"])
        _wait_for(links, link, onward)

        if onward != NONE:
            enters_s = _enters_s(links, passages, own, options[option])
            if enters_s > now_s + ROUNDING_S:
                locked = enters_s == math.inf and _unlock(links, passages, options, link, now_s)
                wake_s = now_s if locked else min(enters_s, now_s + memory_s)
                _schedule(event_s, event_link, link, wake_s)
                continue
            link = _least_served(links, passages, options, link, now_s, memory_s)
            own = links[link]
            _wait_for(links, link, _index(NONE))

        passage, taken = passages[own["front"]], options[own["option"]]
        packet = packets[passage["packet"]]
        vehicles, packet["state"] = packet["vehicles"], taken["state"]
        due_s = passage["due_s"] + taken["lead_s"]
        on_road = own["exit_headway_s"] > 0
        packet["held_s"] = packet["held_s"] + now_s - due_s if on_road and now_s > due_s else 0.0
        jammed = packet["held_s"] > memory_s

        headway_s = max(own["exit_headway_s"], own["jam_headway_s"] if jammed else 0.0)
        entry_headway_s = 0.0
        if onward != NONE:
            target = links[onward]
            entry_headway_s = target["jam_headway_s"] if jammed else target["entry_headway_s"]
            if own["sibling"] != NONE and target["slot"] != NONE:
                hindered_s = _junction_headway_s(links, turns, link, onward, now_s, memory_s)
                headway_s = max(headway_s, hindered_s)
                turn = turns[own["first_turn"] + target["slot"]]
                turn["vehicles"] *= math.exp((turn["moved_s"] - now_s) / memory_s)
                turn["vehicles"] += vehicles
                turn["link"], turn["moved_s"] = onward, now_s

        # Fluids would pass side by side, so a packet makes up the time spent waiting for another.
        slack_s = size * max(own["exit_headway_s"], entry_headway_s)
        passage["turn_s"] = max(own["ready_s"], due_s, now_s - slack_s)
        passage["head_s"] = now_s
        passage["tail_s"] = max(
            passage["tail_s"] + taken["lead_s"], now_s + vehicles * max(headway_s, entry_headway_s)
        )
        own["exit_free_s"] = passage["turn_s"] + vehicles * headway_s
        own["busy_s"] *= math.exp((own["moved_s"] - now_s) / memory_s)
        own["busy_s"] += vehicles * (own["exit_headway_s"] if on_road else entry_headway_s)
        own["moved_s"], own["front"] = now_s, passage["behind"]
        own["ready_s"] = math.inf
        if own["front"] != NONE:
            own["ready_s"] = max(own["exit_free_s"], passages[own["front"]]["due_s"])
        _schedule(event_s, event_link, link, max(own["ready_s"], now_s))

        waiting = own["first_waiting"]
        while waiting != NONE:  # They may have waited for the room that is now on its way.
            other = links[waiting]
            enters_s = _enters_s(links, passages, other, options[other["option"]])
            if enters_s < event_s[len(event_s) // 2 + waiting]:
                _schedule(event_s, event_link, _index(waiting), max(enters_s, now_s))
            waiting = other["next_waiting"]

        if onward != NONE:
            target = links[onward]
            turn_s = max(target["entry_free_s"], passage["turn_s"])
            target["entry_free_s"] = turn_s + vehicles * entry_headway_s
            _enter(passages, target, onward, passage, count, vehicles)
            if target["front"] == count:
                _schedule(event_s, event_link, onward, target["ready_s"])
            count += 1
    return count


@compiled
def _enter(passages: Rows, own: Row, link: int, before: Row, number: int, vehicles: float) -> None:
    """Add a passage at the back of a link, for a packet that has just left the one `before`."""
    passage = passages[number]
    passage["packet"], passage["link"], passage["behind"] = before["packet"], link, NONE
    passage["number"], passage["turn_s"] = own["entered"], math.inf
    passage["due_s"] = before["head_s"] + own["time_s"]
    passage["tail_s"] = before["tail_s"] + own["time_s"]
    if own["back"] == NONE:
        own["freeing"] = own["queue_end"] = number
    else:
        passages[own["back"]]["behind"] = number
    if own["front"] == NONE:
        own["front"], own["ready_s"] = number, max(own["exit_free_s"], passage["due_s"])
    own["back"] = number
    own["entered"] += vehicles
    behind = passages[own["freeing"]]["behind"]
    while behind != NONE and passages[behind]["number"] <= own["entered"] - own["storage"]:
        own["freeing"], behind = behind, passages[behind]["behind"]


@compiled
def _enters_s(links: Rows, passages: Rows, own: Row, option: Row) -> float:
    """When a link's front can take this option; infinite while the link that it enters is full."""
    target = links[option["link"]]
    enters_s: float = max(
        passages[own["front"]]["due_s"] + option["lead_s"], target["entry_free_s"]
    )
    ahead = target["entered"] - target["storage"]
    if ahead >= 0 and own["forces"] != option["link"]:
        freeing = passages[target["freeing"]]
        left_s = freeing["turn_s"] + (ahead - freeing["number"]) * target["exit_headway_s"]
        enters_s = max(enters_s, left_s + target["wave_s"])
    return enters_s


@compiled
def _junction_headway_s(
    links: Rows, turns: Rows, link: int, onward: int, now_s: float, memory_s: float
) -> float:
    """The node model: the time that each vehicle of this turn needs now; 0 if nothing hinders it.

    A stream that gives way gets the capacity of gap acceptance, by Siegloch's formula.
    """
    own, target = links[link], links[onward]
    hindering = 0.0  # vehicles a second
    other = own["sibling"]
    while other != link:
        foe = links[other]
        other = foe["sibling"]
        if foe["rank"] < own["rank"]:
            continue
        for number in range(foe["first_turn"], foe["stop_turn"]):
            turn = turns[number]
            if turn["vehicles"] < TRICKLE:
                continue
            flow = turn["vehicles"] * math.exp((turn["moved_s"] - now_s) / memory_s) / memory_s
            if turn["link"] != onward:
                foe_target = links[turn["link"]]
                # Between equals, those who turn give way to those who go straight on.
                ahead = _straight(own, target) and not _straight(foe, foe_target)
                goes_first = ahead and foe["rank"] == own["rank"] and not own["staffed"]
                if not goes_first and _cross(own, target, foe, foe_target):
                    hindering += flow / foe["lanes"] if own["staffed"] else flow
            elif foe["rank"] > own["rank"] and target["lanes"] < own["lanes"] + foe["lanes"]:
                hindering += flow / foe["lanes"]  # One merges with the near lane alone.

    if hindering * memory_s < TRICKLE:
        return 0.0
    lanes = min(own["lanes"], target["lanes"])
    if own["staffed"]:
        # An officer gives a stream the time that the others leave, and at least half.
        green = max(USABLE - hindering * 3600 / SATURATION_VPH, USABLE / 2)
        return float(3600 / (SATURATION_VPH * green * lanes))
    # Drivers slow down to look only if there has been traffic to look for.
    wary = 1 - math.exp(-hindering * WARY_S)
    follow_up_s = wary * FOLLOW_UP_S + (1 - wary) * min(FOLLOW_UP_S, own["exit_headway_s"] * lanes)
    lane_s = follow_up_s * math.exp(hindering * (CRITICAL_GAP_S - FOLLOW_UP_S / 2))
    return float(min(lane_s, LONGEST_WAIT_S) / lanes)


@compiled
def _straight(link: Row, onward: Row) -> bool:
    """Within 45°."""
    return math.cos(link["exit_bearing"] - onward["entry_bearing"]) < -math.sqrt(0.5)


@compiled
def _cross(link: Row, onward: Row, other: Row, other_onward: Row) -> bool:
    """Whether two turns cross, with traffic on either side of the road: the map does not say."""
    for side in (LANE_OFFSET, -LANE_OFFSET):
        start = link["exit_bearing"] + side
        sweep = (onward["entry_bearing"] - side - start) % math.tau
        comes = (other["exit_bearing"] + side - start) % math.tau
        goes = (other_onward["entry_bearing"] - side - start) % math.tau
        if (comes < sweep) != (goes < sweep):
            return True
    return False


@compiled
def _choose(
    links: Rows,
    packets: Rows,
    passages: Rows,
    options: Rows,
    own: Row,
    first: int,
    stop: int,
    now_s: float,
) -> int:
    """The quickest option for a driver in the middle of the queue, whom every wait holds up."""
    behind = passages[own["queue_end"]]["behind"]
    while behind != NONE and passages[behind]["due_s"] <= now_s:
        own["queue_end"], behind = behind, passages[behind]["behind"]
    front = passages[own["front"]]
    queued = passages[own["queue_end"]]["number"] - front["number"]
    waits = 1 + max(queued, 0.0) / packets[front["packet"]]["vehicles"] / 2
    best, best_s = first, math.inf
    for number in range(first, stop):
        option = options[number]
        cost_s = option["cost_s"]
        if cost_s < best_s and option["link"] != NONE:
            wait_s = _enters_s(links, passages, own, option)
            wait_s -= max(now_s, front["due_s"] + option["lead_s"])
            cost_s += waits * (FULL_WAIT_S if wait_s == math.inf else max(wait_s, 0.0))
        if cost_s < best_s:
            best, best_s = number, cost_s
    return best


@compiled
def _wait_for(links: Rows, link: int, onward: int) -> None:
    """Move a link to the list of those that want another, or to none."""
    own = links[link]
    if own["wants"] == onward:
        return
    if own["wants"] != NONE:
        before = links[own["wants"]]["first_waiting"]
        if before == link:
            links[own["wants"]]["first_waiting"] = own["next_waiting"]
        else:
            while links[before]["next_waiting"] != link:
                before = links[before]["next_waiting"]
            links[before]["next_waiting"] = own["next_waiting"]
    own["wants"] = onward
    if onward != NONE:
        own["next_waiting"], links[onward]["first_waiting"] = links[onward]["first_waiting"], link


@compiled
def _least_served(
    links: Rows, passages: Rows, options: Rows, link: int, now_s: float, memory_s: float
) -> int:
    """Of the links that can enter the same one now, that which has used least of its capacity."""
    waiting = links[links[link]["wants"]]["first_waiting"]
    while waiting != NONE:
        best, other = links[link], links[waiting]
        if waiting != link and _enters_s(links, passages, other, options[other["option"]]) <= now_s:
            fading = math.exp((best["moved_s"] - other["moved_s"]) / memory_s)
            if other["busy_s"] < best["busy_s"] * fading:
                link = waiting
        waiting = other["next_waiting"]
    return link


@compiled
def _unlock(links: Rows, passages: Rows, options: Rows, link: int, now_s: float) -> bool:
    """If this link is in a ring of full links that has stood long enough, let them overfill.

    Brent's cycle detection ends the walk from a link that only waits behind such a ring.
    """
    here, mark, steps, locked_s = link, link, 0, 0.0
    while steps == 0 or here != mark:
        own = links[here]
        locked_s = max(locked_s, own["ready_s"])
        if own["wants"] == NONE or now_s < locked_s + UNLOCK_S:
            return False
        if _enters_s(links, passages, own, options[own["option"]]) < math.inf:
            return False
        if steps & (steps - 1) == 0:
            mark = here
        here, steps = own["wants"], steps + 1
        if here == link:
            for _ in range(steps):
                own = links[here]
                own["forces"], own["locked_s"] = own["wants"], min(own["locked_s"], locked_s)
                here = own["wants"]
            return True
    return False


@compiled
def _schedule(event_s: Floats, event_link: Ints, link: int, time_s: float) -> None:
    """Set a link's next event in a tournament tree, whose root, at 1, has the earliest."""
    node = len(event_s) // 2 + link
    event_s[node] = time_s
    while node > 1:
        winner = (node & ~1) + (event_s[node | 1] < event_s[node & ~1])
        node //= 2
        if event_s[node] == event_s[winner] and event_link[node] == event_link[winner]:
            break
        event_s[node], event_link[node] = event_s[winner], event_link[winner]
