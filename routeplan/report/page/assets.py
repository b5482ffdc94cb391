"""The styles and scripts that are written into the page, so that it needs no other file."""

import posixpath
import re
from graphlib import TopologicalSorter
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup
from xstatic.pkg import leaflet

# In the order of the cascade.
STYLES = "base statements frame stage map markers traffic panel summary tables cards print"
IMPORT = re.compile(r'^import \{[^}]*\} from "([\w./]+\.js)";\n', re.MULTILINE)
EXPORT = re.compile(r"^export ", re.MULTILINE)


def styles() -> Markup:
    # Leaflet's rules name image files that are not there.
    library = re.sub(r"[\w-]+: url\([^)]*\);", "", leaflet_file("leaflet.css"))
    return Markup(
        "\n".join([library, *(own_file("styles", f"{name}.css") for name in STYLES.split())])
    )


def leaflet_script() -> Markup:
    """With its licence, which must go with every copy."""
    library = re.sub(r"//# sourceMappingURL=.*", "", leaflet_file("leaflet.js"))
    return Markup(f"/* Leaflet\n\n{own_file('leaflet-licence.txt')}*/\n{library}")


def script() -> Markup:
    """main.js and the modules that it imports, as one module: inline scripts cannot import.

    They come to share one scope, so top-level names must differ, or the page fails to start.
    """
    sources: dict[str, str] = {}
    waiting = ["main.js"]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = own_file("scripts", name)
            waiting += imports(name, sources[name])
    order = TopologicalSorter({name: imports(name, text) for name, text in sources.items()})
    joined = "\n".join(sources[name] for name in order.static_order())
    return Markup(EXPORT.sub("", IMPORT.sub("", joined)))


def imports(name: str, source: str) -> list[str]:
    """The modules that this one imports, by their paths under scripts/."""
    folder = posixpath.dirname(name)
    return [posixpath.normpath(posixpath.join(folder, path)) for path in IMPORT.findall(source)]


def own_file(*path: str) -> str:
    return files("routeplan.report.page").joinpath(*path).read_text(encoding="utf-8")


def leaflet_file(name: str) -> str:
    return Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
