"""What the planner asks: the settings, and the files and places that they name."""
