"""Where the hazard is, and when."""
