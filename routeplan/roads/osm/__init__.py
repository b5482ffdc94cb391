"""OpenStreetMap: extracts, downloads and place names."""
