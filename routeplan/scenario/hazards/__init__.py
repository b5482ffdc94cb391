"""The ground in danger, as the planner's maps draw it."""
