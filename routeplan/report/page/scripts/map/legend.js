// The key to the map's colours and symbols, and the switches for its layers.

import { byId, fill, html, svg } from "../dom.js";
import { hazardClass, shadeKeys } from "../drawing/areas.js";
import { applies, closedLines, heaviestLoad, LAYERS } from "../drawing/layers.js";
import { destinationKind, symbol } from "../drawing/markers.js";
import { routeSwatch } from "../drawing/routes.js";
import { destinations, hazards } from "../plan.js";
import { state, update, watch } from "../state.js";
import { say } from "../words.js";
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
  sample(symbol(kind, { x: 0, y: kind === "bottleneck" ? 13 : 1 }, text, classes));
const key = (swatch, text) => html("div", { class: "key" }, swatch, text);

function layerKey({ key: name }) {
  const swatch = name === "bottleneck" ? symbolSample(name, "1") : lineSample(`${name}-edge`, name);
  return [swatch, say(`map.${name}`, { count: heaviestLoad })];
}

function zoneKeys(outcome) {
  const statuses = new Set([...outcome.answers.values()].map((answer) => answer.status));
  const shades = shadeKeys();
  return [
    shades.length > 1 && html("div", { class: "key heading" }, say("label.worst_case")),
    shades.map(([shade, range]) => key(areaSample(shade), range)),
    statuses.has("no_route") && key(symbolSample("trapped"), say("label.no_route")),
    statuses.has("cut") && key(symbolSample("trapped"), say("whatif.none_left")),
    statuses.has("affected") &&
      key(symbolSample("zone", "", "shade-0 affected"), say("map.changed")),
    statuses.has("already_safe") &&
      key(symbolSample("zone", "", "already_safe"), say("label.already_safe")),
  ];
}

/** What the scene shows, apart from its layers and routes. */
export function keysOf({ zone, outcome }) {
  const levels = new Map(hazards.map((area) => [area.level, area]));
  const hazardName = (level) => (level ? say("map.hazard_level", { level }) : say("map.hazard"));
  const delays = outcome.effects.map((effect) => effect.seconds);
  return [
    zone
      ? zone.status !== "no_route" && key(symbolSample("start"), say("map.start"))
      : zoneKeys(outcome),
    [...levels].map(([level, area]) => key(areaSample(hazardClass(area)), hazardName(level))),
    [...new Set(destinations.map(destinationKind))].map((kind) =>
      key(symbolSample(kind), say(`map.${kind}`)),
    ),
    (closedLines.length || delays.includes(Infinity)) &&
      key(lineSample("closed", "core"), say("map.closed")),
    delays.some(Number.isFinite) && key(lineSample("slowed"), say("map.slowed")),
  ];
}

/** The key under a map that does not move. */
export function caption(scene) {
  const layers = LAYERS.filter((layer) => scene.layers.has(layer.key)).map((layer) =>
    key(...layerKey(layer)),
  );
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
  watch(["zone", "worst", "changes"], () => {
    const routes = state.zone?.routes.map((route) =>
      key(routeSwatch(route), say("label.route", route)),
    );
    fill(byId("keys"), routes, keysOf({ zone: state.zone, outcome: state.zoneOutcome }));
    for (const [i, layer] of LAYERS.entries()) switches[i].hidden = !applies(layer, state);
  });
}
