// Route cards, a page for each zone. A card is drawn only when it nears the screen or is printed.

import { byId, fill, html } from "../dom.js";
import { viewOf } from "../drawing/geometry.js";
import { routeBadge, routeSwatch } from "../drawing/routes.js";
import { extentOf, stillMap } from "../drawing/scene.js";
import { caption } from "../map/legend.js";
import { asPlanned } from "../outcomes.js";
import { rulesOfThumb } from "../panel/advice.js";
import {
  homeStreets,
  roleTag,
  routeFacts,
  rulesList,
  stepList,
  timeOrders,
  zoneWarnings,
} from "../panel/itinerary.js";
import { plan, zoneNamed, zones } from "../plan.js";
import { state, update, watch } from "../state.js";
import { duration, say } from "../words.js";

export const PAPER_WIDTH = 700;
// What fits both A4 and Letter inside the margins that print.css sets, in CSS pixels.
export const PAPER_HEIGHT = 955;
const MAP_HEIGHT = { least: 220, most: 720, onTwoPages: 380 };
// Smaller type must show the routes this many times larger to be worth it.
const TYPE_COST = { crowded: 1.5, packed: 100 };
const LAYOUTS = ["", "beside", "crowded", "beside crowded", "packed"];
const undrawn = new Map();

const nearScreen = new IntersectionObserver(
  (entries) =>
    drawCards(entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target)),
  {
    rootMargin: "600px",
  },
);

function routeColumn(route, zone) {
  return html(
    "section",
    {},
    roleTag(route, asPlanned.answers.get(zone)),
    html(
      "h3",
      { class: "route-head" },
      routeBadge(route),
      routeSwatch(route),
      html("span", { class: "route-time" }, duration(route.time_s)),
    ),
    routeFacts(route),
    stepList(route),
  );
}

function cardText(zone, scene) {
  return [
    html(
      "header",
      {},
      html("h2", {}, zone.name),
      html("p", { class: "eyebrow" }, document.querySelector("h1").textContent),
    ),
    homeStreets(zone),
    rulesList([...zone.route_orders, ...rulesOfThumb(zone)]),
    timeOrders(zone),
    zoneWarnings(zone),
    html(
      "div",
      { class: "card-body" },
      html("figure", {}, caption(scene)),
      html(
        "div",
        { class: `columns of-${zone.routes.length}` },
        zone.offered.map((route) => routeColumn(route, zone)),
      ),
    ),
    html(
      "footer",
      {},
      html("p", {}, [...plan.caveats, say("assumption.planning_aid")].join(" ")),
      html("p", {}, byId("credits").textContent),
    ),
  ];
}

/** The map's size in a card that is set in this layout and has no map yet; null if it overflows. */
function mapSize(card, layout) {
  const spare = PAPER_HEIGHT - card.offsetHeight;
  const [figure, columns] = card.querySelector(".card-body").children;
  const height = layout.includes("beside")
    ? spare + Math.max(0, columns.offsetHeight - figure.offsetHeight)
    : spare;
  return spare >= 0 && height >= MAP_HEIGHT.least
    ? { layout, width: figure.offsetWidth, height: Math.min(MAP_HEIGHT.most, height) }
    : null;
}

/** For each card, the layout that shows its routes largest on one page, in small type if it must. */
function fitted(cards) {
  const gauge = document.body.appendChild(
    html(
      "div",
      { id: "gauge" },
      cards.map(({ card }) => card),
    ),
  );
  const trials = LAYOUTS.map((layout) => {
    for (const { card } of cards) card.className = `card ${layout}`;
    return cards.map(({ card }) => mapSize(card, layout));
  });
  gauge.remove();
  return cards.map(({ scene }, i) => {
    const extent = extentOf(scene);
    const merit = ({ layout, width, height }) =>
      viewOf(extent, width, height, 36).scale / (TYPE_COST[layout.split(" ").at(-1)] ?? 1);
    const fitting = trials.map((trial) => trial[i]).filter(Boolean);
    return (
      fitting.sort((a, b) => merit(b) - merit(a))[0] ?? {
        layout: "crowded",
        width: PAPER_WIDTH,
        height: MAP_HEIGHT.onTwoPages,
      }
    );
  });
}

function drawCards(slots) {
  const cards = slots
    .filter((slot) => undrawn.has(slot))
    .map((slot) => {
      const scene = { zone: undrawn.get(slot), outcome: asPlanned, layers: new Set() };
      undrawn.delete(slot);
      nearScreen.unobserve(slot);
      return { slot, scene, card: html("div", {}, cardText(scene.zone, scene)) };
    });
  fitted(cards).forEach(({ layout, width, height }, i) => {
    const { slot, scene, card } = cards[i];
    card.className = `card ${layout}`;
    card
      .querySelector("figure")
      .prepend(stillMap(scene, width, height, say("card.map", scene.zone)));
    fill(slot, card);
  });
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
  const names = [...zoneNamed.keys()].sort(
    new Intl.Collator(document.documentElement.lang, { numeric: true }).compare,
  );
  fill(
    picker,
    html("option", { value: "" }, say("zone.back")),
    names.map((name) => html("option", { value: name }, name)),
  );
  picker.addEventListener("change", () => update({ zone: zoneNamed.get(picker.value) ?? null }));
  watch(["tab", "zone"], () => {
    picker.value = state.zone?.name ?? "";
    if (state.tab === "cards") dealCards();
  });
}
