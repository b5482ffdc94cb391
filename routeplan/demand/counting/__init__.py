"""How many vehicles each zone has: by its own count, a total, or a population."""
