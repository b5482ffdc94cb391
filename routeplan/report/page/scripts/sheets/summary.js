// The maps and charts of the summary and its sheets. Their text and tables are in the page already.

import { byId, fill } from "../dom.js";
import { usualLayers } from "../drawing/layers.js";
import { stillMap } from "../drawing/scene.js";
import { caption } from "../map/legend.js";
import { asPlanned } from "../outcomes.js";
import { controlPoints, futures, plan, segments } from "../plan.js";
import { outcomeOf } from "../whatif/incidents.js";
import { say } from "../words.js";
import { PAPER_WIDTH } from "./cards.js";
import { clearanceChart, tradeOffChart } from "./charts.js";
import { junctionMap } from "./junction.js";

let drawnWidth;

export function overviewMap(shown, width, height = 430) {
  const scene = { zone: null, outcome: asPlanned, ...shown };
  return [stillMap(scene, width, height, say("map.label")), caption(scene)];
}

function drawSheets(width) {
  if (controlPoints.length)
    fill(byId("control-map"), overviewMap({ layers: new Set(["load", "control"]) }, width));
  for (const [index, figure] of document.querySelectorAll(".post figure").entries())
    fill(figure, junctionMap(controlPoints[index]));
  for (const figure of document.querySelectorAll(".closure-sheet figure")) {
    const segment = segments.get(figure.dataset.segment);
    const outcome = outcomeOf([{ kind: "close", segment }]);
    fill(figure, overviewMap({ outcome, layers: new Set(["load"]) }, width, 350));
  }
}

export function drawSummary(width = Math.min(PAPER_WIDTH, byId("summary-map").clientWidth)) {
  if (width === drawnWidth) return;
  drawnWidth = width;
  const clock = futures[0] && { future: futures[0], time: null };
  fill(byId("summary-map"), overviewMap({ layers: usualLayers(), clock }, width));
  if (byId("clearance-chart")) fill(byId("clearance-chart"), clearanceChart(plan.clearance, width));
  if (plan.construction?.curve.length > 1)
    fill(byId("trade-off-chart"), tradeOffChart(plan.construction, width));
  drawSheets(width);
}

export function startSummary() {
  for (const link of document.querySelectorAll("[data-sheet]"))
    link.addEventListener("click", () => byId(link.dataset.sheet).scrollIntoView());
}
