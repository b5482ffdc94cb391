// A route in words, for the side panel and the cards.

import { html, svg } from "../dom.js";
import { distance, duration, LEAST_TOLD, listed, percent, say } from "../words.js";

const ANGLES = {
  straight: 0,
  bear_right: 45,
  right: 90,
  stay_right: 90,
  sharp_right: 135,
  back: 180,
};

function arrowFor(turn) {
  const angle = ANGLES[turn] ?? -ANGLES[turn.replace("left", "right")];
  const shape = Number.isNaN(angle)
    ? svg("circle", { r: 2 })
    : svg("path", { d: "M0 5V-5M-4-1 0-5 4-1", transform: `rotate(${angle})` });
  return svg("svg", { class: "arrow", viewBox: "-6 -6 12 12", "aria-hidden": "true" }, shape);
}

export function stepList(route) {
  const step = (turn, text, length) =>
    html(
      "li",
      {},
      arrowFor(turn),
      html("span", {}, text),
      html("span", { class: "length" }, length),
    );
  const sentence = (turn, street) => {
    const [before, after] = say(`turn.${turn}`, { street: "\n" }).split("\n");
    return [before, street ? html("b", {}, street) : say("format.unnamed_road"), after];
  };
  return html(
    "ol",
    { class: "steps" },
    route.steps.map(([turn, street, metres]) =>
      step(turn, sentence(turn, street), distance(metres)),
    ),
    step("arrive", say("card.arrive", route)),
  );
}

/** What nobody may be sent along a route without knowing. */
export function routeFlags(route) {
  return ["enters_hazard", "unbuilt"].map(
    (flag) => route[flag] && html("span", { class: "tag flag" }, say(`label.${flag}`)),
  );
}

export function routeFacts(route) {
  const facts = [
    distance(route.length_m),
    route.hazard_time_s >= 0.5 && say("zone.in_hazard", { time: duration(route.hazard_time_s) }),
    route.share >= LEAST_TOLD &&
      route.share <= 1 - LEAST_TOLD &&
      say("zone.share", { share: percent(route.share) }),
    route.private_m && say("zone.private", { length: distance(route.private_m) }),
    route.spare && !route.share && say("zone.spare"),
  ];
  const obstacles = new Set(
    [route.loss ?? [], ...route.segments.map((segment) => segment.obstacles ?? [])].flat(),
  );
  return [
    html("p", { class: "small" }, facts.filter(Boolean).join(" · ")),
    routeFlags(route),
    [...obstacles].map((text) => html("span", { class: "tag caution obstacle" }, text)),
  ];
}

/** What a route is for in this answer: the one to take, one that takes a part, or a fallback. */
export function roleTag(route, { route: main, shares }) {
  const role =
    route === main ? "main" : shares?.[route.label] >= LEAST_TOLD ? "also_used" : "fallback";
  return html("span", { class: `tag role ${role}` }, say(`label.${role}`));
}

/** So that a resident can tell whether this part of a zone is theirs. */
export function homeStreets({ streets }) {
  return (
    streets.length &&
    html("p", { class: "small" }, say("zone.streets", { streets: listed(streets) }))
  );
}

export function rulesList(rules) {
  const items = rules.filter(Boolean).map((rule) => html("li", {}, rule));
  return items.length && html("ul", { class: "rules", "aria-label": say("card.rules") }, items);
}

/** When to leave, and where to go if it is too late. */
export function timeOrders(zone) {
  const tone = zone.caught || zone.leave_by_s < 0 ? "grave" : "caution";
  const lines = zone.time_orders.map((order) => html("p", {}, order));
  return lines.length && html("div", { class: `notice when ${tone}` }, lines);
}

/** What must be said before anything else about a zone, if anything. */
export function zoneWarnings(zone) {
  const notice = (kind, text) => html("p", { class: `notice ${kind}` }, text);
  const reason = document.documentElement.lang === "en" && zone.reason;
  return [
    !zone.routes.length &&
      notice(zone.status === "no_route" ? "grave" : "", [
        say(`zone.${zone.standing}`),
        reason && html("span", { class: "reason" }, reason),
      ]),
    zone.partly_cut_off &&
      notice("grave", say("zone.cut_off", { length: distance(zone.cut_off_street_m) })),
    zone.unavoidable && notice("caution", say("zone.unavoidable", { streets: zone.unavoidable })),
  ];
}
