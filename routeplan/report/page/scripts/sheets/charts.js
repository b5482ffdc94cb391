// The three charts. Each series is named, with its figure, in a caption that a screen reader can use.

import { html, svg } from "../dom.js";
import { pathThrough } from "../drawing/geometry.js";
import { distance, duration, LONG_UNIT, number, roughDuration, roundUp, say } from "../words.js";

const INSET = { left: 52, right: 16, top: 26, bottom: 40 };

function axisOf(values, { from = 0, ticks = 5, whole = false }) {
  const [least, most] = [from ?? Math.min(...values), Math.max(...values)];
  const step = Math.max(whole ? 1 : 0.01, roundUp((most - least || 1) / ticks));
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  const marks = Array.from({ length: Math.max(1, last - first) + 1 }, (_, i) => (first + i) * step);
  return { marks, share: (value) => (value - marks[0]) / (marks.at(-1) - marks[0]) };
}

/** A series is { kind, text, points, dots }. */
function chart({ width, height, x, y, series }) {
  const all = series.flatMap((each) => each.points);
  const [across, up] = [x, y].map((axis, i) =>
    axisOf(
      all.map((point) => point[i]),
      axis,
    ),
  );
  const [right, bottom] = [width - INSET.right, height - INSET.bottom];
  const toX = (value) => INSET.left + across.share(value) * (right - INSET.left);
  const toY = (value) => bottom - up.share(value) * (bottom - INSET.top);
  const draw = ({ kind, dots }, line) =>
    svg(
      "g",
      { class: kind },
      svg("path", { d: pathThrough(line) }),
      dots && line.map((at) => svg("circle", { cx: at.x, cy: at.y, r: 4 })),
    );
  const swatch = (each) => {
    const line = each.dots
      ? [{ x: 20, y: 7 }]
      : [
          { x: 2, y: 7 },
          { x: 38, y: 7 },
        ];
    return svg(
      "svg",
      { class: "swatch chart", viewBox: "0 0 40 14", "aria-hidden": "true" },
      draw(each, line),
    );
  };
  return [
    svg(
      "svg",
      {
        class: "chart",
        viewBox: `0 0 ${width} ${height}`,
        role: "img",
        "aria-label": `${y.title} / ${x.title}`,
      },
      up.marks.map((mark) => [
        svg("path", { class: "grid", d: `M${INSET.left} ${toY(mark)}H${right}` }),
        svg("text", { x: INSET.left - 8, y: toY(mark) + 4, "text-anchor": "end" }, number(mark, 2)),
      ]),
      across.marks.map((mark) =>
        svg("text", { x: toX(mark), y: bottom + 17, "text-anchor": "middle" }, number(mark, 2)),
      ),
      svg("text", { class: "title", x: 0, y: 12 }, y.title),
      svg(
        "text",
        { class: "title", x: (INSET.left + right) / 2, y: height - 4, "text-anchor": "middle" },
        x.title,
      ),
      series.map((each) =>
        draw(
          each,
          each.points.map(([a, b]) => ({ x: toX(a), y: toY(b) })),
        ),
      ),
    ),
    html(
      "figcaption",
      { class: "keys" },
      series.map((each) => html("div", { class: "key" }, swatch(each), each.text)),
    ),
  ];
}

export function routesChart({ worst_case_by_k_s: times, lower_bound_s: bound }) {
  const points = times.map((time, i) => [i + 1, time / 60]);
  const text = times
    .map((time, i) => say("chart.by_k", { count: i + 1, time: duration(time) }))
    .join(" · ");
  const level = [
    [1, bound / 60],
    [Math.max(2, times.length), bound / 60],
  ];
  return chart({
    width: 350,
    height: 170,
    x: { title: say("chart.routes"), from: 1, ticks: 8, whole: true },
    y: { title: say("chart.worst_minutes"), ticks: 4 },
    series: [
      { kind: "main", text, points, dots: true },
      { kind: "bound", text: say("chart.bound", { time: duration(bound) }), points: level },
    ],
  });
}

export function clearanceChart(clearance, width) {
  const [unit, unitName] =
    clearance.fastest_routes_time_s > 3 * 3600 ? [3600, "hours"] : [60, "minutes"];
  const inUnits = (curve) => curve.map(([time, count]) => [time / unit, count]);
  const series = (kind, key, time, curve) => ({
    kind,
    text: say(key, { time: roughDuration(time) }),
    points: inUnits(curve),
  });
  const bound = clearance.lower_bound_s;
  return chart({
    width,
    height: 270,
    x: { title: say(`chart.${unitName}`), ticks: width / 70 },
    y: { title: say("chart.safe"), ticks: 7, whole: true },
    series: [
      series("main", "chart.planned", clearance.time_s, clearance.curve),
      series(
        "other",
        "chart.fastest",
        clearance.fastest_routes_time_s,
        clearance.fastest_routes_curve,
      ),
      series("bound", "chart.floor", bound, [
        [bound, 0],
        [bound, clearance.curve.at(-1)?.[1] ?? 0],
      ]),
    ].filter((each) => each.points.some(([time]) => time > 0)),
  });
}

export function tradeOffChart(construction, width) {
  const point = (option) => [option.length_m / LONG_UNIT.metres, option.mean_worst_case_s / 60];
  const text = say("chart.picked", {
    length: distance(construction.length_m),
    time: duration(construction.mean_worst_case_s),
  });
  return chart({
    width,
    height: 250,
    x: { title: say("chart.length", { unit: LONG_UNIT.name }), from: null, ticks: width / 70 },
    y: { title: say("chart.mean_minutes"), from: null },
    series: [
      {
        kind: "main",
        text: say("chart.options"),
        points: construction.curve.map(point).sort((a, b) => a[0] - b[0]),
        dots: true,
      },
      { kind: "picked", text, points: [point(construction)], dots: true },
    ],
  });
}
