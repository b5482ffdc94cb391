// A zone's routes, told apart by colour, dashes and letters, and side by side where they overlap.

import { html, svg } from "../dom.js";
import { every, pathThrough, pixels, shifted } from "./geometry.js";
import { spotsAlong, streetLabels } from "./labels.js";

const LANE = 5.5;
const STYLES = 8;

export const routeClass = (route) => `route-${route.position % STYLES}`;

export function routeBadge(route) {
  return html("span", { class: `badge ${routeClass(route)}` }, route.label);
}

export function routeSwatch(route) {
  const attributes = {
    class: `swatch ${routeClass(route)}`,
    viewBox: "0 0 40 14",
    "aria-hidden": "true",
  };
  return svg("svg", attributes, stroke("M2 7H38"));
}

function stroke(d) {
  return [svg("path", { class: "line tint", d }), svg("path", { class: "line dashes", d })];
}

/** Consecutive segments with the same key, each run as one line of pixels. */
function runsOf(view, route, keyOf) {
  const runs = [];
  for (const segment of route.segments) {
    const key = keyOf(segment);
    if (runs.at(-1)?.key !== key) runs.push({ key, line: [], first: segment });
    runs.at(-1).line.push(...pixels(view, segment));
  }
  return runs;
}

function laidOut(view, zone, route) {
  const sharing = (segment) => zone.offered.filter((other) => segment.routes.includes(other));
  return runsOf(view, route, (segment) =>
    sharing(segment)
      .map((other) => other.label)
      .join(),
  ).map(({ line, first }) => {
    const lanes = sharing(first);
    const offset = (lanes.indexOf(route) - (lanes.length - 1) / 2) * LANE;
    return {
      alone: lanes.length === 1,
      line: shifted(L.LineUtil.simplify(line, lanes.length > 1 ? 1.2 : 0.5), offset),
    };
  });
}

/** A letter where the route runs alone if it can, and again every so often. */
function letters(space, route, runs) {
  const spots = (parts) =>
    parts.flatMap((run) => every(12, run.line)).filter((point) => space.holds(point, 14));
  const choices = [spots(runs.filter((run) => run.alone)), spots(runs)];
  const count = Math.min(3, Math.ceil(choices[0].length / 30)) || 1;
  return Array.from({ length: count }, (_, n) => {
    const fromMiddle = (points) => {
      const middle = Math.floor(((n + 0.5) * points.length) / count);
      return [...points.slice(middle), ...points.slice(0, middle).reverse()];
    };
    const at = choices.flatMap(fromMiddle).find((point) => space.claim([point], 11));
    return (
      at &&
      svg(
        "g",
        { class: "letter", transform: `translate(${at.x} ${at.y})` },
        svg("circle", { r: 10 }),
        svg("text", {}, route.label),
      )
    );
  });
}

/** The lines, and apart from them the letters and street names, which go on top of everything. */
export function drawRoutes(view, space, { zone, outcome }) {
  const laid = zone.offered.map((route) => {
    const runs = laidOut(view, zone, route);
    const kind = `${routeClass(route)} ${outcome.timeOf(route) === Infinity ? "shut" : ""}`;
    return {
      route,
      kind,
      line: runs.flatMap((run) => run.line),
      letters: letters(space, route, runs),
    };
  });
  for (const { line } of laid) space.take(every(4, line), 1, true);
  const streets = zone.offered
    .flatMap((route) => runsOf(view, route, (segment) => segment.name))
    .filter(({ key }) => key);
  // A winding street has no straight run, so its name goes beside its general course.
  const spots = [7, 24].flatMap((bend) =>
    streets
      .flatMap(({ key, line }) => spotsAlong(key, line, 0.42, bend))
      .sort((a, b) => b.length - a.length),
  );
  return {
    lines: [
      laid.map(({ line }) => svg("path", { class: "line casing", d: pathThrough(line) })),
      laid
        .map(({ route, kind, line }) =>
          svg(
            "g",
            { class: `route ${kind}`, "data-route": route.label },
            stroke(pathThrough(line)),
          ),
        )
        .reverse(),
    ],
    letters: laid.map(({ kind, letters }) => svg("g", { class: kind }, letters)),
    names: () => streetLabels(space, spots, "on-route", [13, -13, 18, -18, 24, -24], 5),
  };
}
