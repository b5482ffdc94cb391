// The whole town after some incidents: each zone's shares, and the time to clear.
// routeplan/plan/choosing/incidents.py follows the same rules.

import { destinations, plan, zoneNamed } from "../plan.js";
import { reassign } from "./reassignment.js";

const drivingZones = plan.whatif?.zones.map((name) => zoneNamed.get(name)) ?? [];
const drivenRoutes = drivingZones.flatMap((zone) => zone.routes);
const closuresDelays = new Map();

function sharesAfter(switches) {
  const own = new Map(Object.entries(switches));
  return new Map(drivingZones.map((zone) => [zone, own.get(zone.name) ?? zone.shares]));
}

function sharesAndTime(lost, routesClosedWith) {
  const delays = drivenRoutes.map((route) => lost.get(route) ?? 0);
  if (!drivenRoutes.some((route, number) => route.share && delays[number]))
    return { shares: sharesAfter({}), time: plan.whatif.time_s };

  // The plan's own closures that are part of this trouble. One may be all of it.
  const included = [];
  for (const closure of plan.whatif.closures) {
    if (!closuresDelays.has(closure)) {
      const shut = routesClosedWith(closure.segment);
      closuresDelays.set(
        closure,
        drivenRoutes.map((route) => (shut.has(route) ? Infinity : 0)),
      );
    }
    const own = closuresDelays.get(closure);
    if (own.every((delay, number) => delay === delays[number]))
      return {
        shares: sharesAfter(closure.switches),
        time: closure.time_s,
        caught: closure.caught,
      };
    if (own.every((delay, number) => delay <= delays[number])) included.push(closure);
  }

  const after = reassign(plan.whatif, delays);
  const each = after.shares.values();
  const taken = (zone) =>
    zone.routes.map((route) => [route.label, each.next().value]).filter(([, share]) => share);
  const shares = new Map(drivingZones.map((zone) => [zone, Object.fromEntries(taken(zone))]));
  const cutOff = drivingZones.filter((zone) => hasNone(shares.get(zone)));
  const strandsAsMany = ({ switches }) =>
    cutOff.every((zone) => Object.hasOwn(switches, zone.name) && hasNone(switches[zone.name]));
  const floors = included.filter(strandsAsMany).map((closure) => closure.time_s);
  const scaled = after.estimate * plan.whatif.junction_factor;
  return { shares, time: Math.max(scaled, ...floors), estimated: true };
}

function hasNone(shares) {
  return !Object.keys(shares).length;
}

function shelterShortfall(shares) {
  const arriving = destinations.map((place) => place.vehicles ?? 0);
  for (const [number, zone] of drivingZones.entries()) {
    zone.routes.forEach((route, position) => {
      const change = (shares.get(zone)[route.label] ?? 0) - (route.share ?? 0);
      arriving[plan.whatif.destinations[number][position]] += change * zone.vehicles;
    });
  }
  const over = (place, number) => Math.max(0, arriving[number] - (place.capacity ?? Infinity));
  return destinations.reduce((total, place, number) => total + over(place, number), 0);
}

/** `lost` has the seconds that routes lose; `routesClosedWith` gives those that a segment's id stops. */
export function trafficAfter(lost, routesClosedWith) {
  const { shares, time, estimated, caught } = sharesAndTime(lost, routesClosedWith);
  const cutOff = drivingZones.filter((zone) => hasNone(shares.get(zone)));
  return {
    shares,
    clearance_s: cutOff.length < drivingZones.length ? time : null,
    estimated,
    caught,
    stranded: cutOff.reduce((total, zone) => total + zone.vehicles, 0),
    shortfall: shelterShortfall(shares),
  };
}
