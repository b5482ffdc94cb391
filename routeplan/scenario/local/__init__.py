"""The planner's knowledge of the roads: closures, measurements and candidate links."""
