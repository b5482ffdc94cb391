"""The plan: what planning makes and reports show, and its file, plan.json."""
