"""An evacuation time study: many plans of one town, each with one thing changed."""
