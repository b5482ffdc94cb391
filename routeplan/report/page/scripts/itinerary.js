// A route in words, for the side panel and the cards.

import { html } from "./dom.js";
import { distance, duration, number, say } from "./words.js";

const ARROWS = { straight: "↑", bear_left: "↖", bear_right: "↗", left: "←", right: "→", sharp_left: "↙", sharp_right: "↘", back: "↓" };

export function stepList(route) {
  const step = (arrow, text, length) =>
    html("li", {}, html("span", { class: "arrow", "aria-hidden": "true" }, arrow), html("span", {}, text), html("span", { class: "length" }, length));
  const sentence = (turn, street) => {
    const [before, after] = say(`turn.${turn}`, { street: "\n" }).split("\n");
    return [before, street ? html("b", {}, street) : say("format.unnamed_road"), after];
  };
  return html(
    "ol",
    { class: "steps" },
    route.steps.map(([turn, street, metres]) => step(ARROWS[turn] ?? "●", sentence(turn, street), distance(metres))),
    step("■", say("card.arrive", route)),
  );
}

export function routeFacts(route) {
  const facts = [
    distance(route.length_m),
    route.hazard_time_s >= 0.5 && say("zone.in_hazard", { time: duration(route.hazard_time_s) }),
    route.share !== null && say("zone.share", { share: say("format.percent", { value: number(100 * route.share) }) }),
    route.spare && say("zone.spare"),
  ];
  return [
    html("p", { class: "small" }, facts.filter(Boolean).join(" · ")),
    route.enters_hazard && html("span", { class: "tag grave" }, say("label.enters_hazard")),
  ];
}

/** What must be said before anything else about a zone, if anything. */
export function zoneWarnings(zone) {
  const notice = (kind, text) => html("p", { class: `notice ${kind}` }, text);
  const reason = document.documentElement.lang === "en" && zone.reason;
  return [
    !zone.routes.length && notice(zone.status === "no_route" ? "grave" : "", [say(`zone.${zone.status}`), reason && html("span", { class: "reason" }, reason)]),
    zone.unavoidable && notice("caution", say("zone.unavoidable", { streets: zone.unavoidable })),
  ];
}
