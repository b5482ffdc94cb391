"""Seeded towns with every kind of rule, and the same as another mapper would have drawn them."""

import copy
import random
from itertools import pairwise

from tests.roads.osm import Town

_WAY_TAGS = [
    *[{}] * 6,
    *({"oneway": "yes"}, {"oneway": "-1"}, {"maxspeed": 50}, {"highway": "secondary", "lanes": 4}),
    *(
        {"access": "private"},
        {"access": "no"},
        {"highway": "service"},
        {"highway": "service", "oneway": "yes"},
        {"highway": "footway"},
    ),
]
_BARRIERS = [{"barrier": "bollard"}, {"barrier": "gate"}, {"barrier": "gate", "access": "private"}]


def random_town(seed, size=5):
    """A crooked grid with gaps. Each block is one way of four points."""
    rng, town = random.Random(seed), Town()

    def near(east, north):
        return east + rng.randint(-20, 20), north + rng.randint(-20, 20)

    corner = {(i, j): near(300 * i, 300 * j) for i in range(size) for j in range(size)}
    ways_at = {at: [] for at in corner.values()}
    for (i, j), start in corner.items():
        for east, north in ((1, 0), (0, 1)):
            if (end := corner.get((i + east, j + north))) and rng.random() < 0.85:
                bends = [near(300 * i + step * east, 300 * j + step * north) for step in (100, 200)]
                name = f"Row {j}" if east else f"Column {i}"
                way = town.way(start, *bends, end, name=name, **rng.choice(_WAY_TAGS))
                ways_at[start].append(way)
                ways_at[end].append(way)
                if rng.random() < 0.1:
                    town.node(rng.choice(bends), **rng.choice(_BARRIERS))
    for at, ways in ways_at.items():
        if len(ways) > 2 and rng.random() < 0.4:
            source, target = rng.sample(ways, 2)
            town.restrict(
                rng.choice(["no_left_turn", "no_left_turn", "only_straight_on"]), source, at, target
            )
    return town


def redrawn(town, seed):
    """Ways split and turned round, and everything in another order."""
    rng, town = random.Random(seed), copy.deepcopy(town)
    parts_of, ways = {}, []
    for way in town.ways:
        nodes, tags = way["nodes"], way["tags"]
        cuts = [0, *(i for i in range(1, len(nodes) - 1) if rng.random() < 0.5), len(nodes) - 1]
        parts = [
            {"type": "way", "nodes": nodes[a : b + 1], "tags": dict(tags)}
            for a, b in pairwise(cuts)
        ]
        for part in parts:
            if rng.random() < 0.5:
                part["nodes"].reverse()
                if "oneway" in tags:
                    part["tags"]["oneway"] = {"yes": "-1", "-1": "yes"}[tags["oneway"]]
        parts_of[way["id"]] = parts
        ways += parts
    rng.shuffle(ways)
    for number, way in enumerate(ways, 1):
        way["id"] = number
    for relation in town.relations:
        source, via, target = relation["members"]
        for member in (source, target):
            member["ref"] = next(
                p["id"] for p in parts_of[member["ref"]] if via["ref"] in p["nodes"]
            )
    town.ways = ways
    town.nodes = dict(rng.sample(sorted(town.nodes.items()), len(town.nodes)))
    rng.shuffle(town.relations)
    return town
