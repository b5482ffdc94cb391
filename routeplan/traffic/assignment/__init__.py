"""Choosing the paths and their flows."""
