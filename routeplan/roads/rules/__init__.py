"""Who may use a way, how fast, and how many an hour."""
