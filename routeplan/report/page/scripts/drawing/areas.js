// What lies under the roads: the zones, coloured by destination or else by worst case, and the hazard, hatched.

import { svg } from "../dom.js";
import { hasTraffic, hazards, zones } from "../plan.js";
import { duration, say } from "../words.js";
import { exitClass } from "./flows.js";
import { drawnOnce, inView, pathOf } from "./geometry.js";

const SHADES = 5;

/** Round figures that part the zones into groups of about the same size. */
function shadeLimits() {
  const times = zones
    .filter((zone) => zone.routes.length)
    .map((zone) => zone.worst_case_s)
    .sort((a, b) => a - b);
  const step = [300, 60, 30].find((size) => times.at(-1) - times[0] > 8 * size) ?? 10;
  const limit = (i) =>
    step * Math.round(times[Math.floor(((i + 1) * times.length) / SHADES)] / step);
  return [...new Set(Array.from({ length: SHADES - 1 }, (_, i) => limit(i)))].filter(
    (time) => time > times[0] && time <= times.at(-1),
  );
}

const limits = shadeLimits();
const shadeAt = (group) =>
  `shade-${limits.length ? Math.round((group * (SHADES - 1)) / limits.length) : 2}`;

/** The class that colours a zone, on the map and in the list. */
export function shadeOf(zone, outcome) {
  const { status, route } = outcome.answers.get(zone);
  if (!route) return status;
  if (hasTraffic) return `by-exit ${exitClass(route.exit)}`;
  return shadeAt(limits.filter((limit) => zone.worst_case_s >= limit).length);
}

export function shadeKeys() {
  if (!limits.length)
    return zones.some((zone) => zone.routes.length) ? [[shadeAt(0), say("label.zone")]] : [];
  const range = (group) => {
    if (group === 0) return `< ${duration(limits[0])}`;
    return group < limits.length
      ? `${duration(limits[group - 1])} – ${duration(limits[group])}`
      : `≥ ${duration(limits.at(-1))}`;
  };
  return Array.from({ length: limits.length + 1 }, (_, group) => [shadeAt(group), range(group)]);
}

const factors = [...new Set(hazards.map((area) => area.factor))].sort((a, b) => b - a);

/** The graver the level, the closer its hatching. */
export const hazardClass = (area) => `hazard level-${Math.min(2, factors.indexOf(area.factor))}`;

export function drawAreas(view, { zone: chosen, outcome }) {
  const area = (kind, rings) => {
    const path = drawnOnce(
      view,
      rings,
      () => inView(view, rings).length && svg("path", { d: pathOf(view, rings) }),
    );
    if (path && path.getAttribute("class") !== `area ${kind}`)
      path.setAttribute("class", `area ${kind}`);
    return path;
  };
  return [
    chosen
      ? area("chosen-zone", chosen.rings)
      : zones.map((zone) =>
          area(`${shadeOf(zone, outcome)} ${outcome.answers.get(zone).status}`, zone.rings),
        ),
    hazards.map((hazard) => area(hazardClass(hazard), hazard.rings)),
  ];
}
