"""Small towns for whole plans. Places are (east, north) in metres; roads take 0.1 s a metre."""

from itertools import count, pairwise

import shapely

from routeplan import Scenario, build_plan
from tests.roads.osm import Town, lon_lat

_numbers = count()


def at(east, north):
    lon, lat = lon_lat(east, north)
    return f"{lat},{lon}"


def box(west, south, east, north):
    return shapely.box(*lon_lat(west, south), *lon_lat(east, north))


def street(town, name, *points, **tags):
    return town.way(*points, name=name, **{"maxspeed": 36, **tags})


def grid(side, block=100, main_every=0):
    """Avenues run north and streets east; every `main_every`th of each is a main road."""
    town, marks = Town(), [block * n for n in range(side)]
    for n, mark in enumerate(marks):
        kind = "secondary" if main_every and n % main_every == 0 else "residential"
        street(town, f"Avenue {n}", *[(mark, north) for north in marks], highway=kind)
        street(town, f"Street {n}", *[(east, mark) for east in marks], highway=kind)
    return town


def with_stubs(town, *junctions):
    """Short dead ends, which make these places true junctions."""
    for east, north in junctions:
        street(town, None, (east, north), (east + 11, north + 17))
    return town


def scenario_for(town, folder, **settings):
    return Scenario(network=town.write(folder / f"town-{next(_numbers)}.osm"), **settings)


def plan_for(town, folder, **settings):
    return build_plan(scenario_for(town, folder, **settings))


def streets_of(plan, route):
    names = [plan.segments[segment].name for segment in route.segments]
    return [name for before, name in pairwise([None, *names]) if name != before]
