"""Choosing among a plan's prepared routes, once the trouble is known."""
