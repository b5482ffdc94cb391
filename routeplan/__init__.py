"""Evacuation routes, prepared in advance, that stay fast when roads are delayed."""
