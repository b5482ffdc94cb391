// The map on the screen. Leaflet moves it; five sheets, redrawn when it comes to rest, show it.

import { byId, html, keep, svg } from "../dom.js";
import { drawAreas } from "../drawing/areas.js";
import { drawLayerLines } from "../drawing/layers.js";
import { paintRoads } from "../drawing/roads.js";
import { drawMarks, extentOf } from "../drawing/scene.js";
import { plan } from "../plan.js";
import { state, watch } from "../state.js";
import { say, US_UNITS } from "../words.js";
import { answerTap, markerAt } from "./tap.js";

const WORLD = 256;
const MARGIN = 160;

export const map = window[plan.map];
const tiles = L.tileLayer(plan.tiles, {
  maxNativeZoom: 17,
  maxZoom: 19,
  opacity: 0.6,
  attribution: html("span", {}, plan.tiles_credit).innerHTML, // Leaflet takes it as markup
});
const sheets = {
  areas: svg("svg"),
  roads: html("canvas"),
  layers: svg("svg"),
  lines: svg("svg"),
  marks: svg("svg"),
};
let overlays, view, framed, covered;

function boxOf(id) {
  const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = byId(id);
  return [offsetLeft, offsetTop, offsetLeft + offsetWidth, offsetTop + offsetHeight];
}

function refresh() {
  const [size, corner] = [map.getSize(), map.getPixelBounds().min];
  if (!size.x) return;
  const scale = WORLD * 2 ** map.getZoom();
  view = {
    left: corner.x / scale,
    top: corner.y / scale,
    scale,
    width: size.x,
    height: size.y,
    margin: MARGIN,
  };
  const [from, to] = [corner.subtract([MARGIN, MARGIN]), corner.add(size).add([MARGIN, MARGIN])];
  for (const overlay of overlays)
    overlay.setBounds(L.latLngBounds(map.unproject(from), map.unproject(to)));
  for (const sheet of [sheets.areas, sheets.layers, sheets.lines, sheets.marks]) {
    sheet.setAttribute("viewBox", [-MARGIN, -MARGIN, to.x - from.x, to.y - from.y].join(" "));
  }
  const [zoomButtons, credits] = [
    [0, 0, 42, 72],
    [0, size.y - 16, size.x, size.y],
  ];
  covered = [boxOf("legend"), zoomButtons, credits];
  paintRoads(view, sheets.roads);
  redraw();
}

function redraw() {
  const scene = { ...state, outcome: state.zoneOutcome };
  keep(sheets.areas, drawAreas(view, scene));
  keep(sheets.layers, drawLayerLines(view, scene));
  const [lines, ...marks] = drawMarks(view, scene, covered);
  keep(sheets.lines, lines);
  keep(sheets.marks, marks);
}

/** Moves to the chosen zone, or to the whole plan, if the choice has changed. */
function follow() {
  if (state.tab !== "map") return;
  if (framed === state.zone) return redraw();
  framed = state.zone;
  const [left, top, right, bottom] = extentOf(state).map((value) => value * WORLD);
  const bounds = [map.unproject([left, top], 0), map.unproject([right, bottom], 0)];
  map.off("moveend", refresh).invalidateSize();
  const padding = Math.min(40, map.getSize().x / 16);
  const legend = byId("legend").open && map.getSize().x > 800 ? byId("legend").offsetWidth : 0;
  map.fitBounds(bounds, {
    paddingTopLeft: [padding, 44],
    paddingBottomRight: [padding + legend, padding],
    maxZoom: 17,
    animate: false,
  });
  map.on("moveend", refresh);
  refresh();
}

function nameZoneUnder({ containerPoint }) {
  const zone = !state.zone && markerAt(view, containerPoint);
  map.getContainer().title = zone?.name ?? "";
  map.getContainer().style.cursor = zone ? "pointer" : "";
}

export function showTiles(shown) {
  byId("tile-warning").hidden = true;
  if (shown) tiles.addTo(map);
  else tiles.remove();
}

export function startMap() {
  map.options.maxZoom = 19;
  // Below Leaflet's overlay pane, where layers that a notebook adds will go.
  map.createPane("plan").style.zIndex = 350;
  overlays = Object.values(sheets).map((sheet) =>
    L.svgOverlay(
      sheet,
      [
        [0, 0],
        [0, 0],
      ],
      { pane: "plan" },
    ).addTo(map),
  );
  map.getPane("plan").setAttribute("aria-hidden", "true");
  const credit = plan.roads_from_osm
    ? html("a", { href: "https://www.openstreetmap.org/copyright" }, say("label.credit"))
    : html("span", {}, plan.credit);
  map.attributionControl.setPrefix(false).addAttribution(credit.outerHTML);
  L.control.zoom({ zoomInTitle: say("map.zoom_in"), zoomOutTitle: say("map.zoom_out") }).addTo(map);
  L.control.scale({ metric: !US_UNITS, imperial: US_UNITS }).addTo(map);
  tiles.on("tileerror", () => (byId("tile-warning").hidden = !map.hasLayer(tiles)));
  map.on("click", (event) => answerTap(map, view, event));
  map.on("mousemove", nameZoneUnder);
  watch(["tab"], () => state.tab === "map" && view && map.invalidateSize());
  byId("legend").addEventListener("toggle", () => view && refresh());
  watch(["tab", "zone", "worst", "changes", "layers", "time"], follow);
  // The clock under the map grows with a future's verdict.
  new ResizeObserver(() => state.tab === "map" && map.invalidateSize()).observe(map.getContainer());
  watch(["zone", "changes"], () => map.closePopup());
}
