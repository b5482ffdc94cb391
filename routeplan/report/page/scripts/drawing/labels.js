// Names on the map, placed so that none covers another.

import { svg } from "../dom.js";
import { drawnOnce, every, inView, pixels } from "./geometry.js";
import { roadLines } from "./roads.js";

const RESERVED = 1;
const TAKEN = 2;
const CELL = 5;
const ROW = 13;
const LETTER_WIDTH = 6.1;
const SAME_NAME_APART = 320;
const namedLines = roadLines.filter((line) => line.name);

/** Which parts of a view are taken. */
export class Space {
  constructor({ width, height }) {
    Object.assign(this, { width, height, columns: Math.ceil(width / CELL) + 1, named: new Map() });
    this.taken = new Uint8Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  holds({ x, y }, reach = 0) {
    return x >= reach && y >= reach && x <= this.width - reach && y <= this.height - reach;
  }

  /** Whether the test holds for every cell within reach of the points. */
  everyCell(points, reach, test) {
    for (const { x, y } of points) {
      for (let row = Math.floor((y - reach) / CELL); row <= (y + reach) / CELL; row++) {
        for (let column = Math.floor((x - reach) / CELL); column <= (x + reach) / CELL; column++) {
          if (!test(row * this.columns + column)) return false;
        }
      }
    }
    return true;
  }

  /** Space that is only `reserved` still takes a name that has nowhere else to go. */
  take(points, reach, reserved = false) {
    this.everyCell(
      points.filter((point) => this.holds(point, reach)),
      reach,
      (cell) =>
        (this.taken[cell] = (reserved && this.taken[cell]) || (reserved ? RESERVED : TAKEN)),
    );
  }

  takeBox([left, top, right, bottom]) {
    for (let row = Math.floor(top / CELL); row * CELL <= bottom; row++) {
      const start = row * this.columns;
      this.taken.fill(TAKEN, start + left / CELL, start + right / CELL + 1);
    }
  }

  isFree(points, reach, needed = false) {
    return (
      points.every((point) => this.holds(point, reach)) &&
      this.everyCell(points, reach, (cell) => this.taken[cell] < (needed ? TAKEN : RESERVED))
    );
  }

  /** Takes the space around the points if all of it is free, and says whether it was. */
  claim(points, reach, needed = false) {
    const free = this.isFree(points, reach, needed);
    if (free) this.take(points, reach);
    return free;
  }
}

/** Points that cover a row of text. */
function along(text, centre, angle) {
  const half = L.point(Math.cos(angle), Math.sin(angle)).multiplyBy(
    (text.length * LETTER_WIDTH) / 2,
  );
  return [centre, ...every(8, [centre.subtract(half), centre.add(half)]), centre.add(half)];
}

/** A long name on two rows, broken at the space nearest its middle. */
function rowsOf(text) {
  const off = (at) => Math.abs(at - text.length / 2);
  const [at] = [...text.matchAll(/ /g)].map((space) => space.index).sort((a, b) => off(a) - off(b));
  return text.length > 20 && at ? [text.slice(0, at), text.slice(at + 1)] : [text];
}

/** A level label beside a marker, on the first side that has room. A delay shows even if none has. */
export function labelBeside(space, point, text, kind, gap = 21) {
  const rows = rowsOf(text);
  const longest = rows.reduce((a, b) => (b.length > a.length ? b : a));
  const [half, rise] = [(longest.length * LETTER_WIDTH) / 2, (ROW * (rows.length - 1)) / 2];
  const sides = [gap, gap + 10, gap + 22].flatMap((away) => {
    const level = [
      [half + away - 3, 0],
      [3 - half - away, 0],
    ];
    const [centred, ...corners] = [0, half, -half].map((x) => [
      [x, away + rise],
      [x, -away - rise],
    ]);
    return [centred, level, ...corners].flat().map((side) => point.add(side));
  });
  const rowsAt = (centre) => rows.map((_, i) => centre.add([0, i * ROW - rise]));
  const find = (needed) =>
    sides.find((side) =>
      space.claim(
        rowsAt(side).flatMap((row) => along(longest, row, 0)),
        6,
        needed,
      ),
    );
  const at =
    find(false) ?? (/^(place|new-link)/.test(kind) ? find(true) : kind === "delay" && sides[0]);
  if (!at) return null;
  const plate = {
    class: "plate",
    x: at.x - half - 5,
    y: at.y - 9,
    width: 2 * half + 10,
    height: 18,
    rx: 4,
  };
  return [
    kind === "delay" && svg("rect", plate),
    rowsAt(at).map(({ x, y }, i) => svg("text", { class: `name ${kind}`, x, y }, rows[i])),
  ];
}

/** The nearly straight runs of a line of pixels that are long enough to carry its name. */
export function spotsAlong(name, line, share, bend = 4) {
  const corners = L.LineUtil.simplify(line, bend);
  return corners.slice(1).flatMap((to, i) => {
    const from = corners[i];
    const length = from.distanceTo(to);
    if (length < share * name.length * LETTER_WIDTH) return [];
    const angle = Math.atan((to.y - from.y) / (to.x - from.x));
    const count = Math.min(40, Math.ceil(length / 110));
    const spot = (n) => from.add(to.subtract(from).multiplyBy((n + 0.5) / count));
    return Array.from({ length: count }, (_, n) => ({ name, length, angle, centre: spot(n) }));
  });
}

/** Writes each name at those of its spots that have room, moved aside by one of the offsets. */
export function streetLabels(space, spots, kind, offsets = [0], reach = 7) {
  return spots.map(({ name, angle, centre }) => {
    const others = space.named.get(name) ?? [];
    if (others.some((other) => other.distanceTo(centre) < SAME_NAME_APART)) return null;
    const aside = offsets.map((offset) =>
      centre.add([Math.sin(angle) * offset, -Math.cos(angle) * offset]),
    );
    const at = aside.find(
      // Most spots fail at their middle, which is quicker to try than the whole name.
      (point) => space.isFree([point], reach) && space.claim(along(name, point, angle), reach),
    );
    if (!at) return null;
    space.named.set(name, [...others, at]);
    return svg(
      "text",
      {
        class: `name ${kind}`,
        transform: `translate(${at.x} ${at.y}) rotate(${(angle * 180) / Math.PI})`,
      },
      name,
    );
  });
}

/** Main streets first; a minor one is named only where it is nearly as long as its name. */
export function baseLabels(view, space) {
  const find = () => {
    const spots = inView({ ...view, margin: 0 }, namedLines).flatMap((line) => {
      const [share, { box, name, rank }] = [line.rank < 3 ? 0.45 : 0.75, line];
      const size = Math.hypot(box[2] - box[0], box[3] - box[1]) * view.scale;
      if (size < share * name.length * LETTER_WIDTH) return [];
      return spotsAlong(name, pixels(view, line), share).map((spot) => ({ ...spot, rank }));
    });
    const shown = spots.filter((spot) => space.holds(spot.centre));
    return shown.sort((a, b) => a.rank - b.rank || b.length - a.length).slice(0, 900);
  };
  return streetLabels(space, drawnOnce(view, namedLines, find), "street", [0], 9);
}
