// Outcomes that the plan holds, and that need no working out: its own, and each future's.

import { zones } from "./plan.js";
import { outcomeOf } from "./whatif/incidents.js";

export const asPlanned = outcomeOf([]);

/** As `outcomeOf` gives it, with each zone on its route for this future. */
export function outcomeIn(future) {
  const moved = new Map(Object.entries(future?.shares ?? {}));
  if (!moved.size) return asPlanned;
  const answer = (zone) => {
    const shares = moved.get(zone.name);
    if (!shares) return asPlanned.answers.get(zone);
    const share = (route) => shares[route.label] ?? 0;
    const route = zone.routes.reduce((most, other) => (share(other) > share(most) ? other : most));
    return { status: "affected", route, time: route.time_s, shares };
  };
  return { ...asPlanned, answers: new Map(zones.map((zone) => [zone, answer(zone)])) };
}
