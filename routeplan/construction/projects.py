"""What can be chosen: stretches of road, or candidate links. Each is paid for once."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from routeplan.evacuation.problem import Evacuation
from routeplan.graphs.arrays import Floats, Ints
from routeplan.roads.network import Access


@dataclass(frozen=True)
class Projects:
    needs: sparse.csr_array  # segments by projects
    length_m: Floats
    cost_m: Floats  # the length of ordinary road that costs as much


def projects_of(evacuation: Evacuation) -> Projects:
    return _links(evacuation) if evacuation.links else _stretches(evacuation)


def chosen_segments(evacuation: Evacuation, projects: Projects, chosen: Ints, driven: Ints) -> Ints:
    """Each open direction of what is chosen, and the sub-segments that routes begin on."""
    needed = projects.needs.sum(axis=1)
    covered = (needed > 0) & (projects.needs[:, chosen].sum(axis=1) == needed)
    numbers = np.arange(len(needed))
    is_open = evacuation.network.segments.access <= Access.LOCAL
    listed = (is_open & (evacuation.parent == numbers)) | np.isin(numbers, driven)
    return np.flatnonzero(covered & listed)


def _links(evacuation: Evacuation) -> Projects:
    segments = evacuation.network.segments
    links, own = zip(*evacuation.links, strict=True)
    rows, columns = np.concatenate(own), np.repeat(np.arange(len(own)), list(map(len, own)))
    needs = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (len(segments), len(own)))
    length_m = segments.length_m[[first for first, *_ in own]]
    costs = zip(links, length_m, strict=True)
    cost_m = np.array([length if link.cost is None else 1000 * link.cost for link, length in costs])
    return Projects(needs, length_m, cost_m)


def _stretches(evacuation: Evacuation) -> Projects:
    """The roads, cut wherever a point zone joins one, since its routes need only a part."""
    segments = evacuation.network.segments
    roads, road = np.unique(segments.road[evacuation.parent], return_inverse=True)
    road_m = np.zeros(len(roads))
    np.maximum.at(road_m, road, segments.length_m[evacuation.parent])

    # All the ends of segments, in order along each road. A project lies between two that follow.
    ends = np.c_[road.repeat(2), np.sort(evacuation.span).ravel()]
    marks, mark = np.unique(ends, axis=0, return_inverse=True)
    begins_project = np.r_[np.diff(marks[:, 0]) == 0, False]
    project_at = np.cumsum(begins_project) - begins_project
    first, last = project_at[mark.reshape(-1, 2)].T
    starts = np.r_[0, np.cumsum(last - first)]
    columns = np.arange(starts[-1]) + np.repeat(first - starts[:-1], last - first)
    length_m = (np.diff(marks[:, 1]) * road_m[marks[:-1, 0].astype(int)])[begins_project[:-1]]
    shape = len(segments), len(length_m)
    return Projects(
        sparse.csr_array((np.ones(len(columns)), columns, starts), shape), length_m, length_m
    )
