"""The only writer of a plan."""
