"""All zones on the roads at once. See docs/clearance.md."""
