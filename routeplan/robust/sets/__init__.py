"""The convex uncertainty sets, each with its master: the adversary's best reply."""
