"""One run of the link transmission model: its packets, and the tables that it changes."""

from dataclasses import dataclass

import numpy as np

from routeplan.demand.departures import Departures
from routeplan.graphs.arrays import Floats, Ints
from routeplan.traffic.loading.arrivals import Arrivals
from routeplan.traffic.loading.records import NONE, PACKET, PASSAGE, Rows
from routeplan.traffic.loading.transmission import advance

# Packets are a fraction of a vehicle in a small plan, and grow so as to keep the work in bounds.
SMALLEST_PACKET, USUAL_PACKET = 0.25, 5.0
USUAL_PASSAGES, MOST_PASSAGES = 100_000, 300_000
FEWEST_PACKETS, MOST_PACKETS = 4, 5000  # in a stream
MEMORY_S = 60.0  # about a signal's cycle
MEMORY_S_PER_VEHICLE = 15.0  # of a packet, so that several packets fall within it


def packet_size(vehicles: Floats, links: Floats | Ints) -> float:
    """For streams of this many vehicles, which pass about this many links."""
    work = float(vehicles @ links)
    usual = min(max(SMALLEST_PACKET, work / USUAL_PASSAGES), USUAL_PACKET)
    return max(usual, work / MOST_PASSAGES, float(vehicles.max()) / MOST_PACKETS)


@dataclass(frozen=True)
class Demand:
    """Vehicles that leave one zone in the same way."""

    vehicles: Floats
    home: Ints  # the link on which they wait
    state: Ints
    starts_s: Floats  # from which the departure curve counts


class Run:
    def __init__(
        self, links: Rows, turns: Rows, streams: Demand, departures: Departures, size: float
    ) -> None:
        self.links, self._turns = links, turns
        stream, share, middle, head_s, tail_s = _packets(streams.vehicles / size, departures)
        head_s, tail_s = head_s + streams.starts_s[stream], tail_s + streams.starts_s[stream]
        # Those who are ready at the same moment take turns, so that their streams advance together.
        order = np.lexsort((middle, head_s, streams.home[stream]))
        self.stream = stream[order]  # of each packet

        self.packets = np.zeros(len(order), PACKET)
        self.packets["vehicles"] = share[order] * streams.vehicles[self.stream]
        self.packets["state"] = streams.state[self.stream]
        self._size = float(self.packets["vehicles"].max())
        self.memory_s = max(MEMORY_S, MEMORY_S_PER_VEHICLE * self._size)
        self._passages = self._at_home(streams.home[self.stream], head_s[order], tail_s[order])
        self._count = len(order)
        self._event_s, self._event_link = _tournament(
            np.where(links["front"] == NONE, np.inf, links["ready_s"])
        )

    @property
    def passages(self) -> Rows:
        """In the order in which they began. The first are the packets' waits at home."""
        return self._passages[: self._count]

    @property
    def next_event_s(self) -> float:
        """Infinite once all are safe."""
        return float(self._event_s[1])

    def reserve(self, passages: int) -> None:
        more = np.empty(passages, PASSAGE)
        more[: self._count] = self.passages
        self._passages = more

    def advance(self, options: Rows, first_option: Ints, until_s: float = np.inf) -> None:
        while self.next_event_s < until_s:
            if self._count == len(self._passages):
                self.reserve(2 * self._count)
            tables = self.links, self._turns, self.packets, self._passages, options, first_option
            events = self._event_s, self._event_link
            self._count = advance(*tables, *events, self._count, until_s, self._size, self.memory_s)

    def arrivals(self) -> Arrivals:
        """By stream, once all are safe."""
        last = np.zeros(len(self.packets), dtype=np.int64)
        np.maximum.at(last, self.passages["packet"], np.arange(self._count))
        safe = self.passages[last]
        vehicles = self.packets["vehicles"].copy()
        return Arrivals(self.stream, vehicles, safe["head_s"].copy(), safe["tail_s"].copy())

    def _at_home(self, home: Ints, head_s: Floats, tail_s: Floats) -> Rows:
        """Line the packets up on their links."""
        passages, vehicles = np.zeros(len(home), PASSAGE), self.packets["vehicles"]
        homes, front, count = np.unique(home, return_index=True, return_counts=True)
        before = vehicles.cumsum() - vehicles
        passages["packet"], passages["link"] = np.arange(len(home)), home
        passages["behind"] = passages["packet"] + 1
        passages["behind"][front + count - 1] = NONE
        passages["number"] = before - np.repeat(before[front], count)
        passages["due_s"], passages["tail_s"], passages["turn_s"] = head_s, tail_s, np.inf
        self.links["front"][homes] = self.links["queue_end"][homes] = front
        self.links["ready_s"][homes] = head_s[front]
        self.links["entered"][homes] = np.add.reduceat(vehicles, front)
        return passages


def _packets(counts: Floats, departures: Departures) -> tuple[Ints, Floats, Floats, Floats, Floats]:
    """Streams cut into at least so many packets, equal within each stretch of the departure curve.

    Gives each one's stream, its share, the share gone at its middle, and its first and last start.
    """
    rise, duration_s = np.diff(departures.gone), np.diff(departures.times_s)
    cuts = np.ceil(np.outer(counts.clip(FEWEST_PACKETS), rise)).astype(np.int64).ravel()
    cell = np.repeat(np.arange(len(cuts)), cuts)
    place = np.arange(len(cell)) - (cuts.cumsum() - cuts)[cell]
    stream, stretch = np.divmod(cell, len(rise))
    share, spread_s = rise[stretch] / cuts[cell], duration_s[stretch] / cuts[cell]
    middle = departures.gone[stretch] + share * (place + 0.5)
    head_s = departures.times_s[stretch] + spread_s * place
    return stream, share, middle, head_s, head_s + spread_s


def _tournament(times_s: Floats) -> tuple[Floats, Ints]:
    """A binary tree whose leaves are the links, and whose nodes hold their earliest leaf."""
    width = 1 << max(len(times_s) - 1, 1).bit_length()
    event_s, link = np.full(2 * width, np.inf), np.arange(-width, width)
    event_s[width : width + len(times_s)] = times_s
    while (width := width // 2) >= 1:
        left = np.arange(2 * width, 4 * width, 2)
        winner = left + (event_s[left + 1] < event_s[left])
        event_s[width : 2 * width], link[width : 2 * width] = event_s[winner], link[winner]
    return event_s, link
