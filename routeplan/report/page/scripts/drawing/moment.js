// The hazard's fronts, and at one moment the ground reached, the roads lost and the queues.

import { svg } from "../dom.js";
import { segments } from "../plan.js";
import { roughDuration } from "../words.js";
import { drawnOnce, every, pathOf, pixels } from "./geometry.js";
import { labelBeside } from "./labels.js";

const OUTLINED_FRONTS = 4;
const QUEUE_WIDTHS = 4;

/** One of the timeline's lists at this time, between its two nearest entries. */
export function countAt({ times_s: times }, counts, time) {
  const next = times.findIndex((entry) => entry > time);
  if (next <= 0) return counts.at(next) ?? 0;
  const part = (time - times[next - 1]) / (times[next] - times[next - 1]);
  return counts[next - 1] + part * (counts[next] - counts[next - 1]);
}

function someFronts({ fronts }) {
  const stride = Math.ceil(fronts.length / OUTLINED_FRONTS);
  return fronts.filter((front, index) => index % stride === 0 && front.time > 0);
}

export function drawFronts(view, { clock }) {
  if (!clock) return [];
  const outline = (kind) => (front) =>
    svg("path", { class: kind, d: drawnOnce(view, front, () => pathOf(view, front.rings)) });
  if (clock.time === null) return someFronts(clock.future).map(outline("line front"));
  const passed = clock.future.fronts.filter((front) => front.time <= clock.time);
  return passed.slice(-1).map(outline("area reached"));
}

/** Each outline's time, as near to the middle of the view as there is room. */
export function frontLabels(view, space, { clock }) {
  if (clock?.time !== null) return [];
  const middle = L.point(view.width / 2, view.height / 2);
  return someFronts(clock.future).map((front) => {
    const spots = front.rings
      .flatMap((ring) => every(40, pixels(view, ring)))
      .filter((spot) => space.holds(spot, 30))
      .sort((a, b) => a.distanceTo(middle) - b.distanceTo(middle));
    const at = spots.find((spot) => space.isFree([spot], 22));
    return at && labelBeside(space, at, roughDuration(front.time), "front", 9);
  });
}

export function drawMoment(view, { clock }) {
  if ((clock?.time ?? null) === null) return [];
  const { future, time } = clock;
  const lost = new Set(Object.keys(future.lost_s).filter((id) => future.lost_s[id] <= time));
  const queues = Object.entries(future.timeline?.queues ?? {});
  const longest = queues.reduce((most, [, counts]) => Math.max(most, ...counts), 1);
  const byWidth = Array.from({ length: QUEUE_WIDTHS }, () => []);
  for (const [id, counts] of queues) {
    const waiting = countAt(future.timeline, counts, time);
    if (waiting >= 1 && !lost.has(id))
      byWidth[Math.ceil(QUEUE_WIDTHS * Math.sqrt(waiting / longest)) - 1].push(id);
  }
  const line = (kind, ids, width) => {
    const shapes = ids.map((id) => segments.get(id)).filter(Boolean);
    return (
      shapes.length &&
      svg("path", { class: `line ${kind}`, d: pathOf(view, shapes), "stroke-width": width })
    );
  };
  return [
    byWidth.map((ids, step) => line("queue-edge", ids, 4.5 + 1.5 * step)),
    byWidth.map((ids, step) => line("queue", ids, 3 + 1.5 * step)),
    line("lost", [...lost]),
    line("lost-core", [...lost]),
  ];
}
