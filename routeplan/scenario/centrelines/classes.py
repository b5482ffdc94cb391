"""Road classes, as agencies write them, in OpenStreetMap's words."""

import re

from routeplan.names import plain_words
from routeplan.scenario.centrelines.source import CLASSES

USUAL_CLASS = "residential"
NOT_BUILT = (
    "(.* )?(proposed|planned|paper|future|unbuilt|construction|abandoned|vacated|retired)( .*)?"
)
# The first that fits holds. S1100 and the like are the US Census Bureau's feature classes (MTFCC).
_WORDS = {
    "none": f"{NOT_BUILT}|rail ?(road|way)?|runway|raceway|platform|[chlpr][0-9]{{4}}|s1750|s1810",
    "motorway_link": "(.* )?(ramps?|slip road)( .*)?|s1630",
    "motorway": "(.* )?(interstate|freeways?|autopista)( .*)?|s1100",
    "trunk": "(.* )?expressway",
    "steps": "stair(s|way)|s1720",
    "track": "(.* )?(4 ?wd|4x4|jeep|fire road|(fire|vehicular) trail)( .*)?|track .*|s1500",
    "path": "(.* )?(trail|path|walkway|sidewalk|bikeway|sendero)( .*)?|s1710|s1820|s1830",
    "private": "(.* )?private( .*)?|s1740",
    "service": "(.* )?(alley|driveway|parking)( .*)?|service (road|drive)|s1730|s1780",
    "secondary": "(.* )?(minor|secondary) arterial|county highway|s1200",
    "primary": "(.* )?(arterial|highway)( .*)?|(us|state) route|major( road)?|primary road",
    "tertiary": "(.* )?collector( .*)?",
    "residential": "(.* )?(local|residential|street|calle)( .*)?|minor( road)?|s1400|s1640",
}


def class_of(text: str) -> str | None:
    """None if it is not understood."""
    words = plain_words(text)
    if "_".join(words) in CLASSES:
        return "_".join(words)
    return next(
        (kind for kind, forms in _WORDS.items() if re.fullmatch(forms, " ".join(words))), None
    )
