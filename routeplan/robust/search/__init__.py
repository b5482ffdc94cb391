"""How the steps are made fast, and the searches that go beyond Algorithm 1."""
