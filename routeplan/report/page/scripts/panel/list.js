// The list of zones, each with its best route under the what-if.

import { button, byId, fill, html, keep } from "../dom.js";
import { shadeOf } from "../drawing/areas.js";
import { byUrgency, caughtIn } from "../drawing/markers.js";
import { routeBadge } from "../drawing/routes.js";
import { asPlanned } from "../outcomes.js";
import { hasTraffic, zones } from "../plan.js";
import { state, update, watch } from "../state.js";
import { duration, folded, LEAST_TOLD, percent, roughDuration, say } from "../words.js";
import { routeFlags } from "./itinerary.js";

// The rows go in blocks, which the browser skips whole while they are out of sight.
const BLOCK_ROWS = 12;
const ROW_HEIGHT = hasTraffic ? 46 : 41;

/** Such as "B 67% · A 33%", if the zone is split. */
export function splitOf({ shares = {} }) {
  const taken = Object.entries(shares)
    .filter(([, share]) => share >= LEAST_TOLD)
    .sort((a, b) => b[1] - a[1]);
  return (
    taken.length > 1 && taken.map(([label, share]) => `${label} ${percent(share)}`).join(" · ")
  );
}

export function answerCell(zone, answer) {
  const { status, route, time } = answer;
  const split = splitOf(answer);
  if (route)
    return [
      routeBadge(route),
      ` ${duration(time)}`,
      split && html("small", {}, split),
      routeFlags(route),
    ];
  const text = say(status === "cut" ? "whatif.none_left" : `label.${zone.standing}`);
  return html("span", { class: `tag ${status === "already_safe" ? "good" : "grave"}` }, text);
}

function showAnswer(row, zone, answer) {
  const usual = state.outcome.lone ? zone.routes[0] : zone.main;
  const was =
    ["affected", "cut"].includes(answer.status) &&
    say("whatif.was", { label: usual.label, time: duration(usual.time_s) });
  const caught = caughtIn(zone, state.clock);
  const figure = hasTraffic
    ? zone.clearance_s && roughDuration(zone.clearance_s)
    : usual && duration(zone.worst_case_s);
  row.className = answer.status;
  fill(
    row.firstChild,
    html(
      "span",
      { class: `rank ${shadeOf(zone, state.outcome)}` },
      !hasTraffic && String(zone.rank),
    ),
    html(
      "span",
      {},
      html("span", { class: "zone-title" }, zone.name),
      hasTraffic && answer.route && html("small", {}, say("zone.to", answer.route)),
      caught &&
        html(
          "span",
          { class: "tag grave" },
          say("clock.some_caught", { count: Math.max(1, caught) }),
        ),
    ),
    html("span", { class: "answer" }, answerCell(zone, answer), was && html("small", {}, was)),
    html("span", { class: "worst" }, figure),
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
      .filter(
        (zone) =>
          !typed || [zone.name, ...zone.streets].some((name) => folded(name).includes(typed)),
      )
      .map((zone) => rows.get(zone));
    for (const block of blocks) {
      keep(block, listed.splice(0, BLOCK_ROWS));
      block.style.containIntrinsicHeight = `auto ${block.childElementCount * ROW_HEIGHT}px`;
      block.hidden = !block.firstChild;
    }
  };
  const shown = new Map();
  watch(["changes"], () => {
    // The last column is the plan's own, and would mislead beside the what-if's times.
    byId("zones").classList.toggle("changed", state.outcome !== asPlanned);
    for (const [zone, answer] of state.outcome.answers) {
      const summary = [
        answer.status,
        answer.route?.label,
        answer.time,
        splitOf(answer),
        caughtIn(zone, state.clock),
        state.lone,
      ].join();
      if (shown.get(zone) !== summary) showAnswer(rows.get(zone), zone, answer);
      shown.set(zone, summary);
    }
    arrange();
  });
  byId("zone-filter").addEventListener("input", arrange);
}
