// Points on the map: zones, destinations, bottlenecks and the like. Each kind has its own shape.

import { svg } from "../dom.js";
import { destinations, zones } from "../plan.js";
import { say } from "../words.js";
import { shadeOf } from "./areas.js";
import { drawnOnce, pixel } from "./geometry.js";
import { labelBeside } from "./labels.js";

const square = () => svg("rect", { x: -8, y: -8, width: 16, height: 16, rx: 3 });
const glyph = (d) => svg("path", { class: "glyph", d });
const cross = () => glyph("M-4-4 4 4M-4 4 4-4");

const SYMBOLS = {
  zone: (text) => [svg("circle", { r: text.length > 2 ? 12 : 10 }), svg("text", {}, text)],
  start: () => [svg("circle", { r: 9 }), svg("circle", { r: 3, class: "centre" })],
  trapped: () => [svg("path", { d: "M0-14 14 10H-14Z" }), glyph("M0-5V1M0 5.5V6")],
  destination: () => [square(), glyph("M-4 0-1 3 4-3")],
  exit: () => [square(), svg("text", {}, "?")],
  doubtful: () => [square(), cross()],
  closure: () => [svg("circle", { r: 9 }), glyph("M-4.5 0H4.5")],
  bottleneck: (text) => [
    svg("path", { d: "M0-25 11-14 0 0-11-14Z" }),
    svg("text", { y: -14 }, text),
  ],
  choke: () => svg("circle", { r: 4.5 }),
};

export function symbol(kind, { x, y }, text = "", look = "") {
  return svg(
    "g",
    { class: `marker ${kind} ${look}`, transform: `translate(${x} ${y})` },
    SYMBOLS[kind](text),
  );
}

export function destinationKind(place) {
  if (!place.reachable || place.in_hazard) return "doubtful";
  return place.assumed ? "exit" : "destination";
}

/** With a zone chosen, only the assumed exits that it uses. */
export function drawDestinations(view, space, { zone }) {
  const ends = zone?.routes.map((route) => route.segments.at(-1).to);
  const used = (place) => ends?.some((node) => place.nodes.includes(node));
  const shown = destinations
    .filter((place) => !zone || !place.assumed || used(place))
    .map((place) => ({ place, at: pixel(view, place.point) }));
  space.take(
    shown.map(({ at }) => at),
    8,
  );
  const few = shown.filter(({ at }) => space.holds(at)).length <= 15;
  const named = shown.filter(({ place }) => used(place) || (few && !place.assumed));
  return {
    markers: shown.map(({ place, at }) =>
      drawnOnce(view, place, () => symbol(destinationKind(place), at)),
    ),
    names: () => named.map(({ place, at }) => labelBeside(space, at, place.name, "place")),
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
const MOST_NUMBERED = 120;
const isTrapped = (status) => URGENCY[status] < URGENCY.affected;

/** The zones, those most in need of attention first. */
export function byUrgency(outcome) {
  const urgency = (zone) => URGENCY[outcome.answers.get(zone).status];
  return [...zones].sort((a, b) => urgency(a) - urgency(b));
}

/** One path for each look, since there may be a thousand. */
function specks(view, some, outcome) {
  const paths = new Map();
  for (const zone of some) {
    const { x, y } = pixel(view, zone.point).round();
    const { status } = outcome.answers.get(zone);
    const trapped = isTrapped(status);
    const kind = trapped ? "trapped" : `dot ${shadeOf(zone, outcome)} ${status}`;
    const shape = trapped
      ? `M${x} ${y - 7}l7 12h-14z`
      : `M${x - 3} ${y}a3 3 0 0 0 6 0a3 3 0 0 0-6 0`;
    paths.set(kind, (paths.get(kind) ?? "") + shape);
  }
  return [...paths].reverse().map(([kind, d]) => svg("path", { class: `marker ${kind}`, d }));
}

/** Numbered by rank where there is room, and the rest as specks. */
export function drawZones(view, space, { outcome }) {
  const at = (zone) => pixel(view, zone.point);
  const near = byUrgency(outcome).filter((zone) => space.holds(at(zone), -view.margin));
  const crowded = near.filter((zone) => space.holds(at(zone))).length > MOST_NUMBERED;
  const numbered = crowded ? [] : near.filter((zone) => space.claim([at(zone)], 8));
  const marker = (zone) => {
    const { status } = outcome.answers.get(zone);
    const look = `${shadeOf(zone, outcome)} ${status}`;
    return symbol(isTrapped(status) ? "trapped" : "zone", at(zone), String(zone.rank), look);
  };
  // Among close markers, nobody could tell whose name it was.
  const alone = (zone) =>
    near.every((other) => other === zone || at(other).distanceTo(at(zone)) > 110);
  const rest = near.filter((zone) => !numbered.includes(zone));
  space.take(rest.map(at), 3);
  return {
    markers: [numbered.map(marker).reverse(), specks(view, rest, outcome)],
    names: () =>
      numbered.filter(alone).map((zone) => labelBeside(space, at(zone), zone.name, "zone-name")),
  };
}
