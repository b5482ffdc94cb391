// Who goes which way: a colour for each destination, and the routes in use, wider for more traffic.

import { svg } from "../dom.js";
import { asPlanned } from "../outcomes.js";
import { destinations, hasTraffic } from "../plan.js";
import { every, inBatches, inView, pathOf, pathThrough, pixel, pixels } from "./geometry.js";

export const EXIT_COLOURS = 9;
const WIDTH_STEPS = 8;
const ARROWS_APART = 46;
const MOST_RESERVED = 3000;
const knownFlows = new WeakMap();

const addTo = (totals, key, amount) => totals.set(key, (totals.get(key) ?? 0) + amount);

function findFlows(outcome) {
  const arriving = new Map();
  const roads = new Map();
  for (const [zone, { shares }] of outcome.answers) {
    for (const route of zone.routes.filter(({ label }) => shares?.[label])) {
      const vehicles = shares[route.label] * (zone.vehicles ?? 0);
      addTo(arriving, route.exit, vehicles);
      for (const segment of route.segments) {
        const road = roads.get(segment);
        if (!road) roads.set(segment, { segment, vehicles, exit: route.exit, most: vehicles });
        else {
          road.vehicles += vehicles;
          if (vehicles > road.most) Object.assign(road, { exit: route.exit, most: vehicles });
        }
      }
    }
  }
  return { arriving, roads: [...roads.values()].sort((a, b) => b.vehicles - a.vehicles) };
}

/** Vehicles by destination, and the roads in use, busiest first, each with its largest stream's exit. */
export function flowsOf(outcome) {
  if (!knownFlows.has(outcome)) knownFlows.set(outcome, findFlows(outcome));
  return knownFlows.get(outcome);
}

/** The busiest destinations get a colour each. The rest reuse the one that lies farthest away. */
function colourExits() {
  const { arriving } = flowsOf(asPlanned);
  const colours = new Map();
  const busiest = [...destinations].sort(
    (a, b) => (arriving.get(b) ?? -1) - (arriving.get(a) ?? -1),
  );
  for (const place of busiest) {
    const nearest = Array(EXIT_COLOURS).fill(Infinity);
    for (const [{ point }, colour] of colours) {
      const away = Math.hypot(point[0] - place.point[0], point[1] - place.point[1]);
      nearest[colour] = Math.min(nearest[colour], away);
    }
    colours.set(place, nearest.indexOf(Math.max(...nearest)));
  }
  return colours;
}

const exitColours = hasTraffic ? colourExits() : new Map();
const heaviestFlow = (hasTraffic && flowsOf(asPlanned).roads[0]?.vehicles) || 1;

export const exitClass = (place) => `exit-${exitColours.get(place) ?? 0}`;

/** On the plan's own scale, so that a road that a what-if loads more is drawn wider. */
function widthOf({ vehicles }) {
  const steps = Math.ceil((WIDTH_STEPS * vehicles) / heaviestFlow);
  return 1 + 0.75 * Math.min(WIDTH_STEPS + 3, Math.max(1, steps));
}

export function arrowhead(at, from, size) {
  const ahead = at.subtract(from).multiplyBy(size / (at.distanceTo(from) || 1));
  const side = L.point(ahead.y, -ahead.x).multiplyBy(0.8);
  const back = at.subtract(ahead.multiplyBy(0.7));
  return `${pathThrough([at.add(ahead), back.add(side), back.subtract(side)])}Z`;
}

/** At most one in each cell of a grid and its neighbours, on the busiest road there. */
function arrows(view, roads) {
  const taken = new Set();
  const paths = new Map();
  const cell = ARROWS_APART / 2;
  for (const road of roads) {
    const { points } = road.segment;
    const middle = 2 * Math.floor(points.length / 4);
    const [from, to] = [middle - 2, middle].map((i) => pixel(view, [points[i], points[i + 1]]));
    const at = from.add(to).divideBy(2);
    const key = Math.floor(at.y / cell) * 4096 + Math.floor(at.x / cell);
    if (taken.has(key) || from.equals(to)) continue;
    for (const row of [-4096, 0, 4096])
      for (const column of [-1, 0, 1]) taken.add(key + row + column);
    const kind = exitClass(road.exit);
    paths.set(kind, (paths.get(kind) ?? "") + arrowhead(at, from, 4.5 + 0.65 * widthOf(road)));
  }
  return [...paths].map(([kind, d]) => svg("path", { class: `arrowhead ${kind}`, d }));
}

/** Keeps names off the routes, whose arrows they would hide. */
export function reserveFlows(view, space, { outcome }) {
  const roads = flowsOf(outcome)
    .roads.slice(0, MOST_RESERVED)
    .map((road) => road.segment);
  for (const segment of inView(view, roads)) space.take(every(8, pixels(view, segment)), 0, true);
}

export function drawFlows(view, { outcome }) {
  const { roads } = flowsOf(outcome);
  const visible = new Set(
    inView(
      view,
      roads.map((road) => road.segment),
    ),
  );
  const shown = roads.filter((road) => visible.has(road.segment));
  const pens = new Map();
  for (const road of shown) {
    const key = `${exitClass(road.exit)} ${widthOf(road)}`;
    if (!pens.has(key)) pens.set(key, []);
    pens.get(key).push(road.segment);
  }
  const lines = [...pens].reverse().map(([key, some]) => {
    const [kind, width] = key.split(" ");
    return inBatches(some).map((batch) =>
      svg("path", { class: `line load ${kind}`, d: pathOf(view, batch), "stroke-width": width }),
    );
  });
  return [lines, arrows(view, shown)];
}
