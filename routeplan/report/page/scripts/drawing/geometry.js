// Shapes in Web Mercator, as fractions of the world's width, and their places in a view.
// A shape is { points: [x, y, x, y, ...], box: [left, top, right, bottom] }.
// A view is { left, top, scale, width, height, margin }, with `scale` in pixels a world.

const EQUATOR_M = 40075017;
const BATCH = 200;

export function project(lon, lat) {
  return [lon / 360 + 0.5, 0.5 - Math.atanh(Math.sin((lat * Math.PI) / 180)) / (2 * Math.PI)];
}

/** From an encoded polyline, to 5 decimals. */
export function decode(text) {
  const points = [];
  const box = [1, 1, 0, 0];
  let at = 0;
  const next = () => {
    let bits = 0;
    for (let shift = 0, chunk = 32; chunk >= 32; shift += 5) {
      chunk = text.charCodeAt(at++) - 63;
      bits |= (chunk & 31) << shift;
    }
    return bits & 1 ? ~(bits >> 1) : bits >> 1;
  };
  for (let lat = 0, lon = 0; at < text.length; ) {
    lat += next();
    lon += next();
    const [x, y] = project(lon / 1e5, lat / 1e5);
    points.push(x, y);
    stretch(box, x, y);
  }
  return { points, box };
}

function stretch(box, x, y) {
  box[0] = Math.min(box[0], x);
  box[1] = Math.min(box[1], y);
  box[2] = Math.max(box[2], x);
  box[3] = Math.max(box[3], y);
}

export function boxAround(shapes, points = []) {
  const box = [1, 1, 0, 0];
  for (const shape of shapes) {
    stretch(box, shape.box[0], shape.box[1]);
    stretch(box, shape.box[2], shape.box[3]);
  }
  for (const [x, y] of points) stretch(box, x, y);
  return box;
}

export function viewOf([left, top, right, bottom], width, height, padding) {
  const closest = 2 ** 25;
  const scale = Math.min(
    closest,
    (width - 2 * padding) / (right - left),
    (height - 2 * padding) / (bottom - top),
  );
  return {
    left: (left + right - width / scale) / 2,
    top: (top + bottom - height / scale) / 2,
    scale,
    width,
    height,
    margin: 0,
  };
}

const drawings = new WeakMap();

/** What `draw` gave for this view and key, so that a what-if need not draw all of it again. */
export function drawnOnce(view, key, draw) {
  if (!drawings.has(view)) drawings.set(view, new Map());
  const drawn = drawings.get(view);
  if (!drawn.has(key)) drawn.set(key, draw());
  return drawn.get(key);
}

export function metresPerPixel(view) {
  const middle = view.top + view.height / view.scale / 2;
  return EQUATOR_M / view.scale / Math.cosh((0.5 - middle) * 2 * Math.PI);
}

export function inView(view, shapes) {
  const [left, top] = [view.left - view.margin / view.scale, view.top - view.margin / view.scale];
  const right = view.left + (view.width + view.margin) / view.scale;
  const bottom = view.top + (view.height + view.margin) / view.scale;
  return shapes.filter(
    ({ box }) => box[0] <= right && box[2] >= left && box[1] <= bottom && box[3] >= top,
  );
}

export function pixel(view, [x, y]) {
  return L.point((x - view.left) * view.scale, (y - view.top) * view.scale);
}

export function pixels(view, { points }) {
  const line = [];
  for (let i = 0; i < points.length; i += 2) line.push(pixel(view, [points[i], points[i + 1]]));
  return line;
}

/** Calls the pen's moveTo and lineTo for the shapes, leaving out steps too small to see. */
export function trace(view, shapes, pen) {
  for (const { points } of shapes) {
    let [lastX, lastY] = [0, 0];
    for (let i = 0; i < points.length; i += 2) {
      const x = (points[i] - view.left) * view.scale;
      const y = (points[i + 1] - view.top) * view.scale;
      if (i === 0) pen.moveTo(x, y);
      else if (i === points.length - 2 || Math.abs(x - lastX) + Math.abs(y - lastY) > 2)
        pen.lineTo(x, y);
      else continue;
      lastX = x;
      lastY = y;
    }
  }
}

/** One path of many thousands of lines is far slower to paint than many short paths. */
export function inBatches(shapes) {
  return Array.from({ length: Math.ceil(shapes.length / BATCH) }, (_, i) =>
    shapes.slice(i * BATCH, (i + 1) * BATCH),
  );
}

const tenth = (value) => Math.round(value * 10) / 10;

/** SVG path data for the shapes that are in view. */
export function pathOf(view, shapes) {
  let [data, lastX, lastY] = [""];
  const add = (command, x, y) => {
    data += `${command}${tenth(x)} ${tenth(y)}`;
    lastX = x;
    lastY = y;
  };
  trace(view, inView(view, shapes), {
    // Lines that meet go on as one, since their round ends are slow to paint.
    moveTo: (x, y) => (x !== lastX || y !== lastY) && add("M", x, y),
    lineTo: (x, y) => add("L", x, y),
  });
  return data;
}

export function pathThrough(line) {
  return `M${line.map(({ x, y }) => `${tenth(x)} ${tenth(y)}`).join("L")}`;
}

/** The line of pixels, moved to its right. */
export function shifted(line, distance) {
  const normal = (from, to) =>
    L.point(from.y - to.y, to.x - from.x).divideBy(from.distanceTo(to) || 1);
  return line.map((point, i) => {
    const sum = normal(line[i - 1] ?? point, point).add(normal(point, line[i + 1] ?? point));
    return point.add(sum.multiplyBy(distance / Math.max(1, Math.hypot(sum.x, sum.y))));
  });
}

/** Points along a line of pixels, this far apart. */
export function every(spacing, line) {
  const points = [];
  let ahead = 0;
  for (let i = 1; i < line.length; i++) {
    const [step, length] = [line[i].subtract(line[i - 1]), line[i].distanceTo(line[i - 1])];
    for (; ahead < length; ahead += spacing)
      points.push(line[i - 1].add(step.multiplyBy(ahead / length)));
    ahead -= length;
  }
  return points;
}

/** The shape that passes nearest to the pixel, if any is within reach. */
export function nearest(view, shapes, point, reach) {
  const around = {
    ...view,
    left: view.left + point.x / view.scale,
    top: view.top + point.y / view.scale,
  };
  let [found, least] = [null, reach];
  for (const shape of inView({ ...around, width: 0, height: 0, margin: reach }, shapes)) {
    const line = pixels(view, shape);
    for (let i = 1; i < line.length; i++) {
      const distance = L.LineUtil.pointToSegmentDistance(point, line[i - 1], line[i]);
      if (distance < least) [found, least] = [shape, distance];
    }
  }
  return found;
}
