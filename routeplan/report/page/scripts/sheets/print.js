// What goes on paper, whether the page's button or the browser's own command asks for it.

import { byId, fill, html } from "../dom.js";
import { byUrgency } from "../drawing/markers.js";
import { answerCell } from "../panel/list.js";
import { hasTraffic, plan } from "../plan.js";
import { state } from "../state.js";
import { describe, verdict } from "../whatif/whatif.js";
import { say } from "../words.js";
import { dealCards, drawAllCards, PAPER_WIDTH } from "./cards.js";
import { drawSummary, overviewMap } from "./summary.js";

function drawWhatIfSheet() {
  const { outcome, changes } = state;
  const row = (zone) =>
    html(
      "tr",
      {},
      html("th", {}, zone.name),
      html("td", {}, answerCell(zone, outcome.answers.get(zone))),
    );
  const head = html(
    "tr",
    {},
    html("th", {}, say("label.zone")),
    html("th", {}, say(hasTraffic ? "label.take" : "label.best_route")),
  );
  fill(
    byId("whatif-sheet"),
    html(
      "p",
      { class: "eyebrow" },
      `${document.title} · ${new Date().toLocaleString(document.documentElement.lang)}`,
    ),
    html("h2", {}, say("whatif.sheet")),
    html(
      "ul",
      { class: "sentences" },
      changes.map((change) => html("li", {}, describe(change))),
    ),
    verdict(),
    html(
      "figure",
      {},
      overviewMap({ outcome, layers: new Set([hasTraffic ? "load" : "routes"]) }, PAPER_WIDTH),
    ),
    html("table", {}, html("thead", {}, head), html("tbody", {}, byUrgency(outcome).map(row))),
    html("footer", { class: "small" }, [...plan.caveats, byId("credits").textContent].join(" ")),
  );
}

/** The tab in view. The map stands for the what-if, else the chosen zone's card, else everything. */
function partsToPrint() {
  if (state.tab !== "map") return [state.tab];
  if (state.changes.length) return ["whatif"];
  return state.zone ? ["cards"] : ["summary", "cards"];
}

function prepare() {
  const parts = partsToPrint();
  document.body.dataset.print = parts.join(" ");
  if (parts.includes("whatif")) drawWhatIfSheet();
  if (parts.includes("summary")) drawSummary(PAPER_WIDTH);
  if (parts.includes("cards")) {
    if (state.tab !== "cards") dealCards();
    drawAllCards();
  }
}

export function startPrinting() {
  window.addEventListener("beforeprint", prepare);
  byId("print").addEventListener("click", () => window.print());
  for (const link of document.querySelectorAll(".print-sheet")) {
    const { classList } = link.closest(".sheet");
    link.addEventListener("click", () => {
      classList.add("alone");
      window.addEventListener("afterprint", () => classList.remove("alone"), { once: true });
      window.print();
    });
  }
}
