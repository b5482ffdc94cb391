"""Network design: projects that several commodities share, and routes on them."""
