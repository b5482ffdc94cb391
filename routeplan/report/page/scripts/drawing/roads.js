// The base map: every road, on a canvas for the screen and as SVG for paper.

import { svg } from "../dom.js";
import { streets } from "../plan.js";
import { inBatches, inView, metresPerPixel, pathOf, trace } from "./geometry.js";

// By rank, from motorways to tracks: the colour, the least width in pixels, and the width in metres.
// Dark and translucent, so that they show on any zone's shade.
const PENS = [
  ["#4a3d2278", 2.2, 18],
  ["#4a3d2268", 1.7, 13],
  ["#4a3d2258", 1.2, 10],
  ["#4a3d2240", 0.7, 7],
  ["#4a3d2230", 0.5, 3],
];

export const roadLines = streets.flatMap((street) => street.lines);
const linesByRank = PENS.map((_, rank) => roadLines.filter((line) => line.rank === rank));

/** Minor roads first, so that main ones lie on top. Minor ones are left out past the limit. */
function strokes(view, limit) {
  const metres = metresPerPixel(view);
  const drawn = [];
  let count = 0;
  for (const [rank, [colour, least, wide]] of PENS.entries()) {
    const lines = inView(view, linesByRank[rank]);
    count += lines.length;
    if (count > limit && count > lines.length) break;
    drawn.unshift({ lines, colour, width: Math.min(12, Math.max(least, wide / metres)) });
  }
  return drawn;
}

export function paintRoads(view, canvas) {
  const density = Math.min(2, window.devicePixelRatio);
  canvas.width = (view.width + 2 * view.margin) * density;
  canvas.height = (view.height + 2 * view.margin) * density;
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, view.margin * density, view.margin * density);
  pen.lineJoin = "round";
  for (const { lines, colour, width } of strokes(view, 40000)) {
    Object.assign(pen, {
      strokeStyle: colour,
      lineWidth: width,
      lineCap: width > 2 ? "round" : "butt",
    });
    for (const batch of inBatches(lines)) {
      pen.beginPath();
      trace(view, batch, pen);
      pen.stroke();
    }
  }
}

export function drawRoads(view) {
  return strokes(view, 12000).map(({ lines, colour, width }) =>
    svg("path", { class: "line", d: pathOf(view, lines), stroke: colour, "stroke-width": width }),
  );
}
