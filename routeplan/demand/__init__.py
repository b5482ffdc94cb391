"""Zones, their names, their people and vehicles, and when these leave."""
