"""The problem: origins, destinations, and the turn-expanded graph between them."""
