"""Network loading: paths, flows and departures in, arrivals out."""
