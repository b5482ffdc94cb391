// What the reader has chosen. It lives in the URL's fragment too, so that it can be shared.

import { warn } from "./dom.js";
import { outcomeIn } from "./outcomes.js";
import { futures, plan, segments, streetNames, zoneNamed } from "./plan.js";
import { outcomeOf } from "./whatif/incidents.js";
import { say } from "./words.js";

const TABS = ["map", "summary", "cards"];
const BLANK = {
  tab: "map",
  zone: null,
  worst: false,
  lone: false,
  changes: [],
  future: futures[0],
  time: null,
};
const listeners = [];

/** `outcome` follows from the changes; `zoneOutcome` adds the zone's worst case, if that is shown. */
export const state = { ...BLANK, layers: null, outcome: null, zoneOutcome: null, clock: null };

/** Calls the listener whenever one of these keys of the state is set. */
export function watch(keys, listener) {
  listeners.push({ keys, listener });
}

/** Changes the state but not the address, as while a slider is dragged. */
export function apply(given) {
  // What follows from the changes follows from these too.
  const next = "lone" in given || "future" in given ? { changes: state.changes, ...given } : given;
  Object.assign(state, next);
  const whatIf = state.changes.length || state.lone;
  if (next.changes)
    state.outcome = whatIf ? outcomeOf(state.changes, state.lone) : outcomeIn(state.future);
  // The plan's clock and queues do not hold for other routes.
  state.clock = whatIf || !state.future ? null : { future: state.future, time: state.time };
  const { zone, changes } = state;
  const adding = state.worst && zone && !changes.some((change) => change.zone === zone);
  state.zoneOutcome = adding
    ? outcomeOf([...changes, { kind: "worst", zone }], true)
    : state.outcome;
  for (const { keys, listener } of listeners) if (keys.some((key) => key in next)) listener();
}

export function update(next) {
  const hash = fragment({ ...state, ...next });
  // In a notebook's frame the page has no address of its own.
  if (location.protocol !== "about:" && hash !== location.hash.slice(1))
    history.pushState(null, "", `#${hash}`);
  apply(next);
}

export function addChange(change) {
  const same = (other) => String(entryOf(other)) === String(entryOf(change));
  // Delays add up, but a road is closed, and a worst case loaded, only once.
  if (change.kind === "slow" || !state.changes.some(same))
    update({ changes: [...state.changes, change] });
}

function entryOf({ kind, street, segment, seconds, zone }) {
  if (kind === "worst") return ["worst-of", zone.name];
  const road = segment?.id ?? street;
  return [segment ? `${kind}-segment` : kind, kind === "slow" ? `${seconds}:${road}` : road];
}

function fragment({ tab, zone, worst, lone, changes, future, time }) {
  const entries = [
    tab !== "map" && ["tab", tab],
    zone && ["zone", zone.name],
    worst && ["worst", "1"],
    lone && ["lone", "1"],
    future !== futures[0] && ["future", future.name],
    time !== null && ["time", time],
    ...changes.map(entryOf),
    // Another plan may give the same id to another road.
    changes.some((change) => change.segment) && ["plan", plan.fingerprint],
  ];
  return String(new URLSearchParams(entries.filter(Boolean)));
}

function changeFrom(key, value, samePlan) {
  if (key === "worst-of")
    return zoneNamed.has(value) && { kind: "worst", zone: zoneNamed.get(value) };
  const [, kind, bySegment] = key.match(/^(close|slow)(-segment)?$/) ?? [];
  const [, seconds, road] =
    value.match(kind === "slow" ? /^(\d{1,7}(?:\.\d+)?):(.*)$/s : /^()(.*)$/s) ?? [];
  const change = kind && { kind, seconds: Number(seconds) };
  if (bySegment)
    return samePlan && segments.has(road) && { ...change, segment: segments.get(road) };
  return change && streetNames.has(road) && { ...change, street: road };
}

const futureNamed = (name) => futures.find((future) => future.name === name);

export function readAddress() {
  const entries = new URLSearchParams(location.hash.slice(1));
  const samePlan = (entries.get("plan") ?? plan.fingerprint) === plan.fingerprint;
  const next = { ...BLANK, changes: [] };
  const misfits = [];
  entries.delete("plan");
  for (const [key, value] of entries) {
    const change = changeFrom(key, value, samePlan);
    if (change) next.changes.push(change);
    else if (key === "tab" && TABS.includes(value)) next.tab = value;
    else if (key === "zone" && zoneNamed.has(value)) next.zone = zoneNamed.get(value);
    else if (key === "worst" || key === "lone") next[key] = true;
    else if (key === "future" && futureNamed(value)) next.future = futureNamed(value);
    else if (key === "time" && futures.length && /^\d{1,7}$/.test(value)) next.time = Number(value);
    else misfits.push(`${key}=${value}`);
  }
  warn("link-warning", misfits.length && say("whatif.bad_link", { parts: misfits.join(", ") }));
  apply(next);
}
