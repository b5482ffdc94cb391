"""Where a road network comes from: files, downloads, traffic rules and the cache."""
