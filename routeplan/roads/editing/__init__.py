"""Finding the pieces of road that a planner means, and changing them."""
