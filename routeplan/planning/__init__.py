"""Scenario and network in, plan out."""
