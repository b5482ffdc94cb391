// A zone's rules of thumb, such as "If Marin Avenue is closed, take B".
// Each is the what-if's own answer to that closure, and so the answer of `routeplan choose`.

import { effectsOf, outcomeOf } from "../whatif/incidents.js";
import { listed, say } from "../words.js";

const closures = new Map();
const answersAfter = new Map();

/** The same change each time, so that its effects are found once. */
function closing(kind, road) {
  if (!closures.has(road)) closures.set(road, { kind: "close", [kind]: road });
  return closures.get(road);
}

function routesLeft(zone, changes) {
  const effects = changes.flatMap(effectsOf);
  return zone.routes.filter((route) => !effects.some((effect) => effect.routes.has(route)));
}

/** The whole town is reassigned only if the zone has a choice. */
function routeAfter(zone, changes) {
  const left = routesLeft(zone, changes);
  if (left.length < 2) return left[0];
  const key = JSON.stringify(changes.map(({ street, segment }) => street ?? [segment.id]));
  if (!answersAfter.has(key)) answersAfter.set(key, outcomeOf(changes).answers);
  return answersAfter.get(key).get(zone).route;
}

const namesOf = (some) => [...new Set(some.map((segment) => segment.name))];

function inWords(names, joiner) {
  const roads = [...names]
    .sort((a, b) => !a - !b)
    .map((name) => name || say("format.unnamed_road"));
  return listed(roads, joiner);
}

/** For each of the main route's streets, in order: the route to take, and whether it keeps off all of it. */
function adviceByStreet(zone) {
  return namesOf(zone.main.segments)
    .filter(Boolean)
    .flatMap((street) => {
      const clear = routeAfter(zone, [closing("street", street)]);
      if (clear) return [{ street, route: clear, kind: "street" }];
      const own = zone.main.segments.filter((segment) => segment.name === street);
      const around = routeAfter(
        zone,
        own.map((segment) => closing("segment", segment)),
      );
      return around ? [{ street, route: around, kind: "stretch" }] : [];
    });
}

export function rulesOfThumb(zone) {
  const [main, ...others] = zone.offered;
  if (!others.length) return main ? [say("card.only")] : [];
  const advice = adviceByStreet(zone);
  const left = new Map(
    main.segments.map((one) => [one, routesLeft(zone, [closing("segment", one)])]),
  );
  const [rules, reserves] = [[], []];
  const calls = (route) => advice.filter((one) => one.route === route).length;
  for (const route of others.sort((a, b) => calls(b) - calls(a))) {
    const rule = (kind, names, joiner) =>
      names.length &&
      say(`card.${kind}`, {
        streets: inWords(names, joiner),
        label: route.label,
        main: main.label,
      });
    const streets = (kind) =>
      advice.filter((one) => one.route === route && one.kind === kind).map(({ street }) => street);
    // Where no rule covers a street, a stretch of it may still leave this route and no other.
    const bypassed = main.segments.filter(
      (one) =>
        left.get(one).length === 1 &&
        left.get(one)[0] === route &&
        !advice.some(({ street }) => street === one.name),
    );
    const own = [
      rule("street", streets("street"), "or"),
      rule("stretch", streets("stretch"), "or"),
      rule("bypass", namesOf(bypassed), "and"),
    ].filter(Boolean);
    if (own.length) rules.push(...own);
    else reserves.push(route.label);
  }
  const unavoidable = namesOf(main.segments.filter((one) => !left.get(one).length));
  return [
    ...rules,
    reserves.length &&
      say(rules.length ? "card.fallback" : "card.reserve", {
        labels: listed(reserves, "or"),
        main: main.label,
      }),
    unavoidable.length && say("card.shared", { streets: inWords(unavoidable, "and") }),
  ].filter(Boolean);
}
