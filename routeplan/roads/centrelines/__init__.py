"""Roads from a GIS file of lines, which says nothing of how they connect."""
