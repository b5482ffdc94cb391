"""Small plans made by hand, whose figures can be checked by eye.

    n1 ---- Ridge Road ---- n2 -- Ridge Road -- n3  (School)
    |                       |
Oak Street              Pine Street
    |                       |
    n4 --- Marin Avenue --- n5 - Marin Avenue - n6  (Fairground)
    |
Canyon Lane
    |
    n7
"""

import polyline

from routeplan.plan.document import PlanDocument

NODES = {
    "n1": (-122.27, 37.905),
    "n2": (-122.26, 37.905),
    "n3": (-122.25, 37.905),
    "n4": (-122.27, 37.9),
    "n5": (-122.26, 37.9),
    "n6": (-122.25, 37.9),
    "n7": (-122.27, 37.895),
    "n8": (-122.255, 37.893),
}
ROADS = {
    "s1": ("n4", "n5", "Marin Avenue", 60, 880),
    "s2": ("n5", "n6", "Marin Avenue", 60, 880),
    "s3": ("n4", "n1", "Oak Street", 50, 560),
    "s4": ("n1", "n2", "Ridge Road", 70, 880),
    "s5": ("n2", "n3", "Ridge Road", 70, 880),
    "s6": ("n7", "n4", "Canyon Lane", 80, 560),
    "s7": ("n5", "n2", "Pine Street", 40, 560),
}


def segment(start, end, name, time_s, length_m):
    return {
        "from": start,
        "to": end,
        "name": name,
        "kind": "secondary" if name == "Marin Avenue" else "residential",
        "road": "-".join(sorted((start, end))),
        "time_s": time_s,
        "max_delay_s": time_s + 300,
        "length_m": length_m,
        "coordinates": [NODES[start], NODES[end]],
    }


def route(label, segments, **more):
    return {
        "label": label,
        "segments": segments,
        "destination": "School" if segments[-1] == "s5" else "Fairground",
        "time_s": sum(ROADS[key][3] for key in segments),
        "length_m": sum(ROADS[key][4] for key in segments),
    } | more


def zone(name, node, status="routed", **more):
    lon, lat = NODES[node]
    return {"name": name, "status": status, "origin": {"node": node, "lat": lat, "lon": lon}} | more


def box(west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {"type": "Polygon", "coordinates": [ring]}


def street(name, *nodes, **more):
    line = polyline.encode([NODES[node] for node in nodes], geojson=True)
    return {"name": name, "kind": "residential", "lines": [line]} | more


def village():
    """As plan.json holds it, with one incident allowed for.

    In Centre's worst case both routes take 120 + 360 x = 190 + 370 (1 - x), so x = 44 / 73.
    """
    centre = zone(
        "Centre",
        "n4",
        geometry=box(-122.273, 37.898, -122.265, 37.903),
        routes=[route("A", ["s1", "s2"], hazard_time_s=30), route("B", ["s3", "s4", "s5"])],
        worst_case_s=336.986,
        lower_bound_s=336.986,
        fastest_route_worst_case_s=480,
        worst_case_delays_s={"s1": 216.986, "s4": 146.986},
        worst_case_by_k_s=[480, 336.986],
        closures_to_cut=2,
    )
    canyon = zone(
        "Canyon",
        "n7",
        routes=[route("A", ["s6", "s1", "s2"]), route("B", ["s6", "s3", "s4", "s5"], spare=True)],
        worst_case_s=580,
        lower_bound_s=580,
        fastest_route_worst_case_s=580,
        worst_case_delays_s={"s6": 380},
        worst_case_by_k_s=[580, 580],
        unavoidable_segments=["s6"],
        closures_to_cut=1,
    )
    return {
        "about": {"name": "village", "data_date": "2024-05-01"},
        "settings": {
            "k": 2,
            "budget": 1,
            "slowdown": 1,
            "delay_s": 300,
            "method": "refined",
            "solver": "highs",
        },
        "zones": [
            centre,
            canyon,
            zone("Island", "n8", "no_route", reason="No road leads from it to safety."),
            zone("Showground", "n6", "already_safe", reason="It lies at a destination."),
        ],
        "destinations": [
            {"name": name, "lon": NODES[node][0], "lat": NODES[node][1], "nodes": [node]}
            for name, node in (("School", "n3"), ("Fairground", "n6"))
        ],
        "hazards": [{"factor": 1, "geometry": box(-122.276, 37.892, -122.265, 37.902)}],
        "segments": {key: segment(*road) for key, road in ROADS.items()},
        "streets": [
            street("Marin Avenue", "n4", "n5", "n6", kind="secondary"),
            street("Ridge Road", "n1", "n2", "n3"),
            street("Oak Street", "n4", "n1"),
            street("Pine Street", "n5", "n2"),
            street("Canyon Lane", "n7", "n4"),
            street("Peñasco Way", "n6", "n3"),
        ],
    }


def busy_village():
    """With vehicles, a neighbourhood with one way out, and a chosen link."""
    plan = village()
    for place, vehicles in zip(plan["zones"], (1500, 300, 40, 0), strict=True):
        place["vehicles"] = vehicles
        for way, share in zip(place.get("routes", []), (2 / 3, 1 / 3), strict=False):
            way["share"] = share
            place["clearance_s"] = 7320
    loads = {"s1": 1200, "s2": 1200, "s3": 600, "s4": 600, "s5": 600, "s6": 300}
    for key, vehicles in loads.items():
        plan["segments"][key] |= {"vehicles": vehicles, "capacity_vph": max(300, vehicles / 2)}
    bottleneck = {"segment": "s1", "name": "Marin Avenue", "vehicles": 1200, "capacity_vph": 600}
    plan["clearance"] = {
        "time_s": 7320,
        "time_90_s": 6600,
        "lower_bound_s": 7200,
        "fastest_routes_time_s": 10920,
        "fastest_routes_time_90_s": 9840,
        "vehicles": 1840,
        "stranded": 40,
        "shelter_shortfall": 25,
        "curve": [[0, 0], [120, 0], [7320, 1800]],
        "fastest_routes_curve": [[0, 0], [120, 0], [10920, 1800]],
        "bottlenecks": [bottleneck | {"busy_s": 7200, "closed_time_s": 21780}],
        "balance": {
            "time_before_s": 9000,
            "mean_worst_case_before_s": 450,
            "mean_worst_case_s": 458.493,
        },
    }
    plan["one_way_out"] = [
        {
            "name": "Canyon Lane",
            "choke_street": "Canyon Lane",
            "choke_point": NODES["n4"],
            "street_length_m": 560,
            "homes": 150,
            "geometry": {"type": "MultiLineString", "coordinates": [[NODES["n7"], NODES["n4"]]]},
        }
    ]
    link = {"name": "Oak Street", "segments": ["s3"], "length_m": 560}
    plan["construction"] = {
        "segments": ["s3"],
        "length_m": 560,
        "objective_s": 500,
        "lower_bound_s": 475,
        "bound": "compact MILP",
        "mean_worst_case_s": 458.493,
        "rule": "knee",
        "links": [link | {"saving_s": 71.507, "second_way_out": ["Centre"]}],
        "curve": [
            {"length_m": 0, "mean_worst_case_s": 530},
            {"length_m": 560, "mean_worst_case_s": 458.493},
        ],
    }
    return plan


def planned_village():
    """A town plan: Centre's 1,500 take Ridge Road, their slower route, and Canyon's 300 Marin."""
    plan = busy_village()
    del plan["construction"], plan["zones"][2:]
    plan["settings"]["balance"] = True
    for place, shares in zip(plan["zones"], ((0, 1), (1, 0)), strict=True):
        for way, share in zip(place["routes"], shares, strict=True):
            way["share"] = share
    plan["zones"][0] |= {"bus_seats": 45, "part_of": "Town", "streets": ["Elm Court"]}
    plan["zones"][1]["clearance_s"] = 2000
    for key, vehicles in {"s1": 300, "s2": 300, "s3": 1500, "s4": 1500, "s5": 1500}.items():
        plan["segments"][key] |= {"vehicles": vehicles, "capacity_vph": 750}
    plan["segments"]["s4"] |= {"lanes": 1, "lanes_assumed": True}
    for place, vehicles in zip(plan["destinations"], (1500, 300), strict=True):
        place["vehicles"] = vehicles
    lon, lat = NODES["n4"]
    streams = [
        {"to_segment": "s3", "vehicles": 1500, "zones": ["Centre"], "destinations": ["School"]},
        {"from_segment": "s6", "to_segment": "s1", "vehicles": 300, "zones": ["Canyon"]}
        | {"destinations": ["Fairground"]},
    ]
    busiest = {"segment": "s4", "name": "Ridge Road", "vehicles": 1500, "capacity_vph": 750}
    plan["clearance"] |= {
        "vehicles": 1800,
        "stranded": 0,
        "shelter_shortfall": 0,
        "unguided_time_s": 10920,
        "bottlenecks": [busiest | {"busy_s": 7200, "extra_lane_time_s": 3720}],
        "control_points": [
            {"node": "n4", "lon": lon, "lat": lat, "name": "Marin Avenue & Oak Street"}
            | {"streams": streams}
        ],
        "closures": [
            {"segment": "s4", "name": "Ridge Road", "time_s": 8760, "lower_bound_s": 8640}
            | {"switches": {"Centre": {"A": 1}}},
            {"segment": "s6", "name": "Canyon Lane", "time_s": 7320, "lower_bound_s": 3600}
            | {"stranded": 300, "switches": {"Canyon": {}}},
        ],
    }
    plan["accounts"] = {"given": 1900, "beyond_roads": 100, "kept": 1800, "routed": 1800}
    return plan


def threatened_village():
    """A fire from the south takes Canyon Lane at 20 minutes; one from the east, Marin Avenue."""
    plan = planned_village()
    timeline = {
        "times_s": [0, 1200, 7320],
        "at_home": [1800, 0, 0],
        "on_road": [0, 1300, 0],
        "safe": [0, 400, 1700],
        "caught": [0, 100, 100],
        "queues": {"s3": [0, 900, 0]},
    }
    race = {"caught": 100, "least_caught": 90, "latest_order_s": -610, "timeline": timeline}
    south = race | {
        "name": "south wind",
        "fronts": [
            {"time_s": time_s, "geometry": box(-122.276, 37.89, -122.265, north)}
            for time_s, north in ((600, 37.893), (1200, 37.896))
        ],
        "lost_s": {"s6": 1200},
        "caught_by_zone": {"Canyon": 100},
        "leave_by_s": {"Canyon": -610, "Centre": 1550},
    }
    east = {
        "name": "east wind",
        "fronts": [{"time_s": 900, "geometry": box(-122.262, 37.89, -122.245, 37.901)}],
        "lost_s": {"s1": 900, "s2": 900},
        "shares": {"Canyon": {"B": 1}},
        "caught": 0,
        "latest_order_s": 300,
        "timeline": timeline | {"safe": [0, 500, 1800], "caught": [0, 0, 0]},
    }
    plan["futures"] = [east, south]
    plan["clearance"] |= race
    plan["segments"]["s6"]["lost_s"] = 1200
    refuge = {"name": "Quarry", "lon": -122.263, "lat": 37.895, "distance_m": 610}
    plan["zones"][0] |= {"caught": 0, "leave_by_s": 1550}
    plan["zones"][1] |= {"caught": 100, "leave_by_s": -610, "refuge": refuge}
    return plan


def document(plan, **about):
    return PlanDocument.model_validate(plan | {"about": plan["about"] | about})
