// Each zone's best remaining route. routeplan/plan/incidents.py follows the same rules.
// A change is { kind: "close" | "slow", street or segment, seconds }, or { kind: "worst", zone }.

import { plan, segments, segmentsByName, segmentsOf, streetsByName, zones } from "../plan.js";

const spellings = new Map(plan.spellings);

function sameStretch(one, other) {
  if (one.road === null) return one === other || (one.from === other.to && one.to === other.from);
  const overlap = Math.max(one.span[0], other.span[0]) < Math.min(one.span[1], other.span[1]);
  return one === other || (one.road === other.road && overlap);
}

/** The roads that have the name, however the data spells it. */
function onStreet(street, roadsByName) {
  return (spellings.get(street) ?? [street]).flatMap((name) => roadsByName.get(name) ?? []);
}

function routesOn(some) {
  const routes = new Set();
  for (const segment of some) for (const route of segment.routes) routes.add(route);
  return routes;
}

function findEffects({ kind, street, segment, seconds, zone }) {
  if (kind === "worst") {
    // These delays are exact, so they fall on one direction alone.
    return Object.entries(zone.worst_case_delays_s).map(([id, delay]) => ({
      segments: segmentsOf([id]),
      seconds: delay,
    }));
  }
  const delay = kind === "close" ? Infinity : seconds;
  if (segment)
    return [
      {
        segments: [...segments.values()].filter((other) => sameStretch(segment, other)),
        seconds: delay,
      },
    ];
  const lines = onStreet(street, streetsByName).flatMap((road) => road.lines);
  return [{ segments: onStreet(street, segmentsByName), lines, seconds: delay }];
}

const knownEffects = new WeakMap();

/** A change's effects: each closes some segments, or adds its seconds once to the routes on them. */
export function effectsOf(change) {
  if (!knownEffects.has(change))
    knownEffects.set(
      change,
      findEffects(change).map((effect) => ({ ...effect, routes: routesOn(effect.segments) })),
    );
  return knownEffects.get(change);
}

/** The time of each route, infinite if it is closed, and the answer for each zone. */
export function outcomeOf(changes) {
  const effects = changes.flatMap(effectsOf);
  const lost = new Map();
  for (const effect of effects) {
    for (const route of effect.routes) {
      lost.set(route, (lost.get(route) ?? 0) + effect.seconds);
    }
  }
  const timeOf = (route) => Math.round((route.time_s + (lost.get(route) ?? 0)) * 1000) / 1000;
  return {
    effects,
    timeOf,
    answers: new Map(zones.map((zone) => [zone, answerFor(zone, timeOf)])),
  };
}

function answerFor(zone, timeOf) {
  if (!zone.routes.length) return { status: zone.status };
  const route = zone.routes.reduce((best, other) => (timeOf(other) < timeOf(best) ? other : best));
  const time = timeOf(route);
  if (time === Infinity) return { status: "cut" };
  return {
    status: route === zone.routes[0] && time === route.time_s ? "routed" : "affected",
    route,
    time,
  };
}
