// Route cards, a page for each zone. A card is drawn only when it nears the screen or is printed.

import { byId, fill, html } from "./dom.js";
import { outcomeOf } from "./incidents.js";
import { routeFacts, stepList, zoneWarnings } from "./itinerary.js";
import { caption } from "./legend.js";
import { plan, zoneNamed, zones } from "./plan.js";
import { routeBadge, routeSwatch } from "./routes.js";
import { stillMap } from "./scene.js";
import { state, update, watch } from "./state.js";
import { duration, say } from "./words.js";

export const PAPER_WIDTH = 700;
// What fits both A4 and Letter inside the margins that print.css sets, in CSS pixels.
const PAPER_HEIGHT = 955;
const MAP_HEIGHT = { least: 230, most: 520 };
const clearRoads = outcomeOf([]);
const undrawn = new Map();

const nearScreen = new IntersectionObserver((entries) => drawCards(entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target)), {
  rootMargin: "600px",
});

function routeColumn(route) {
  return html(
    "section",
    {},
    html("h3", { class: "route-head" }, routeBadge(route), routeSwatch(route), html("span", { class: "route-time" }, duration(route.time_s))),
    routeFacts(route),
    stepList(route),
  );
}

function cardText(zone, scene) {
  return [
    html("header", {}, html("h2", {}, zone.name), html("p", { class: "eyebrow" }, document.querySelector("h1").textContent)),
    zoneWarnings(zone),
    zone.rules.length && html("ul", { class: "rules", "aria-label": say("card.rules") }, zone.rules.map((rule) => html("li", {}, rule))),
    html("figure", {}, caption(scene)),
    html("div", { class: `columns of-${zone.routes.length}` }, zone.routes.map(routeColumn)),
    html("footer", {}, html("p", {}, [...plan.caveats, say("assumption.planning_aid")].join(" ")), html("p", {}, byId("credits").textContent)),
  ];
}

/** The map takes what the text leaves of the page, so the text is first set at the paper's width. */
function drawCards(slots) {
  const cards = slots.filter((slot) => undrawn.has(slot)).map((slot) => {
    const scene = { zone: undrawn.get(slot), outcome: clearRoads, layers: new Set() };
    undrawn.delete(slot);
    nearScreen.unobserve(slot);
    return { slot, scene, card: html("div", { class: "card" }, cardText(scene.zone, scene)) };
  });
  const gauge = document.body.appendChild(html("div", { id: "gauge" }, cards.map(({ card }) => card)));
  const rooms = () => cards.map(({ card }) => PAPER_HEIGHT - card.offsetHeight);
  rooms().forEach((room, i) => cards[i].card.classList.toggle("crowded", room < MAP_HEIGHT.least + 60));
  const heights = rooms().map((room) => Math.min(MAP_HEIGHT.most, Math.max(MAP_HEIGHT.least, room)));
  cards.forEach(({ slot, scene, card }, i) => {
    card.querySelector("figure").prepend(stillMap(scene, PAPER_WIDTH, heights[i], say("card.map", scene.zone)));
    fill(slot, card);
  });
  gauge.remove();
}

/** Lays out blank cards: the chosen zone's, or all. */
export function dealCards() {
  nearScreen.disconnect();
  undrawn.clear();
  for (const zone of state.zone ? [state.zone] : zones) {
    const slot = html("article", { class: "sheet" }, html("h2", {}, zone.name));
    undrawn.set(slot, zone);
    nearScreen.observe(slot);
  }
  fill(byId("cards"), [...undrawn.keys()]);
}

export function drawAllCards() {
  drawCards([...undrawn.keys()]);
}

export function startCards() {
  const picker = byId("card-zone");
  const names = [...zoneNamed.keys()].sort(new Intl.Collator(document.documentElement.lang, { numeric: true }).compare);
  fill(picker, html("option", { value: "" }, say("zone.back")), names.map((name) => html("option", { value: name }, name)));
  picker.addEventListener("change", () => update({ zone: zoneNamed.get(picker.value) ?? null }));
  watch(["tab", "zone"], () => {
    picker.value = state.zone?.name ?? "";
    if (state.tab === "cards") dealCards();
  });
}
