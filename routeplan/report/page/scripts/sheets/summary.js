// The summary's map and charts. Its text and tables are in the page already.

import { byId, fill } from "../dom.js";
import { usualLayers } from "../drawing/layers.js";
import { stillMap } from "../drawing/scene.js";
import { caption } from "../map/legend.js";
import { plan } from "../plan.js";
import { outcomeOf } from "../whatif/incidents.js";
import { say } from "../words.js";
import { PAPER_WIDTH } from "./cards.js";
import { clearanceChart, tradeOffChart } from "./charts.js";

export function overviewMap(outcome, layers, width) {
  const scene = { zone: null, outcome, layers };
  return [stillMap(scene, width, 430, say("map.label")), caption(scene)];
}

export function drawSummary(width = Math.min(PAPER_WIDTH, byId("summary-map").clientWidth)) {
  fill(byId("summary-map"), overviewMap(outcomeOf([]), usualLayers(), width));
  if (byId("clearance-chart")) fill(byId("clearance-chart"), clearanceChart(plan.clearance, width));
  if (plan.construction?.curve.length > 1)
    fill(byId("trade-off-chart"), tradeOffChart(plan.construction, width));
}
