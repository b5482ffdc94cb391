// What a tap on the map does: choose a zone, or offer to close or slow a road.

import { button, byId, html } from "../dom.js";
import { inView, nearest, pathOf, pixel } from "../drawing/geometry.js";
import { shownIn } from "../drawing/layers.js";
import { roadLines } from "../drawing/roads.js";
import { controlPoints, usedSegments, zones } from "../plan.js";
import { addChange, state, update } from "../state.js";
import { say } from "../words.js";

const REACH = 11;

export function markerAt(view, point) {
  const away = (zone) => pixel(view, zone.point).distanceTo(point);
  return zones.filter((zone) => away(zone) <= REACH).sort((a, b) => away(a) - away(b))[0];
}

function zoneAround(view, { x, y }) {
  const pen = html("canvas").getContext("2d");
  const holds = (zone) => pen.isPointInPath(new Path2D(pathOf(view, zone.rings)), x, y, "evenodd");
  return zones.find((zone) => inView(view, zone.rings).length && holds(zone));
}

function roadMenu(road, zone) {
  const minutes = html("input", {
    type: "number",
    value: 10,
    min: 0,
    max: 1440,
    step: "any",
    required: "",
    "aria-label": say("whatif.minutes"),
  });
  const targets = [
    road.id && ["stretch", { segment: road }],
    road.name && ["street", { street: road.name }],
  ].filter(Boolean);
  const slow = (target) =>
    minutes.reportValidity() && addChange({ kind: "slow", seconds: secondsIn(minutes), ...target });
  return html(
    "div",
    { class: "road-menu" },
    html("strong", {}, road.name || say("label.unnamed")),
    !road.id && html("p", { class: "small" }, say("whatif.unused_here")),
    targets.map(([extent, target]) =>
      button(say(`whatif.close_${extent}`), () => addChange({ kind: "close", ...target })),
    ),
    targets.map(([extent, target]) => button(say(`whatif.slow_${extent}`), () => slow(target))),
    targets.length && html("label", {}, "+ ", minutes, ` ${say("whatif.min")}`),
    zone &&
      button(say("whatif.open_zone", { name: zone.name }), () => update({ zone }), {
        class: "link",
      }),
  );
}

export function secondsIn(minutesInput) {
  return Math.round(minutesInput.valueAsNumber * 60000) / 1000;
}

/** What its officer is to do, as on the printed sheet. */
function postMenu({ number }) {
  const post = byId("control-sheet").querySelectorAll(".post")[number - 1];
  const table = post.querySelector("table")?.cloneNode(true);
  table?.removeAttribute("id");
  return html("div", { class: "post-menu" }, post.querySelector("h3").cloneNode(true), table);
}

function postAt(view, point) {
  const away = (post) => pixel(view, post.point).distanceTo(point);
  const shown = shownIn(state).some((layer) => layer.key === "control");
  return shown && controlPoints.find((post) => away(post) <= REACH);
}

function openMenu(map, latlng, content, maxWidth) {
  const popup = L.popup({ minWidth: 190, maxWidth, maxHeight: map.getSize().y - 60 })
    .setLatLng(latlng)
    .setContent(content)
    .openOn(map);
  popup
    .getElement()
    .querySelector(".leaflet-popup-close-button")
    .setAttribute("aria-label", say("whatif.dismiss"));
}

export function answerTap(map, view, { containerPoint: point, latlng }) {
  const post = postAt(view, point);
  if (post) return openMenu(map, latlng, postMenu(post), Math.min(420, map.getSize().x - 60));
  const marked = !state.zone && markerAt(view, point);
  if (marked) return update({ zone: marked });
  const around = state.zone ? null : zoneAround(view, point);
  const own = state.zone?.routes.flatMap((route) => route.segments) ?? [];
  const used =
    nearest(view, own, point, REACH) ??
    nearest(view, usedSegments, point, around ? REACH / 2 : REACH);
  if (around && !used) return update({ zone: around });
  const road = used ?? nearest(view, roadLines, point, REACH);
  if (road) openMenu(map, latlng, roadMenu(road, around), 240);
}
