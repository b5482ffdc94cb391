"""The topics that each give some of a plan's keys."""
