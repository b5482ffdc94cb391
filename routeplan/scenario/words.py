"""Places given in words: crossings and streets from the network, the rest from the geocoder."""

import difflib
from dataclasses import replace

from shapely import Point

from routeplan.errors import InputError
from routeplan.names import names_a_street, plain_words
from routeplan.progress import Notes
from routeplan.roads.editing.roadmap import RoadMap
from routeplan.roads.editing.streets import find_place
from routeplan.scenario import limits
from routeplan.scenario.places import Draft
from routeplan.scenario.reading.dataset import blaming

_SLIP_OF_THE_PEN = 0.85  # the likeness to a street's name above which that street was meant


def look_up(drafts: list[Draft], roadmap: RoadMap, notes: Notes) -> None:
    """Give each draft in words its point, and say what it was taken to be."""
    addresses = []
    for draft in (draft for draft in drafts if draft.words):
        with blaming(draft.place.source, unless=draft.words):
            if found := find_place(roadmap, draft.words):
                _settle(draft, found[0], found[1], found[0], notes)
            else:
                _refuse_near_miss(draft.words, roadmap)
                addresses.append(draft)
    if len(addresses) > limits.ADDRESSES:
        raise InputError(
            f"{len(addresses):,} places are addresses, and the geocoder may be asked for only "
            f"{limits.ADDRESSES}. Give their latitude and longitude."
        )
    for draft in addresses:
        from routeplan.roads.osm.geocoding import find_address

        with blaming(draft.place.source, unless=draft.words):
            match, point = find_address(draft.words, roadmap.extent.bounds)
        _settle(draft, match, point, draft.words, notes)


def _refuse_near_miss(words: str, roadmap: RoadMap) -> None:
    if "," in words or any(word.isdigit() for word in plain_words(words)):
        return
    typed = " ".join(plain_words(words))
    for name in roadmap.names.suggest(words):
        likeness = difflib.SequenceMatcher(None, typed, " ".join(plain_words(name))).ratio()
        if likeness >= _SLIP_OF_THE_PEN or names_a_street(words):
            raise InputError(
                f"No street is called {words!r}. Did you mean {name!r}? "
                "If it is some other place, add a comma and its town."
            )


def _settle(draft: Draft, match: str, point: Point, name: str, notes: Notes) -> None:
    notes.add(f"{draft.words!r} is taken to be {match} ({point.y:.5f},{point.x:.5f}).")
    draft.place = replace(draft.place, name=draft.place.name or name, geometry=point)
