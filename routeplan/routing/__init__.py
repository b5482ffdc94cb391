"""A zone's k routes, and the roads that it cannot do without."""
