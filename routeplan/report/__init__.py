"""From a plan to what people read: the map, route cards, GIS files and the terminal."""
