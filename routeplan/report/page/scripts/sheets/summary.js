// The maps and charts of the summary and its sheets. Their text and tables are in the page already.

import { byId, fill, html } from "../dom.js";
import { boxAround } from "../drawing/geometry.js";
import { usualLayers } from "../drawing/layers.js";
import { stillMap } from "../drawing/scene.js";
import { caption } from "../map/legend.js";
import { asPlanned } from "../outcomes.js";
import { controlPoints, futures, plan, segments } from "../plan.js";
import { outcomeOf } from "../whatif/incidents.js";
import { say } from "../words.js";
import { PAPER_HEIGHT, PAPER_WIDTH } from "./cards.js";
import { clearanceChart, tradeOffChart } from "./charts.js";
import { junctionMap } from "./junction.js";

const OVERVIEW_HEIGHT = 480;
const LEAST_OVERVIEW_HEIGHT = 220;
let drawnWidth;

export function overviewMap(shown, width, height = OVERVIEW_HEIGHT) {
  const scene = { zone: null, outcome: asPlanned, ...shown };
  return [stillMap(scene, width, height, say("map.label")), caption(scene)];
}

/** The closed road, and the zones that it moves or cuts off, with their new routes. */
function extentOfChange({ effects, answers }) {
  const changed = [...answers].filter(
    ([, { status }]) => status === "affected" || status === "cut",
  );
  const roads = changed.flatMap(([zone, { route }]) => (route ?? zone.main).segments);
  return boxAround([...effects[0].segments, ...roads]);
}

/** Draws the scene in the figure, as large as fits on one page with what comes before it, and the `rest`. */
function fitMap(figure, scene, width, { rest, extent }) {
  fill(figure, caption(scene));
  const onPage = [...figure.parentNode.children].filter(
    (part) => rest || !(figure.compareDocumentPosition(part) & Node.DOCUMENT_POSITION_FOLLOWING),
  );
  const copy = html(
    "div",
    { class: figure.parentNode.className },
    onPage.map((part) => part.cloneNode(true)),
  );
  const gauge = document.body.appendChild(html("div", { id: "gauge" }, copy));
  const spare = width < PAPER_WIDTH ? width : PAPER_HEIGHT - gauge.offsetHeight;
  gauge.remove();
  const height = Math.min(OVERVIEW_HEIGHT, Math.max(LEAST_OVERVIEW_HEIGHT, spare));
  figure.prepend(stillMap(scene, width, height, say("map.label"), extent));
}

function drawSheets(width) {
  if (controlPoints.length)
    fill(
      byId("control-map"),
      overviewMap({ layers: new Set(["load", "control"]) }, width, Math.min(width, 640)),
    );
  for (const [index, figure] of document.querySelectorAll(".post figure").entries())
    fill(figure, junctionMap(controlPoints[index]));
  for (const figure of document.querySelectorAll(".closure-sheet figure")) {
    const segment = segments.get(figure.dataset.segment);
    const outcome = outcomeOf([{ kind: "close", segment }]);
    const scene = { zone: null, outcome, layers: new Set(["load"]) };
    fitMap(figure, scene, width, { rest: true, extent: extentOfChange(outcome) });
  }
}

export function drawSummary(width = Math.min(PAPER_WIDTH, byId("summary-map").clientWidth)) {
  if (width === drawnWidth) return;
  drawnWidth = width;
  const clock = futures[0] && { future: futures[0], time: null };
  const scene = { zone: null, outcome: asPlanned, layers: usualLayers(), clock };
  fitMap(byId("summary-map"), scene, width, { rest: false });
  if (byId("clearance-chart")) fill(byId("clearance-chart"), clearanceChart(plan.clearance, width));
  if (plan.construction?.curve.length > 1)
    fill(byId("trade-off-chart"), tradeOffChart(plan.construction, width));
  drawSheets(width);
}

export function startSummary() {
  for (const link of document.querySelectorAll("[data-sheet]"))
    link.addEventListener("click", () => byId(link.dataset.sheet).scrollIntoView());
}
