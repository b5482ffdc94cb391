// Points on the map: zones, destinations, bottlenecks and the like. Each kind has its own shape.

import { svg } from "../dom.js";
import { destinations, hasTraffic, zones } from "../plan.js";
import { say } from "../words.js";
import { shadeOf } from "./areas.js";
import { exitClass, flowsOf } from "./flows.js";
import { pixel } from "./geometry.js";
import { labelBeside } from "./labels.js";

// Ends the name of an assumed exit that has a namesake. On the map it tells nothing.
const POSITION = / \(-?\d+\.\d+, ?-?\d+\.\d+\)$/;
const MOST_NAMED = 20;

const square = () => svg("rect", { x: -8, y: -8, width: 16, height: 16, rx: 3 });
const glyph = (d) => svg("path", { class: "glyph", d });
const cross = () => glyph("M-4-4 4 4M-4 4 4-4");

const SYMBOLS = {
  zone: (text) => [svg("circle", { r: text.length > 2 ? 12 : 10 }), svg("text", {}, text)],
  start: () => [svg("circle", { r: 9 }), svg("circle", { r: 3, class: "centre" })],
  trapped: () => [svg("path", { d: "M0-14 14 10H-14Z" }), glyph("M0-5V1M0 5.5V6")],
  destination: () => [square(), glyph("M-4 0-1 3 4-3")],
  exit: () => [square(), svg("text", {}, "?")],
  unused: () => svg("rect", { x: -6, y: -6, width: 12, height: 12, rx: 2 }),
  doubtful: () => [square(), cross()],
  closure: () => [svg("circle", { r: 9 }), glyph("M-4.5 0H4.5")],
  bottleneck: (text) => [
    svg("path", { d: "M0-29 10-19 2-11 0 0-2-11-10-19Z" }),
    svg("text", { y: -19 }, text),
  ],
  worst_closure: () => [
    glyph("M0 0V12"),
    svg("circle", { r: 8, cy: 20 }),
    glyph("M-3 17 3 23M-3 23 3 17"),
  ],
  control: (text) => [svg("path", { d: "M-8-8H8V2Q8 7 0 10Q-8 7-8 2Z" }), svg("text", {}, text)],
  caught: () => [svg("circle", { r: 7 }), glyph("M0-3.5V0M0 3.4V3.5")],
  obstacle: () => [svg("path", { d: "M0-10 10 8H-10Z" }), glyph("M0-3V1M0 4.5V5")],
  refuge: () => svg("path", { d: "M0-10 9-2V8H-9V-2Z" }),
  choke: () => svg("circle", { r: 4.5 }),
};

/** Where the head of a pin lies, from its point. These stand clear of an exit at the same place. */
export const pinHead = (kind) => L.point(0, { bottleneck: -19, worst_closure: 20 }[kind] ?? 0);

export function symbol(kind, { x, y }, text = "", look = "") {
  return svg(
    "g",
    { class: `marker ${kind} ${look}`, transform: `translate(${x} ${y})` },
    SYMBOLS[kind](text),
  );
}

/** Those that somebody is sent to. Without vehicles, or for one zone, any prepared route counts. */
export function exitsInUse({ zone, outcome }) {
  if (hasTraffic && !zone) return new Set(flowsOf(outcome).arriving.keys());
  return new Set((zone ? [zone] : zones).flatMap((each) => each.routes).map((route) => route.exit));
}

export function destinationKind(place, inUse) {
  if (!place.reachable || place.in_hazard) return "doubtful";
  if (!inUse.has(place)) return "unused";
  return place.assumed ? "exit" : "destination";
}

/** Those in use, and in the overview any other that the planner gave. */
export function shownDestinations(scene, inUse) {
  return destinations.filter((place) => inUse.has(place) || !(scene.zone || place.assumed));
}

export function drawDestinations(view, space, scene) {
  const inUse = exitsInUse(scene);
  const shown = shownDestinations(scene, inUse).map((place) => ({
    place,
    at: pixel(view, place.point),
    kind: destinationKind(place, inUse),
    look: hasTraffic && !scene.zone && inUse.has(place) ? exitClass(place) : "",
  }));
  space.take(
    shown.map(({ at }) => at),
    8,
  );
  const named = shown.filter(
    ({ place, at }) =>
      space.holds(at) && (!place.assumed || (inUse.has(place) && (hasTraffic || scene.zone))),
  );
  return {
    markers: shown.map(({ at, kind, look }) => symbol(kind, at, "", look)),
    names: () =>
      named.length <= MOST_NAMED &&
      named.map(({ place, at, kind, look }) =>
        labelBeside(space, at, place.name.replace(POSITION, ""), `place ${kind} ${look}`),
      ),
  };
}

export function drawRefuges(view, space, { zone, clock }) {
  const places = (zone ? [zone] : clock ? zones : []).map((each) => each.refuge).filter(Boolean);
  const shown = places.filter(({ point }) => space.claim([pixel(view, point)], 9) || zone);
  return {
    markers: shown.map(({ point }) => symbol("refuge", pixel(view, point))),
    names: () =>
      zone &&
      shown.map(({ point, name }) =>
        labelBeside(space, pixel(view, point), name || say("summary.refuge"), "zone-name"),
      ),
  };
}

export function drawStart(view, space, zone) {
  const at = pixel(view, zone.point);
  space.take([at], 9);
  const kind = zone.status === "no_route" ? "trapped" : "start";
  return {
    markers: symbol(kind, at),
    names: () => labelBeside(space, at, say("map.start"), "zone-name"),
  };
}

const URGENCY = { cut: 0, no_route: 1, affected: 2, routed: 3, already_safe: 4 };
// Only the worst zones get a number, since more would hide the town.
const MOST_NUMBERED = 10;
const MOST_SYMBOLS = 60;
const isTrapped = (status) => URGENCY[status] < URGENCY.affected;

/** The zones, those most in need of attention first. */
export function byUrgency(outcome) {
  const urgency = (zone) => URGENCY[outcome.answers.get(zone).status];
  return [...zones].sort((a, b) => urgency(a) - urgency(b));
}

/** One path for each look, since there may be a thousand. */
function specks(view, some, outcome, clock) {
  const paths = new Map();
  for (const zone of some) {
    const { x, y } = pixel(view, zone.point).round();
    const { status } = outcome.answers.get(zone);
    const trapped = isTrapped(status);
    const kind = trapped
      ? "trapped"
      : `dot ${shadeOf(zone, outcome)} ${caughtIn(zone, clock) ? "caught" : status}`;
    const shape = trapped
      ? `M${x} ${y - 7}l7 12h-14z`
      : `M${x - 3} ${y}a3 3 0 0 0 6 0a3 3 0 0 0-6 0`;
    paths.set(kind, (paths.get(kind) ?? "") + shape);
  }
  return [...paths].reverse().map(([kind, d]) => svg("path", { class: `marker ${kind}`, d }));
}

/** The vehicles of this zone that are caught in the future in view. */
export function caughtIn(zone, clock) {
  if (!clock?.future.caught) return clock && zone.caught;
  return Object.hasOwn(clock.future.caught, zone.name) && clock.future.caught[zone.name];
}

/** A dot where each zone's routes start, or a symbol if it needs one, and names where there is room. */
export function drawZones(view, space, { outcome, clock }) {
  const spots = new Map(zones.map((zone) => [zone, pixel(view, zone.point)]));
  const at = (zone) => spots.get(zone);
  const near = byUrgency(outcome).filter((zone) => space.holds(at(zone), -view.margin));
  const kindOf = (zone) => {
    if (isTrapped(outcome.answers.get(zone).status)) return "trapped";
    if (caughtIn(zone, clock)) return "caught";
    return !hasTraffic && zone.rank <= MOST_NUMBERED && "zone";
  };
  const marked = near
    .filter(kindOf)
    .slice(0, MOST_SYMBOLS)
    .filter((zone) => space.claim([at(zone)], 8));
  const marker = (zone) => {
    const look = `${shadeOf(zone, outcome)} ${outcome.answers.get(zone).status}`;
    return symbol(kindOf(zone), at(zone), String(zone.rank), look);
  };
  // Among close markers, nobody could tell whose name it was.
  const alone = (zone) =>
    near.every((other) => other === zone || at(other).distanceTo(at(zone)) > 70);
  const rest = near.filter((zone) => !marked.includes(zone));
  space.take(rest.map(at), 3);
  const label = (zone) =>
    labelBeside(space, at(zone), zone.name, "zone-name", marked.includes(zone) ? 21 : 14);
  return {
    markers: [specks(view, rest, outcome, clock), marked.map(marker).reverse()],
    names: () => near.length <= 3 * MOST_SYMBOLS && near.filter(alone).map(label),
  };
}
