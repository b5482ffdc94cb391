"""Who may pass along a way or through a barrier, as OpenStreetMap's tags say."""

from collections.abc import Mapping

from routeplan.roads.network import Access, Mode

Tags = Mapping[str, str]

# The most specific key comes first, and overrides the rest.
HIERARCHY = {
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
_OPEN = {"yes", "designated", "permissive", "official", "public", "use_sidepath", "discouraged"}
_BARRED = {"no", "agricultural", "forestry", "emergency", "military", "psv", "bus", "taxi"}

GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "hampshire_gate", "bump_gate"}
_NO_OBSTACLE = {
    *("no", "entrance", "cattle_grid", "toll_booth", "border_control", "sally_port", "kerb"),
    *("height_restrictor", "arch", "coupure", "checkpoint"),
}
_ONLY_STOPS_CARS = {
    *("bollard", "block", "chain", "rope", "bar", "jersey_barrier", "planter", "log", "spikes"),
    *("cycle_barrier", "motorcycle_barrier", "bus_trap", "sump_buster", "stile", "horse_stile"),
    *("kissing_gate", "wicket_gate", "turnstile", "full-height_turnstile"),
}


def tagged_access(tags: Tags, keys: tuple[str, ...], direction: str = "") -> Access | None:
    """What the first of `keys` that is present allows, or None if none is."""
    for key in keys:
        value = tags.get(f"{key}:{direction}") or tags.get(key)
        if value and value != "unknown":
            return min(_meaning(word.strip().lower()) for word in value.split(";"))
    return None


def _meaning(word: str) -> Access:
    # Private, destination, customers, delivery, and any word unknown here: no way through.
    return Access.OPEN if word in _OPEN else Access.BARRED if word in _BARRED else Access.LOCAL


def barrier_access(tags: Tags, mode: Mode) -> Access:
    """A kind of barrier that is unknown here stops everyone."""
    barrier = tags.get("barrier", "no")
    if tags.get("locked") == "yes":
        way_round = mode == "walk" and tagged_access(tags, ("foot",)) is Access.OPEN
        return Access.OPEN if way_round else Access.BARRED
    tagged = tagged_access(tags, HIERARCHY[mode])
    if barrier in GATES | _NO_OBSTACLE or (mode == "walk" and barrier in _ONLY_STOPS_CARS):
        return tagged or Access.OPEN
    # Leave to pass does not move a bollard: "private" there means that someone has its key.
    return Access.OPEN if tagged is Access.OPEN else Access.BARRED


def is_doubtful_gate(tags: Tags, mode: Mode) -> bool:
    """A gate of which the map does not say whether it opens."""
    says = "locked" in tags or tagged_access(tags, HIERARCHY[mode]) is not None
    return tags.get("barrier") in GATES and not says
