// The list of zones, each with its best route under the what-if.

import { shadeOf } from "./areas.js";
import { button, byId, fill, html } from "./dom.js";
import { routeFlags } from "./itinerary.js";
import { byUrgency } from "./markers.js";
import { zones } from "./plan.js";
import { routeBadge } from "./routes.js";
import { state, update, watch } from "./state.js";
import { duration, folded, say } from "./words.js";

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
  const list = byId("zone-list");
  const rows = new Map(
    zones.map((zone) => [
      zone,
      html(
        "li",
        {},
        button("", () => update({ zone }), { "data-rank": zone.rank }),
      ),
    ]),
  );
  const shown = new Map();
  watch(["changes"], () => {
    // The worst case is the plan's own, and would mislead beside the what-if's times.
    byId("zones").classList.toggle("changed", state.changes.length > 0);
    let next = list.firstChild;
    for (const zone of byUrgency(state.outcome)) {
      const [row, answer] = [rows.get(zone), state.outcome.answers.get(zone)];
      const summary = [answer.status, answer.route?.label, answer.time].join();
      if (shown.get(zone) !== summary) showAnswer(row, zone, answer);
      shown.set(zone, summary);
      if (row === next) next = row.nextSibling;
      else list.insertBefore(row, next);
    }
  });
  byId("zone-filter").addEventListener("input", ({ target }) => {
    for (const [zone, row] of rows) row.hidden = !folded(zone.name).includes(folded(target.value));
  });
}
