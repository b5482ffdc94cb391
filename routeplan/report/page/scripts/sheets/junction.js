// A control point from close by, with an arrow for each stream.

import { svg } from "../dom.js";
import { arrowhead, exitClass } from "../drawing/flows.js";
import {
  every,
  metresPerPixel,
  pathThrough,
  pixel,
  pixels,
  shifted,
  viewOf,
} from "../drawing/geometry.js";
import { labelBeside, Space } from "../drawing/labels.js";
import { drawRoads } from "../drawing/roads.js";
import { stillFrame } from "../drawing/scene.js";
import { destinations, segments } from "../plan.js";
import { say } from "../words.js";

const SIZE = { width: 220, height: 160 };
const METRES_A_PIXEL = 1.2;
const ARM = 56; // pixels of each road that an arrow covers
const STRIDE = 4;

function closeUp({ point }) {
  const wide = viewOf([...point, ...point], SIZE.width, SIZE.height, 0);
  const scale = (wide.scale * metresPerPixel(wide)) / METRES_A_PIXEL;
  return {
    ...wide,
    scale,
    left: point[0] - SIZE.width / 2 / scale,
    top: point[1] - SIZE.height / 2 / scale,
  };
}

export function junctionMap(post) {
  const view = closeUp(post);
  const centre = pixel(view, post.point);
  const arm = (line) => every(STRIDE, line).slice(1, ARM / STRIDE);
  const space = new Space(view);
  space.takeBox([0, view.height - 32, 110, view.height]);
  const tips = new Map();
  const arrows = post.streams.map((stream, number) => {
    const before = stream.from_segment
      ? arm(pixels(view, segments.get(stream.from_segment)).reverse())
      : [];
    const onward = pixels(view, segments.get(stream.to_segment));
    const after = arm(onward).length ? arm(onward) : [onward.at(-1)];
    // Side by side, so that streams on the same road can be told apart.
    const line = shifted(
      [...before.reverse(), centre, ...after],
      5 * (number - (post.streams.length - 1) / 2),
    );
    space.take(line, 3);
    tips.set(segments.get(stream.to_segment).name, line.at(-1));
    const place = destinations.find(({ name }) => name === stream.destinations[0]);
    return svg(
      "g",
      { class: exitClass(place) },
      svg("path", { class: "line load", d: pathThrough(line), "stroke-width": 4 }),
      svg("path", { class: "arrowhead", d: arrowhead(line.at(-1), line.at(-2), 9) }),
    );
  });
  return stillFrame(
    view,
    say("control.map", post),
    svg("g", { opacity: 0.5 }, drawRoads(view)),
    arrows,
    [...tips].map(([name, at]) => name && labelBeside(space, at, name, "on-route", 15)),
  );
}
