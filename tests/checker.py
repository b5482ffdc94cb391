"""Checks a plan.json against itself, with none of routeplan's code.

    python -m tests.checker PLAN.json

A plan describes only the roads that it uses. So every figure about its routes can be worked out
again, but not its lower bounds: `unlimited_routes_s` does that, given the whole network.
"""

import json
import math
import sys
from collections import Counter
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def faults(plan):
    """A sentence for each figure that is wrong. Takes a Plan, or plan.json as a dict."""
    plan = plan if isinstance(plan, dict) else json.loads(plan.model_dump_json(exclude_none=True))
    found = [
        f"{zone['name']}: {fault}"
        for zone in plan["zones"]
        if zone["status"] == "routed"
        for check in (_routes, _worst_case, _closures)
        for fault in check(zone, plan)
    ]
    if clearance := plan.get("clearance"):
        found += _traffic(plan)
        found += _clock(plan) if clearance.get("caught") is not None else ()
    return found


def _differ(stated, true, by=0.05):
    return not math.isclose(stated, true, rel_tol=1e-4, abs_tol=by)


def _routes(zone, plan):
    routes, segments = zone["routes"], plan["segments"]
    if len({tuple(route["segments"]) for route in routes}) != len(routes):
        yield "two of its routes are the same"
    if len(routes) > plan["settings"]["k"]:
        yield "it has more than k routes"
    ends = {place["name"]: set() for place in plan["destinations"]}
    for place in plan["destinations"]:
        ends[place["name"]].update(place["nodes"])
    for route in routes:
        driven, label = [segments[key] for key in route["segments"]], route["label"]
        if driven[0]["from"] != zone["origin"]["node"]:
            yield f"route {label} starts elsewhere"
        if any(one["to"] != after["from"] for one, after in pairwise(driven)):
            yield f"route {label} has a gap"
        if driven[-1]["to"] not in ends.get(route["destination"], ()):
            yield f"route {label} does not end at its destination"
        for key in ("time_s", "length_m"):
            if _differ(route[key], sum(segment[key] for segment in driven), by=0.2):
                yield f"route {label} has the wrong {key}"


def _worst_case(zone, plan):
    segments, settings = plan["segments"], plan["settings"]
    keys = sorted({key for route in zone["routes"] for key in route["segments"]})
    uses = np.array([[route["segments"].count(key) for key in keys] for route in zone["routes"]])
    time_s, most_s = (np.array([segments[k][c] for k in keys]) for c in ("time_s", "max_delay_s"))
    whole_mix = np.ones((1, len(uses)))
    true_s = _best_mix_s(uses.T, whole_mix, [1], time_s, most_s, settings["budget"])
    if _differ(zone["worst_case_s"], true_s):
        yield f"its worst case is {true_s:.1f} s, not {zone['worst_case_s']} s"
    if zone["lower_bound_s"] > true_s + 0.05:
        yield "its routes beat its lower bound"
    for_itself = not (settings.get("balance") or plan.get("construction"))
    improves = for_itself and settings["method"] in ("refined", "exact")
    if improves and true_s > zone["fastest_route_worst_case_s"] + 0.05:
        yield "the fastest route alone would do better"

    delay_s = np.array([zone["worst_case_delays_s"].get(key, 0) for key in keys])
    incidents = (delay_s[delay_s > 0] / most_s[delay_s > 0]).tolist()
    if max(incidents, default=0) > 1.001 or sum(incidents) > settings["budget"] + 0.01:
        yield "its worst delays exceed the budget"
    if _differ((uses @ (time_s + delay_s)).min(), true_s, by=0.2):
        yield "its worst delays do not give its worst case"


def _closures(zone, plan):
    """A closure stops a stretch of road in both directions."""
    routes = [route["segments"] for route in zone["routes"]]
    if any(key not in route for key in zone["unavoidable_segments"] for route in routes):
        yield "a route goes round an unavoidable segment"
    stopped = {}
    for number, route in enumerate(routes):
        for segment in map(plan["segments"].get, route):
            stopped.setdefault((segment["road"], *segment["span"]), set()).add(number)
    effects = set(map(frozenset, stopped.values()))
    fewest = min(
        size
        for size in range(1, len(routes) + 1)
        if any(len(set().union(*some)) == len(routes) for some in combinations(effects, size))
    )
    if zone["closures_to_cut"] != fewest:
        yield f"{fewest} closures cut its routes, not {zone['closures_to_cut']}"


def _traffic(plan):
    clearance, zones = plan["clearance"], plan["zones"]
    by_status = Counter()
    for zone in zones:
        by_status[zone["status"]] += zone.get("vehicles") or 0
    stated = {"no_route": clearance["stranded"], "already_safe": clearance["already_safe"]}
    stated["routed"] = clearance["vehicles"] - sum(stated.values())
    for status, vehicles in stated.items():
        if _differ(vehicles, by_status[status], by=0.5):
            yield f"the zones have {by_status[status]} vehicles that are {status}, not {vehicles}"
    for zone in zones:
        shares = [route.get("share") or 0 for route in zone.get("routes", ())]
        if shares and zone.get("vehicles") and (_differ(sum(shares), 1, 1e-4) or min(shares) < 0):
            yield f"{zone['name']}: its shares are {shares}"
        if (zone.get("clearance_s") or 0) > clearance["time_s"] + 0.05:
            yield f"{zone['name']}: it is out later than the whole area"
    if clearance["time_90_s"] > clearance["time_s"]:
        yield "90% are out later than all"
    if clearance["lower_bound_s"] > clearance["time_s"] + 0.05:
        yield "the clearance time beats its lower bound"


def _clock(plan):
    """Whoever is caught is counted once, and nowhere as safe."""
    clearance, zones = plan["clearance"], plan["zones"]
    caught, timeline = clearance["caught"], clearance["timeline"]
    driving = sum(zone.get("vehicles") or 0 for zone in zones if zone["status"] == "routed")
    arrived = sum(place.get("vehicles") or 0 for place in plan["destinations"])
    shelters = {node for place in plan["destinations"] for node in place["nodes"]}
    at_shelters = sum(z.get("vehicles") or 0 for z in zones if z["origin"]["node"] in shelters)
    for where, counted, true in [
        ("the zones", sum(zone.get("caught") or 0 for zone in zones), caught),
        ("the timeline's caught", timeline["caught"][-1], caught),
        ("the timeline's safe", timeline["safe"][-1], driving - caught),
        ("the curve", clearance["curve"][-1][1] if clearance["curve"] else 0, driving - caught),
        ("the destinations", arrived - at_shelters, driving - caught),
    ]:
        if _differ(counted, true, by=0.5):
            yield f"{where} count {counted} vehicles, not {true}"
    columns = (timeline[key] for key in ("at_home", "on_road", "safe", "caught"))
    if any(_differ(sum(counts), driving, by=0.5) for counts in zip(*columns, strict=True)):
        yield "the timeline loses or invents vehicles"
    if clearance["least_caught"] > caught:
        yield "fewer are caught than any plan allows"
    for zone in zones:
        if zone.get("caught") and zone["leave_by_s"] >= 0:
            yield f"{zone['name']}: some are caught, yet it has time to spare"


def unlimited_routes_s(tails, heads, source, target, time_s, most_s, budget):
    """The worst case with any number of routes: the best unit flow from source to target."""
    arcs, nodes = np.arange(len(tails)), max(tails.max(), heads.max()) + 1
    out, into = (
        sparse.csr_array((np.ones(len(arcs)), (ends, arcs)), (nodes, len(arcs)))
        for ends in (tails, heads)
    )
    supply = np.zeros(nodes)
    supply[[source, target]] = 1, -1
    return _best_mix_s(sparse.identity(len(arcs)), out - into, supply, time_s, most_s, budget)


def _best_mix_s(uses, rows, totals, time_s, most_s, budget):
    """The least worst case of a mix x ≥ 0 with rows @ x = totals, whose segments are uses @ x.

    By the minimax theorem it is also the worst case of the best choice after the delays are known.
    The delays are dualised as by Bertsimas and Sim: a price for the budget, and each one's excess.
    """
    uses, segments = sparse.csr_array(uses), len(time_s)
    delays = sparse.csr_array(uses.multiply(most_s[:, None]))
    answer = linprog(
        np.r_[uses.T @ time_s, budget, np.ones(segments)],
        A_ub=sparse.hstack([delays, -np.ones((segments, 1)), -sparse.identity(segments)]),
        b_ub=np.zeros(segments),
        A_eq=sparse.hstack([sparse.csr_array(rows), sparse.csr_array((len(totals), 1 + segments))]),
        b_eq=totals,
    )
    return answer.fun


if __name__ == "__main__":
    sys.exit("\n".join(faults(json.loads(Path(sys.argv[1]).read_text("utf-8")))) or None)
