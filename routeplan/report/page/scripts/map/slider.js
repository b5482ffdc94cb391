// The clock under the map: a time slider, the count of who is where, and the choice of future.

import { button, byId, fill, html } from "../dom.js";
import { countAt } from "../drawing/moment.js";
import { futures, plan } from "../plan.js";
import { apply, state, update, watch } from "../state.js";
import { duration, number, say } from "../words.js";

const PLACES = ["safe", "on_road", "at_home", "caught"];

/** Long enough to see everyone out, and the hazard arrive even if that is later. */
function lastTime({ timeline, fronts, lost_s }) {
  const cleared = timeline?.times_s.at(-1);
  const lastFront = fronts.at(-1)?.time ?? 0;
  const losses = Object.values(lost_s).sort((a, b) => a - b);
  const hazard = cleared
    ? Math.min(lastFront, 2 * cleared)
    : Math.max(lastFront, losses.at(-1) ?? 0);
  return Math.max(60, cleared ?? 0, hazard, 1.1 * (losses[0] ?? 0));
}

function tally(timeline, time) {
  const counts = PLACES.filter((place) => timeline[place].length).map((place) => [
    place,
    countAt(timeline, timeline[place], time),
  ]);
  if (plan.clearance.stranded) counts.push(["stranded", Math.max(1, plan.clearance.stranded)]);
  return [
    html(
      "div",
      { class: "bar" },
      counts.map(([place, count]) => html("span", { class: place, style: `flex-grow:${count}` })),
    ),
    counts.map(([place, count]) =>
      html(
        "span",
        { class: `count ${place}` },
        `${say(`clock.${place}`)} `,
        html("b", {}, number(count)),
      ),
    ),
  ];
}

function futurePicker() {
  const picker = html(
    "select",
    { id: "future", change: () => update({ future: futures[picker.selectedIndex] }) },
    futures.map(({ name }) => html("option", {}, name)),
  );
  watch(["future"], () => (picker.selectedIndex = futures.indexOf(state.future)));
  return html("label", {}, `${say("clock.future")} `, picker);
}

export function startSlider() {
  if (!futures.length) return;
  const slider = html("input", {
    type: "range",
    id: "time",
    "aria-label": say("clock.title"),
    input: () => apply({ time: slider.valueAsNumber }),
    change: () => update({ time: slider.valueAsNumber }),
  });
  const [now, counts, verdict] = ["now", "counts", "future-verdict"].map((id) =>
    html("div", { id }),
  );
  const whole = button(say("clock.whole"), () => update({ time: null }), { class: "link" });
  const head = html(
    "div",
    { class: "row apart" },
    now,
    whole,
    futures.length > 1 && futurePicker(),
  );
  fill(byId("clock"), head, slider, counts, verdict, html("p", {}, say("clock.away")));
  byId("clock").hidden = false;
  watch(["changes", "time"], () => {
    const { future, time } = state;
    const step = lastTime(future) > 3600 ? 60 : 10;
    const text = time === null ? say("clock.hint") : say("clock.at", { time: duration(time) });
    const max = step * Math.ceil(lastTime(future) / step);
    Object.assign(slider, {
      step,
      max,
      value: time ?? max,
    });
    slider.setAttribute("aria-valuetext", text);
    fill(now, text);
    fill(counts, future.timeline && tally(future.timeline, time ?? max));
    fill(
      verdict,
      future !== futures[0] &&
        future.verdict &&
        html(
          "p",
          { class: `notice ${future.verdict.tone}` },
          `${future.verdict.text} ${future.verdict.detail}`,
        ),
    );
    // It keeps its height, since a map that changed its size would be drawn all over again.
    byId("clock").classList.toggle("away", !state.clock);
    whole.hidden = time === null;
    byId("stage").classList.toggle("timed", Boolean(state.clock) && time !== null);
  });
}
