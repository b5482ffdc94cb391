"""What a zone is told: which route to take, and how to follow it."""
