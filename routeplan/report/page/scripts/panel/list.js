// The list of zones, each with its best route under the what-if.

import { button, byId, fill, html, keep } from "../dom.js";
import { shadeOf } from "../drawing/areas.js";
import { byUrgency } from "../drawing/markers.js";
import { routeBadge } from "../drawing/routes.js";
import { zones } from "../plan.js";
import { state, update, watch } from "../state.js";
import { duration, folded, say } from "../words.js";
import { routeFlags } from "./itinerary.js";

// The rows go in blocks, which the browser skips whole while they are out of sight.
const BLOCK_ROWS = 12;
const ROW_HEIGHT = 41;

export function answerCell({ status, route, time }) {
  if (route) return [routeBadge(route), ` ${duration(time)}`, routeFlags(route)];
  const text = say(status === "cut" ? "whatif.none_left" : `label.${status}`);
  return html("span", { class: `tag ${status === "already_safe" ? "good" : "grave"}` }, text);
}

function showAnswer(row, zone, answer) {
  const [fastest] = zone.routes;
  const was =
    ["affected", "cut"].includes(answer.status) &&
    say("whatif.was", { label: fastest.label, time: duration(fastest.time_s) });
  row.className = answer.status;
  fill(
    row.firstChild,
    html("span", { class: `rank ${shadeOf(zone, state.outcome)}` }, String(zone.rank)),
    html("span", { class: "zone-title" }, zone.name),
    html("span", { class: "answer" }, answerCell(answer), was && html("small", {}, was)),
    html("span", { class: "worst" }, fastest && duration(zone.worst_case_s)),
  );
}

export function startZoneList() {
  const rowFor = (zone) =>
    html(
      "li",
      { role: "listitem" },
      button("", () => update({ zone }), { "data-rank": zone.rank }),
    );
  const rows = new Map(zones.map((zone) => [zone, rowFor(zone)]));
  const blocks = Array.from({ length: Math.ceil(zones.length / BLOCK_ROWS) }, () =>
    html("ul", { role: "none" }),
  );
  fill(byId("zone-list"), blocks);
  const arrange = () => {
    const typed = folded(byId("zone-filter").value);
    const listed = byUrgency(state.outcome)
      .filter((zone) => !typed || folded(zone.name).includes(typed))
      .map((zone) => rows.get(zone));
    for (const block of blocks) {
      keep(block, listed.splice(0, BLOCK_ROWS));
      block.style.containIntrinsicHeight = `auto ${block.childElementCount * ROW_HEIGHT}px`;
      block.hidden = !block.firstChild;
    }
  };
  const shown = new Map();
  watch(["changes"], () => {
    // The worst case is the plan's own, and would mislead beside the what-if's times.
    byId("zones").classList.toggle("changed", state.changes.length > 0);
    for (const [zone, answer] of state.outcome.answers) {
      const summary = [answer.status, answer.route?.label, answer.time].join();
      if (shown.get(zone) !== summary) showAnswer(rows.get(zone), zone, answer);
      shown.set(zone, summary);
    }
    arrange();
  });
  byId("zone-filter").addEventListener("input", arrange);
}
