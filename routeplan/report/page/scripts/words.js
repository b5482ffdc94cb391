// Phrases from the plan's language file. Figures are written as wording.py writes them.

import { plan } from "./plan.js";

export const US_UNITS = plan.units === "us";
export const LONG_UNIT = US_UNITS ? { name: "mi", metres: 1609.344 } : { name: "km", metres: 1000 };
export const SHORT_UNIT = US_UNITS
  ? { name: say("format.feet"), metres: 0.3048 }
  : { name: "m", metres: 1 };

export function say(key, values = {}) {
  const text = (value) => (typeof value === "number" ? number(value) : value);
  const phrase = plan.phrases[key];
  const form =
    typeof phrase === "string" ? phrase : phrase[text(values.count) === "1" ? "one" : "other"];
  return form.replace(/\{(\w+)\}/g, (_, blank) => text(values[blank]));
}

export function number(value, decimals = 0) {
  const [whole, fraction] = String(Math.round(value * 10 ** decimals) / 10 ** decimals).split(".");
  return (
    whole.replace(/\B(?=(\d{3})+$)/g, say("format.thousands")) +
    (fraction ? say("format.decimal") + fraction : "")
  );
}

/** A smaller share would be written as 0%, and is not told. */
export const LEAST_TOLD = 0.005;
export const percent = (share) => say("format.percent", { value: number(100 * share) });

export function duration(seconds) {
  const short = Math.round(seconds) < 3600;
  const total = Math.round(short ? seconds : seconds / 60);
  const [large, small] = [Math.floor(total / 60), total % 60];
  const parts = [
    large && `${large} ${short ? "min" : "h"}`,
    small && `${small} ${short ? "s" : "min"}`,
  ];
  return parts.filter(Boolean).join(" ") || "0 s";
}

export function roughDuration(seconds) {
  return duration(seconds < 60 ? seconds : 60 * Math.round(seconds / 60));
}

export function distance(metres) {
  const small = metres / SHORT_UNIT.metres;
  if (small >= 995) return `${number(metres / LONG_UNIT.metres, 1)} ${LONG_UNIT.name}`;
  return `${small < 10 ? Math.round(small) : 10 * Math.round(small / 10)} ${SHORT_UNIT.name}`;
}

export function listed(names, joiner = "and") {
  return names.length < 2
    ? names.join("")
    : say(`format.${joiner}`, { first: names.slice(0, -1).join(", "), last: names.at(-1) });
}

/** For searching: without case or accents. */
export function folded(text) {
  return text
    .normalize("NFKD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase()
    .trim();
}

/** The least of 1, 2, 5, 10, 20 ... (or their tenths) that is at least the value. */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((step) => step * power >= value);
}
