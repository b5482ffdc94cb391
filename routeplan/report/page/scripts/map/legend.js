// The key to the map's colours and symbols, and the switches for its layers.

import { byId, fill, html, svg } from "../dom.js";
import { hazardClass, shadeKeys } from "../drawing/areas.js";
import { EXIT_COLOURS, exitClass, flowsOf } from "../drawing/flows.js";
import { applies, closedLines, LAYERS, obstaclesOf, shownIn } from "../drawing/layers.js";
import {
  caughtIn,
  destinationKind,
  exitsInUse,
  pinHead,
  shownDestinations,
  symbol,
} from "../drawing/markers.js";
import { routeSwatch } from "../drawing/routes.js";
import { hasTraffic, hazards, zones } from "../plan.js";
import { state, update, watch } from "../state.js";
import { number, say } from "../words.js";
import { showTiles } from "./map.js";

const sample = (drawing) =>
  svg("svg", { class: "swatch", viewBox: "-26 -13 52 26", "aria-hidden": "true" }, drawing);
const areaSample = (kind) =>
  sample(svg("path", { class: `area ${kind}`, d: "M-22-11H22V11H-22Z" }));
const lineSample = (...kinds) =>
  sample(
    kinds.map((kind) => svg("path", { class: `line ${kind}`, d: "M-18 0H18", "stroke-width": 8 })),
  );
const symbolSample = (kind, text, classes) =>
  sample(symbol(kind, L.point(0, 1).subtract(pinHead(kind)), text, classes));
const key = (swatch, text) => html("div", { class: "key" }, swatch, text);

function layerKey({ key: name, points }) {
  const marked = points && name !== "one_way_out";
  const swatch = marked ? symbolSample(name, "1") : lineSample(`${name}-edge`, name);
  return [swatch, say(`map.${name}`)];
}

/** Each destination in use, with its vehicles, for as long as the colours last. */
function exitKeys(outcome) {
  const busiest = [...flowsOf(outcome).arriving]
    .filter(([place]) => place)
    .sort((a, b) => b[1] - a[1]);
  const named = ([place, count]) =>
    key(areaSample(`by-exit solid ${exitClass(place)}`), [
      place.name,
      html("b", {}, number(count)),
    ]);
  const rest = busiest.length - EXIT_COLOURS;
  return [
    busiest.length && html("div", { class: "key heading" }, say("map.by_exit")),
    busiest.slice(0, EXIT_COLOURS).map(named),
    rest > 0 && html("div", { class: "key" }, say("format.more", { count: rest })),
  ];
}

function worstCaseKeys() {
  const shades = shadeKeys();
  return [
    shades.length > 1 && html("div", { class: "key heading" }, say("label.worst_case")),
    shades.map(([shade, range]) => key(areaSample(shade), range)),
  ];
}

function zoneKeys({ outcome, clock }) {
  const statuses = new Set([...outcome.answers.values()].map((answer) => answer.status));
  return [
    statuses.has("no_route") && key(symbolSample("trapped"), say("label.no_route")),
    statuses.has("cut") && key(symbolSample("trapped"), say("whatif.none_left")),
    statuses.has("affected") &&
      key(symbolSample("zone", "", "shade-0 affected"), say("map.changed")),
    statuses.has("already_safe") &&
      key(symbolSample("zone", "", "already_safe"), say("label.already_safe")),
    zones.some((zone) => caughtIn(zone, clock)) && key(symbolSample("caught"), say("map.caught")),
  ];
}

function clockKeys({ future, time }) {
  if (time === null) return future.fronts.length && key(lineSample("front"), say("map.fronts"));
  return [
    future.fronts.length && key(areaSample("reached"), say("map.front")),
    Object.keys(future.lost_s).length && key(lineSample("lost", "lost-core"), say("map.lost")),
    future.timeline && key(lineSample("queue"), say("map.queue")),
  ];
}

/** What the scene shows, apart from its layers and routes. */
export function keysOf(scene) {
  const { zone, outcome, clock } = scene;
  const levels = new Map(hazards.map((area) => [area.level, area]));
  const hazardName = (level) => (level ? say("map.hazard_level", { level }) : say("map.hazard"));
  const delays = outcome.effects.map((effect) => effect.seconds);
  const inUse = exitsInUse(scene);
  const kinds = shownDestinations(scene, inUse).map((place) => destinationKind(place, inUse));
  return [
    zone
      ? zone.status !== "no_route" && key(symbolSample("start"), say("map.start"))
      : [hasTraffic ? exitKeys(outcome) : worstCaseKeys(), zoneKeys(scene)],
    [...levels].map(([level, area]) => key(areaSample(hazardClass(area)), hazardName(level))),
    obstaclesOf(zone).length && key(symbolSample("obstacle"), say("map.obstacle")),
    clock && clockKeys(clock),
    [...new Set(kinds)].map((kind) => key(symbolSample(kind), say(`map.${kind}`))),
    (zone ? zone.refuge : clock && zones.some((each) => each.refuge)) &&
      key(symbolSample("refuge"), say("map.refuge")),
    (closedLines.length || delays.includes(Infinity)) &&
      key(lineSample("closed", "core"), say("map.closed")),
    delays.some(Number.isFinite) && key(lineSample("slowed"), say("map.slowed")),
  ];
}

/** The key under a map that does not move. */
export function caption(scene) {
  const layers = shownIn(scene).map((layer) => key(...layerKey(layer)));
  return html("figcaption", { class: "keys" }, keysOf(scene), layers);
}

function switchFor(change, attributes, ...label) {
  const box = html("input", { type: "checkbox", change: () => change(box.checked), ...attributes });
  return html("label", { class: "key" }, box, label);
}

export function startLegend() {
  const toggle = (name) => (on) =>
    update({ layers: new Set([...state.layers, name].filter((other) => on || other !== name)) });
  const switches = LAYERS.map((layer) =>
    switchFor(
      toggle(layer.key),
      { checked: state.layers.has(layer.key) && "", value: layer.key },
      layerKey(layer),
    ),
  );
  fill(byId("layers"), switches, switchFor(showTiles, { value: "tiles" }, say("map.tiles")));
  byId("legend").open = window.innerWidth > 1100;
  watch(["zone", "worst", "changes", "time"], () => {
    const routes = state.zone?.offered.map((route) =>
      key(routeSwatch(route), say("label.route", route)),
    );
    fill(byId("keys"), routes, keysOf({ ...state, outcome: state.zoneOutcome }));
    for (const [i, layer] of LAYERS.entries()) switches[i].hidden = !applies(layer, state);
  });
}
