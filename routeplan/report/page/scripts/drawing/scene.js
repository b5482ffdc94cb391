// Puts a map together, for the screen or for paper, from { zone, outcome, layers, clock }.

import { svg } from "../dom.js";
import { destinations, hasTraffic, usedSegments, zones } from "../plan.js";
import { LONG_UNIT, number, roundUp, SHORT_UNIT, say } from "../words.js";
import { drawAreas } from "./areas.js";
import { flowsOf, reserveFlows } from "./flows.js";
import { boxAround, metresPerPixel, viewOf } from "./geometry.js";
import { baseLabels, Space } from "./labels.js";
import { drawIncidents, drawLayerLines, drawLayerPoints } from "./layers.js";
import { drawDestinations, drawRefuges, drawStart, drawZones } from "./markers.js";
import { drawFronts, drawMoment, frontLabels } from "./moment.js";
import { drawRoads } from "./roads.js";
import { drawRoutes } from "./routes.js";

/** A zone and its routes, or without one the whole plan. */
export function extentOf({ zone, outcome }) {
  if (zone)
    return boxAround(
      [...zone.rings, ...zone.routes.flatMap((route) => route.segments)],
      [zone.point, zone.refuge?.point].filter(Boolean),
    );
  const roads = hasTraffic ? flowsOf(outcome).roads.map((road) => road.segment) : usedSegments;
  const places = destinations.filter((place) => !place.assumed);
  const points = [...zones, ...places].map((place) => place.point);
  return boxAround([...zones.flatMap((each) => each.rings), ...roads], points);
}

/** All that lies above the roads and layers. What is placed first has the first call on the space. */
export function drawMarks(view, scene, coveredBoxes) {
  const { zone } = scene;
  const space = new Space(view);
  for (const box of coveredBoxes) space.takeBox(box);
  const places = drawDestinations(view, space, scene);
  const incidents = drawIncidents(view, space, scene);
  const points = drawLayerPoints(view, space, scene);
  const origins = zone ? drawStart(view, space, zone) : drawZones(view, space, scene);
  const refuges = drawRefuges(view, space, scene);
  const routes = zone && drawRoutes(view, space, scene);
  if (!zone && scene.layers.has("load")) reserveFlows(view, space, scene);
  const names = [incidents, places, points, origins, refuges, routes].map((part) => part?.names());
  return [
    [
      drawFronts(view, scene),
      incidents.under,
      routes?.lines,
      drawMoment(view, scene),
      incidents.over,
    ],
    [frontLabels(view, space, scene), baseLabels(view, space), names.reverse()],
    [
      routes?.letters,
      origins.markers,
      refuges.markers,
      points.markers,
      places.markers,
      incidents.markers,
    ],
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
export function stillFrame(view, label, ...drawings) {
  const attributes = {
    class: "still",
    viewBox: `0 0 ${view.width} ${view.height}`,
    role: "img",
    "aria-label": label,
  };
  return svg("svg", attributes, drawings, scaleBar(view));
}

export function stillMap(scene, width, height, label, extent = extentOf(scene)) {
  const view = viewOf(extent, width, height, Math.min(36, height / 10));
  return stillFrame(
    view,
    label,
    drawAreas(view, scene),
    drawRoads(view),
    drawLayerLines(view, scene),
    drawMarks(view, scene, [[0, height - 32, 150, height]]),
  );
}
