"""Zones and destinations as the planner gives them, with their counts."""
