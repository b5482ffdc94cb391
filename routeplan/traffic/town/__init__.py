"""The town plan: one main route a zone, chosen together, and fallbacks. See docs/town-plan.md."""
