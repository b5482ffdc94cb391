// Points on the map: zones, destinations, bottlenecks and the like. Each kind has its own shape.

import { shadeOf } from "./areas.js";
import { svg } from "./dom.js";
import { pixel } from "./geometry.js";
import { labelBeside } from "./labels.js";
import { destinations, zones } from "./plan.js";
import { say } from "./words.js";

const square = () => svg("rect", { x: -8, y: -8, width: 16, height: 16, rx: 3 });
const glyph = (d) => svg("path", { class: "glyph", d });
const cross = () => glyph("M-4-4 4 4M-4 4 4-4");

const SYMBOLS = {
  zone: (text) => [svg("circle", { r: text.length > 2 ? 12 : 10 }), svg("text", {}, text)],
  dot: () => svg("circle", { r: 3.5 }),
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

export function symbol(kind, { x, y }, text = "", attributes = {}) {
  const classes = `marker ${kind} ${attributes.class ?? ""}`;
  return svg(
    "g",
    { ...attributes, class: classes, transform: `translate(${x} ${y})` },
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
  const named = shown.filter(({ place }) => !place.assumed || used(place));
  return {
    markers: shown.map(({ place, at }) => symbol(destinationKind(place), at)),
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

/** The zones, those most in need of attention first. */
export function byUrgency(outcome) {
  const urgency = (zone) => URGENCY[outcome.answers.get(zone).status];
  return [...zones].sort((a, b) => urgency(a) - urgency(b));
}

/** Numbered by rank, and dots where there is no room. A zone with no route is never a dot. */
export function drawZones(view, space, { outcome }) {
  const named = [];
  const markers = byUrgency(outcome).map((zone) => {
    const at = pixel(view, zone.point);
    if (!space.holds(at, -view.margin)) return null;
    const { status } = outcome.answers.get(zone);
    const roomy = space.claim([at], zones.length > 100 ? 16 : 8);
    const kind = URGENCY[status] < URGENCY.affected ? "trapped" : roomy ? "zone" : "dot";
    if (roomy) named.push([at, zone.name]);
    return symbol(kind, at, String(zone.rank), {
      class: `${shadeOf(zone, outcome)} ${status}`,
      "data-rank": zone.rank,
    });
  });
  // Among close markers, nobody could tell whose name it was.
  const alone = ([at]) => named.every(([other]) => other === at || other.distanceTo(at) > 110);
  const names = () =>
    named.filter(alone).map(([at, name]) => labelBeside(space, at, name, "zone-name"));
  return { markers: markers.reverse(), names };
}
