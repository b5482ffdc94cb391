// The side panel for a chosen zone: its routes, their times, and its worst case.

import { button, byId, fill, html } from "../dom.js";
import { routeBadge, routeSwatch } from "../drawing/routes.js";
import { asPlanned } from "../outcomes.js";
import { hasTraffic, plan, segments } from "../plan.js";
import { routesChart } from "../sheets/charts.js";
import { addChange, state, update, watch } from "../state.js";
import { outcomeOf } from "../whatif/incidents.js";
import { duration, listed, roughDuration, say } from "../words.js";
import { rulesOfThumb } from "./advice.js";
import {
  homeStreets,
  roleTag,
  routeFacts,
  rulesList,
  stepList,
  timeOrders,
  zoneWarnings,
} from "./itinerary.js";
import { splitOf } from "./list.js";

// Delays are rounded to the millisecond, so routes that tie in the worst case may seem not to.
const TIE_S = 0.05;
let shownZone;

function routeItem(route) {
  return html(
    "li",
    { "data-route": route.label },
    html(
      "div",
      { class: "route-head" },
      routeBadge(route),
      routeSwatch(route),
      html("span", { class: "route-time" }),
    ),
    html("p", {}, say("zone.to", route)),
    routeFacts(route),
    html("details", {}, html("summary", {}, say("zone.directions")), stepList(route)),
  );
}

function worstCase(zone) {
  const { timeOf } = outcomeOf([{ kind: "worst", zone }], true);
  const time = duration(zone.worst_case_s);
  const least = Math.min(...zone.routes.map(timeOf));
  const best = zone.routes
    .filter((route) => timeOf(route) < least + TIE_S)
    .map((route) => route.label);
  const delays = Object.entries(zone.worst_case_delays_s).sort((a, b) => b[1] - a[1]);
  const row = ([id, delay]) => {
    const routes = zone.routes.filter((route) => segments.get(id).routes.includes(route));
    return html(
      "li",
      {},
      html("span", {}, segments.get(id).name || say("label.unnamed")),
      routes.map(routeBadge),
      html("b", {}, `+${duration(delay)}`),
    );
  };
  return html(
    "div",
    { id: "worst-case" },
    html("p", {}, say(delays.length ? "zone.worst_delays" : "zone.worst_no_delays")),
    html("ul", { class: "delays" }, delays.map(row)),
    html(
      "p",
      {},
      best.length > 1
        ? say("zone.worst_tie", { labels: listed(best), time })
        : say("zone.worst_result", { label: best[0], time }),
    ),
    html("p", { id: "with-changes", class: "small" }, say("zone.worst_and_changes")),
    button(say("zone.load_worst"), () => addChange({ kind: "worst", zone })),
  );
}

function figure(value, text) {
  return html("li", {}, html("strong", {}, value), " ", html("span", {}, text));
}

/** The card's own words, or in a what-if the route to take instead. */
function orders(zone) {
  const answer = state.outcome.answers.get(zone);
  if (state.outcome !== asPlanned) {
    const split = splitOf(answer);
    return answer.route && rulesList([say("order.take", answer.route), split]);
  }
  const cleared = say(zone.caught ? "zone.of_safe" : "zone.clearance", { count: zone.vehicles });
  return [
    rulesList([...zone.route_orders, ...rulesOfThumb(zone)]),
    timeOrders(zone),
    zone.clearance_s &&
      html("ul", { class: "figures" }, figure(roughDuration(zone.clearance_s), cleared)),
  ];
}

function routedZone(zone) {
  const toggle = html("input", {
    type: "checkbox",
    role: "switch",
    id: "worst-switch",
    change: () => update({ worst: toggle.checked }),
  });
  const lone = [
    html(
      "ul",
      { class: "figures" },
      figure(duration(zone.worst_case_s), say("zone.worst")),
      zone.fastest_route_worst_case_s !== null &&
        figure(duration(zone.fastest_route_worst_case_s), say("page.mean_alone")),
    ),
    html("label", { class: "switch" }, toggle, say("zone.show_worst")),
    worstCase(zone),
  ];
  return [
    html("div", { id: "orders" }),
    !hasTraffic && lone,
    html("p", { id: "all-cut", class: "notice grave" }, say("zone.all_cut")),
    html("ul", { class: "route-list" }, zone.offered.map(routeItem)),
    hasTraffic && [html("h3", {}, say("zone.lone")), lone],
    html(
      "p",
      { class: "small" },
      [
        zone.closures_to_cut && say("zone.closures", { count: zone.closures_to_cut }),
        zone.timed_out && say("zone.timed_out"),
        ...plan.caveats,
      ]
        .filter(Boolean)
        .join(" "),
    ),
  ];
}

/** Made once for each zone, so that the keyboard's focus outlives a change of times. */
function showZone(zone) {
  const heading = html("h2", { tabindex: -1 }, zone.name);
  const back = button(`‹ ${say("zone.back")}`, () => update({ zone: null }), { class: "link" });
  const card = button(say("zone.card"), () => update({ tab: "cards" }), { class: "link" });
  fill(
    byId("zone"),
    html("div", { class: "row apart" }, back, card),
    heading,
    homeStreets(zone),
    zoneWarnings(zone),
    zone.routes.length && routedZone(zone),
  );
  const charted = zone.worst_case_by_k_s.length && zone.lower_bound_s !== null;
  fill(
    byId("enough"),
    charted && [html("h2", {}, say("zone.enough")), html("figure", {}, routesChart(zone))],
  );
  heading.focus({ preventScroll: true });
}

function showTimes(zone) {
  const { timeOf, answers, effects, lone } = state.zoneOutcome;
  const best = answers.get(zone).route;
  fill(byId("orders"), orders(zone));
  byId("worst-switch").checked = state.worst;
  byId("worst-case").hidden = !state.worst;
  byId("with-changes").hidden = state.changes.every((change) => change.zone === zone);
  // They are the plan's own figures, which the what-if leaves behind.
  byId("zone").querySelector(":scope > .figures").hidden = !byId("with-changes").hidden;
  byId("all-cut").hidden = Boolean(best);
  byId("zone")
    .querySelectorAll(".route-time")
    .forEach((cell, i) => {
      const [route, time] = [zone.offered[i], timeOf(zone.offered[i])];
      fill(
        cell,
        !lone && time < Infinity && roleTag(route, answers.get(zone)),
        lone &&
          effects.length &&
          best &&
          time < timeOf(best) + TIE_S &&
          html("span", { class: "tag good" }, say("zone.best")),
        time === Infinity
          ? html("span", { class: "tag grave" }, say("zone.closed"))
          : html("strong", {}, duration(time)),
        time !== route.time_s &&
          html("small", {}, say("zone.normally", { time: duration(route.time_s) })),
      );
    });
}

export function startZonePanel() {
  watch(["zone", "worst", "changes"], () => {
    const { zone } = state;
    byId("overview").hidden = Boolean(zone);
    byId("zone").hidden = byId("enough").hidden = !zone;
    if (zone !== shownZone) {
      byId("panel").scrollTop = 0;
      if (zone) showZone(zone);
      else
        byId("zone-list")
          .querySelector(`[data-rank="${shownZone?.rank}"]`)
          ?.focus({ preventScroll: true });
    }
    shownZone = zone;
    if (zone?.routes.length) showTimes(zone);
  });
}
