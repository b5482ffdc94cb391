// Puts a map together, for the screen or for paper, from { zone, outcome, layers }.

import { svg } from "../dom.js";
import { destinations, usedSegments, zones } from "../plan.js";
import { LONG_UNIT, number, roundUp, SHORT_UNIT, say } from "../words.js";
import { drawAreas } from "./areas.js";
import { boxAround, metresPerPixel, viewOf } from "./geometry.js";
import { baseLabels, Space } from "./labels.js";
import { drawIncidents, drawLayerLines, drawLayerPoints } from "./layers.js";
import { drawDestinations, drawStart, drawZones } from "./markers.js";
import { drawRoads } from "./roads.js";
import { drawRoutes } from "./routes.js";

/** A zone and its routes, or without one the whole plan. */
export function extentOf(zone) {
  if (zone)
    return boxAround(
      [...zone.rings, ...zone.routes.flatMap((route) => route.segments)],
      [zone.point],
    );
  const points = [...zones, ...destinations].map((place) => place.point);
  return boxAround([...zones.flatMap((each) => each.rings), ...usedSegments], points);
}

/** All that lies above the roads and layers. What is placed first has the first call on the space. */
export function drawMarks(view, scene, coveredBoxes) {
  const { zone } = scene;
  const space = new Space(view);
  for (const box of coveredBoxes) space.takeBox(box);
  const places = drawDestinations(view, space, scene);
  const incidents = drawIncidents(view, space, scene);
  const origins = zone ? drawStart(view, space, zone) : drawZones(view, space, scene);
  const points = drawLayerPoints(view, space, scene);
  const routes = zone && drawRoutes(view, space, scene);
  const names = [incidents, points, places, origins, routes].map((part) => part?.names());
  return [
    [incidents.under, routes?.lines, incidents.over],
    [baseLabels(view, space), names.reverse()],
    [places.markers, points.markers, routes?.letters, origins.markers, incidents.markers],
  ];
}

function scaleBar(view) {
  const metres = metresPerPixel(view);
  const unit = 50 * metres > LONG_UNIT.metres / 2 ? LONG_UNIT : SHORT_UNIT;
  const amount = roundUp((50 * metres) / unit.metres);
  const length = (amount * unit.metres) / metres;
  const text = `${number(amount)} ${unit.name} · ↑ ${say("map.north")}`;
  return svg(
    "g",
    { transform: `translate(12 ${view.height - 10})` },
    svg("path", { class: "line scale", d: `M0-5V0H${length}V-5` }),
    svg("text", { class: "name scale", y: -13 }, text),
  );
}

/** A map that does not move, in one piece of SVG, so that it prints sharply. */
export function stillMap(scene, width, height, label) {
  const view = viewOf(extentOf(scene.zone), width, height, 36);
  const attributes = {
    class: "still",
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": label,
  };
  return svg(
    "svg",
    attributes,
    drawAreas(view, scene),
    drawRoads(view),
    drawLayerLines(view, scene),
    drawMarks(view, scene, [[0, height - 32, 150, height]]),
    scaleBar(view),
  );
}
