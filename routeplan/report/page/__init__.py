"""map.html: one file, with the map, the summary and the route cards, that needs no network."""

from routeplan.report.page.document import build_map, render_page

__all__ = ["build_map", "render_page"]
