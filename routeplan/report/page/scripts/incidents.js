// Each zone's best remaining route. routeplan/plan/incidents.py follows the same rules.
// A change is { kind: "close" | "slow", street or segment, seconds }, or { kind: "worst", zone }.

import { plan, segments, segmentsOf, zones } from "./plan.js";

const spellings = new Map(plan.spellings);

function sameStretch(one, other) {
  if (one.road === null) return one === other || (one.from === other.to && one.to === other.from);
  const overlap = Math.max(one.span[0], other.span[0]) < Math.min(one.span[1], other.span[1]);
  return one === other || (one.road === other.road && overlap);
}

/** Those of the roads that have the name, however the data spells it. */
export function onStreet(street, roads) {
  const names = spellings.get(street) ?? [street];
  return roads.filter((road) => road.names.some((name) => names.includes(name)));
}

/** A change's effects: each closes some segments, or adds its seconds once to a route on them. */
export function effectsOf({ kind, street, segment, seconds, zone }) {
  if (kind === "worst") {
    // These delays are exact, so they fall on one direction alone.
    return Object.entries(zone.worst_case_delays_s).map(([id, delay]) => ({
      segments: segmentsOf([id]),
      seconds: delay,
    }));
  }
  const all = [...segments.values()];
  const hit = segment ? all.filter((other) => sameStretch(segment, other)) : onStreet(street, all);
  return [{ segments: hit, street, seconds: kind === "close" ? Infinity : seconds }];
}

/** The time of each route, infinite if it is closed, and the answer for each zone. */
export function outcomeOf(changes) {
  const effects = changes.flatMap(effectsOf);
  const lost = new Map();
  for (const effect of effects) {
    for (const route of new Set(effect.segments.flatMap((segment) => segment.routes))) {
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
