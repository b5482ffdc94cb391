"""OSMnx graphs, from GraphML or from NetworkX."""
