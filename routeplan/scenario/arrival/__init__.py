"""When the hazard reaches each place, as the planner's own models have it."""
