"""Looking at a small town's network by its drawn coordinates."""

import networkx as nx
import numpy as np

from routeplan.progress import Notes
from routeplan.roads.network import Access
from routeplan.roads.reading import read_network
from routeplan.roads.simplification import simplify
from tests.roads.osm import lon_lat


def pieces_of(town, folder, *, notes=None, bounds=None, **options):
    path = town.write(folder / "town.osm", bounds)
    return read_network(path, notes=Notes() if notes is None else notes, **options)


def network_of(town, folder, **options):
    return simplify(pieces_of(town, folder, **options))


def junction_at(network, at):
    lon, lat = lon_lat(*at)
    junctions = network.junctions
    (found,) = np.flatnonzero(np.hypot(junctions.lon - lon, junctions.lat - lat) < 1e-7)
    return found


def segment(network, start, end):
    tail, head = junction_at(network, start), junction_at(network, end)
    (found,) = np.flatnonzero((network.segments.tail == tail) & (network.segments.head == head))
    return found


def can_go(network, start, end, access=Access.OPEN):
    """Using nothing more restricted than `access`, and ignoring turn rules."""
    usable = network.segments.take(network.segments.access <= access)
    graph = nx.DiGraph(zip(usable.tail, usable.head, strict=True))
    graph.add_nodes_from(range(len(network.junctions)))
    return nx.has_path(graph, junction_at(network, start), junction_at(network, end))


def described(network):
    """All that a plan depends on, in order, as plain values."""
    columns = network.junctions.columns() | network.segments.columns()
    columns["shape"] = np.array([shape.wkt for shape in columns["shape"]])
    columns["delay_s"] = np.nan_to_num(columns["delay_s"], nan=-1)
    about = (network.banned_turns, network.mode, network.data_date, network.kept_junctions)
    return {name: column.tolist() for name, column in columns.items()} | {
        "about": about,
        "true_ends": network.true_ends,
    }
