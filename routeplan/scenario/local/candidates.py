"""Roads that could be built."""

from dataclasses import replace

import shapely

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.scenario import limits
from routeplan.scenario.inputs import Link
from routeplan.scenario.reading.dataset import Dataset, Row, blaming
from routeplan.scenario.reading.features import read_features, shapes_of
from routeplan.scenario.sources import Source


def read_candidates(source: Source, notes: Notes) -> list[Link]:
    dataset = read_features(source, notes)
    if len(dataset.rows) > limits.PLACES:
        raise InputError(f"{dataset.label} has more links than the limit of {limits.PLACES:,}.")
    if cost := dataset.column("cost"):
        notes.add(f"The {cost!r} of a link in {dataset.label} is in kilometres of ordinary road.")
    links = [_link(dataset, row) for row in dataset.rows]
    links.sort(key=lambda link: (link.name, link.line.bounds))
    return [replace(link, name=link.name or f"Link {n}") for n, link in enumerate(links, 1)]


def _link(dataset: Dataset, row: Row) -> Link:
    lines = [shape for shape in shapes_of(row) if shape.geom_type == "LineString"]
    line = shapely.line_merge(shapely.MultiLineString(lines)) if len(lines) != 1 else lines[0]
    with blaming(row.where):
        if line.geom_type != "LineString":
            raise InputError("a candidate link is one unbroken line, drawn from road to road.")
        column = dataset.column("cost")
        cost = dataset.number(row, column) if column and row.text(column) else None
        if cost is not None and cost < 0:
            raise InputError(f"its cost is {cost:g}. Give a number from 0 up.")
        return Link(row.text(dataset.column("name")), line, row.where, cost, dataset.speed(row))
